//! The editors' controls.

use crate::harness::{Site, assert_has, assert_lacks, hrefs};

#[test]
fn pin_stay_and_keep_hold_against_the_stats() {
    let free = Site::grid(6, 8).page("lone/one", "").plan();
    assert_eq!(
        [
            free.parent("/s0/p0/"),
            free.parent("/s5/p7/"),
            free.parent("/lone/")
        ],
        [Some("/"), Some("/s5/"), None]
    );
    let site = Site::grid(6, 8)
        .page("s5/p7", "nav: pin")
        .page("s0/p0", "nav: [stay]")
        .page("lone/one", "")
        .file("content/lone/_index.md", "---\nnav: Keep\n---\n");
    let plan = site.check_navigation("");
    assert_eq!(
        [
            plan.parent("/s0/p0/"),
            plan.parent("/s5/p7/"),
            plan.parent("/lone/")
        ],
        [Some("/s0/"), Some("/"), Some("/")]
    );
}

#[test]
fn a_frozen_section_stays_as_the_folders_have_it() {
    let plan = Site::grid(3, 30)
        .page("s0/_index", "nav: frozen")
        .page("s0/deep/er", "tags: [x]")
        .page("s1/p9", "parents: [s0]")
        .plan();
    assert_eq!(
        (plan.children("/s0/").len(), plan.children("/s0/deep/")),
        (31, vec!["/s0/deep/er/"])
    );
}

#[test]
fn a_hidden_page_is_built_but_nowhere_listed() {
    let site = Site::grid(2, 3)
        .page(
            "s0/secret",
            "title: Secret\nnav: hidden\ntags: [x]\ndate: 2020-01-01",
        )
        .page("s1/_index", "nav: hidden")
        .config("see_all = true");
    site.run(&["--base-url", "https://example.com"]).succeeds();
    let plan = site.plan();
    assert!(
        plan.node("/s0/secret/")["weight"] == 0.0
            && plan.parent("/s1/").is_none()
            && plan.parent("/s1/p0/") == Some("/")
    );
    let mentions = site.files("public").into_iter().filter(|(path, bytes)| {
        !path.starts_with('.')
            && String::from_utf8_lossy(bytes)
                .to_lowercase()
                .contains("secret")
    });
    assert_eq!(
        mentions.map(|file| file.0).collect::<Vec<_>>(),
        ["s0/secret/index.html"]
    );
}

#[test]
fn stated_views_count_only_where_the_stats_have_none() {
    let plan = Site::grid(6, 8)
        .page("s5/new", "views: 90000")
        .page("s0/p0", "views: 1")
        .plan();
    assert!(plan.parent("/s5/new/") == Some("/") && plan.node("/s0/p0/")["views"] == 100_000);
}

#[test]
fn max_links_caps_every_page() {
    for cap in [2, 3, 5, 9] {
        assert!(
            Site::grid(3, 40)
                .config(&format!("max_links = {cap}"))
                .plan()
                .widest()
                <= cap
        );
    }
    assert!(Site::example().config("max_links = 7").plan().widest() <= 7);
}

#[test]
fn controls_that_conflict_are_named() {
    let site = Site::new()
        .page("a/one", "nav: pin")
        .page("a/two", "nav: pin")
        .page("a/three", "nav: pin")
        .config("max_links = 2");
    site.run(&[]).fails(&[
        "max_links = 2",
        "a/one.md (nav: pin)",
        "a/two.md",
        "a/three.md",
    ]);
    Site::new()
        .page("a/_index", "nav: frozen")
        .page("a/p", "nav: pin")
        .run(&[])
        .fails(&["a/p.md:2", "`frozen` in a/_index.md"]);
    Site::new()
        .page("a/p", "nav: [pin, stay]")
        .run(&[])
        .fails(&["a/p.md", "pinned", "`stay`"]);
    Site::new()
        .page("p", "nav: [pin, hidden]")
        .run(&[])
        .fails(&["p.md", "both `hidden` and `pin`"]);
    Site::new()
        .page("p", "nav: pinned")
        .build()
        .warns(&["p.md:2", "did you mean `pin`?"]);
}

#[test]
fn see_all_adds_a_counted_link_to_a_full_listing() {
    let site = Site::grid(6, 8);
    let plain = site.plan();
    site.write("css-build.toml", "see_all = true\nmax_links = 9")
        .build();
    let plan = site.plan();
    assert!(plan.number("cost") > plain.number("cost") && plan.children("/s5/").len() <= 8);
    assert_has(&site.html("/s0/"), &["href=\"/s0/all/\""]);
    assert_lacks(&site.html("/"), &["see-all"]);
    assert_eq!(
        hrefs(&site.html("/s0/all/"))
            .iter()
            .filter(|href| href.starts_with("/s0/p"))
            .count(),
        8
    );
}

#[test]
fn the_share_of_misled_visits_is_reported() {
    let site = Site::new()
        .page("soup/_index", "nav: pin")
        .page("chicken/_index", "nav: pin")
        .page("chicken/roast", "nav: stay");
    let site = site.page("soup/broth", "nav: stay\nparents: [chicken]");
    assert_eq!(site.plan().number("misleading_share"), 0.25);
    site.build()
        .says(&["25% of visits pass a link", "lists = \"whole\""]);
}
