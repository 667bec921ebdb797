//! The config's `[tags]`.

use crate::harness::{Site, assert_has, assert_lacks, saved_forms};

/// Sixty pages on each of two topics, which would both be steps. All have the tag `post`.
fn tagged() -> Site {
    (0..120).fold(Site::new(), |site, index| {
        let topic = ["js", "rust", "JavaScript", "rust"][index % 4];
        site.page(&format!("p{index}"), &format!("tags: [post, {topic}]"))
    })
}

#[test]
fn an_ignored_tag_is_never_a_step_and_keeps_its_url() {
    assert!(tagged().plan().parent("/tags/rust/").is_some());
    let site = tagged()
        .page("nested", "tags: [rust/async]")
        .config("[tags]\nignore = [\"Rust\"]");
    let plan = site.check_navigation("");
    assert!(plan.parent("/tags/rust/").is_none() && plan.parent("/tags/rust/async/").is_none());
    assert!(!plan.list("/p1/", "parents").contains(&"/tags/rust/"));
    assert_has(&site.html("/tags/rust/"), &["href=\"/p1/\"", "noindex"]);
    site.run(&["explain", "/tags/rust/"])
        .succeeds()
        .says(&["`ignore` under [tags]"]);
}

#[test]
fn a_renamed_tag_merges_with_its_namesake_and_its_old_url_redirects() {
    let site = tagged().config("[tags]\nrename = { js = \"JavaScript\", rust = \"Rust\" }");
    site.build().has_no_warnings();
    let plan = site.plan();
    assert_eq!(plan.titles("tag"), ["Tags", "JavaScript", "post", "Rust"]);
    assert!(
        ["/p0/", "/p2/"]
            .iter()
            .all(|page| plan.list(page, "parents").contains(&"/tags/javascript/"))
    );
    assert_has(
        &site.html("/tags/js/"),
        &["http-equiv=\"refresh\"", "/tags/javascript/"],
    );
    assert_lacks(&site.html("/tags/rust/"), &["http-equiv=\"refresh\""]);
    assert_has(&site.article("/p0/"), &[">JavaScript<"]);
}

#[test]
fn a_rename_takes_nested_tags_along() {
    let site = Site::new()
        .page("a", "tags: [js/node]")
        .config("[tags.rename]\njs = \"JavaScript\"");
    site.build().has_no_warnings();
    assert!(
        site.plan()
            .list("/a/", "parents")
            .contains(&"/tags/javascript/node/")
    );
    assert_has(&site.html("/tags/js/node/"), &["/tags/javascript/node/"]);
    assert_has(&site.html("/tags/js/"), &["/tags/javascript/"]);
}

#[test]
fn a_rule_for_a_nested_tag_holds_after_another_rule() {
    for (rules, url) in [
        (
            r#"js = "JavaScript", "JavaScript/node" = "Node""#,
            "/tags/node/",
        ),
        (
            r#"js = "lang/js", lang = "Languages""#,
            "/tags/languages/js/node/",
        ),
        (r#"js = "js/core""#, "/tags/js/core/node/"),
    ] {
        let site = Site::new()
            .page("a", "tags: [js/node]")
            .config(&format!("[tags]\nrename = {{ {rules} }}"));
        site.build().has_no_warnings();
        assert!(site.plan().list("/a/", "parents").contains(&url), "{rules}");
        assert_has(
            &site.html("/tags/js/node/"),
            &["http-equiv=\"refresh\"", url],
        );
    }
}

#[test]
fn a_rename_changes_no_other_tags_url() {
    let site = Site::new()
        .page("a", "tags: [net]")
        .page("b", "tags: [.net]");
    let build_with = |rule: &str| {
        site.write("css-build.toml", format!("[tags.rename]\n{rule}"))
            .build()
            .has_no_warnings()
    };
    build_with("net = \"networking\"");
    assert_has(
        &site.html("/tags/net/"),
        &["http-equiv=\"refresh\"", "/tags/networking/"],
    );
    assert_has(&site.html("/tags/net-2/"), &["href=\"/b/\""]);
    build_with("\".net\" = \"net\"");
    assert_has(&site.html("/tags/net/"), &["href=\"/a/\"", "href=\"/b/\""]);
    assert_has(
        &site.html("/tags/net-2/"),
        &["http-equiv=\"refresh\"", "/tags/net/"],
    );
}

#[test]
fn the_plan_gives_a_rename_as_the_reason() {
    let site = tagged();
    site.build();
    site.write("css-build.toml", "[tags]\nrename = { rust = \"Ferris\" }");
    let plan = site
        .run(&["plan"])
        .succeeds()
        .says(&["a tag was renamed: now under Ferris"]);
    assert_lacks(
        &plan.stdout,
        &["cannot stay", "new step", "no longer in the site"],
    );
}

#[test]
fn a_new_rule_reaches_pages_that_were_built_before() {
    let site = Site::new().page("a", "tags: [js]");
    site.build();
    site.write("css-build.toml", "[tags]\nrename = { js = \"JavaScript\" }")
        .build();
    assert_has(&site.article("/a/"), &[">JavaScript<"]);
}

#[test]
fn the_rules_are_read_however_the_config_was_saved() {
    let site = Site::new().page("a", "tags: [cafe]");
    for bytes in saved_forms("[tags]\nrename = { cafe = \"Café\" }\n") {
        assert_eq!(
            site.write("css-build.toml", bytes).plan().titles("tag"),
            ["Tags", "Café"]
        );
    }
}

#[test]
fn rules_that_cannot_hold_are_refused_and_idle_ones_are_noted() {
    let site = Site::new().page("a", "tags: [post, js]");
    let with = |rules: &str| {
        site.write("css-build.toml", format!("[tags]\n{rules}"))
            .run(&[])
    };
    with("ignore = [\"posts\"]").succeeds().warns(&[
        "css-build.toml",
        "`posts`",
        "did you mean `post`?",
    ]);
    with("rename = { js = \"a\", a = \"b\" }")
        .fails(&["css-build.toml:2", "give each its last name"]);
    with("rename = { js = \"a\", JS = \"b\" }").fails(&["css-build.toml:2", "renamed to both"]);
    with("rename = { js = \" \" }").fails(&["css-build.toml:2", "a tag needs a name"]);
    with("ignore = \"post\"").fails(&["css-build.toml:2", "in brackets"]);
    with("ignored = []").fails(&["did you mean `ignore`?"]);
    with("title = \"Mine\"").fails(&["above the first [table]"]);
}
