//! `topics.toml`, as a build and the other commands read it.

use serde_json::json;

use crate::harness::{Site, assert_has, assert_lacks, saved_forms};
use crate::protocol;
use crate::sites::{MODES, notes, word};

const BAKING: &str = "[[topic]]\ntitle = \"Baking\"\nwords = [\"rye bread\"]\npages = [\"a.md\"]\n";

fn kitchen() -> Site {
    Site::new()
        .page("a", "title: Scones")
        .page("b", "title: Two Rye Breads")
        .page("c", "title: Bread with rye")
}

/// Returns the sources of the pages that have the tag at `url`.
pub fn members(site: &Site, url: &str) -> Vec<String> {
    let plan = site.plan();
    let mut sources = Vec::new();
    for node in plan.nodes() {
        let has_tag = node["parents"].as_array().unwrap().contains(&json!(url));
        sources.extend(
            node["source"]
                .as_str()
                .filter(|_| has_tag)
                .map(str::to_owned),
        );
    }
    sources.sort();
    sources
}

#[test]
fn a_topic_is_a_tag_of_its_pages_and_of_those_whose_title_has_its_words() {
    let site = kitchen().file("topics.toml", BAKING);
    site.build().has_no_warnings();
    assert_eq!(members(&site, "/tags/baking/"), ["a.md", "b.md"]);
    assert_has(&site.html("/a/"), &["/tags/baking/"]);
    assert_lacks(&site.article("/c/"), &["Baking"]);
}

#[test]
fn a_page_under_except_does_not_join_by_a_word() {
    let site = kitchen().file("topics.toml", format!("{BAKING}except = [\"b.md\"]"));
    assert_eq!(members(&site, "/tags/baking/"), ["a.md"]);
    site.write("topics.toml", "[[topic]]\ntitle = \"Baking\"");
    site.build().warns(&["`Baking` has no pages and no words"]);
}

#[test]
fn one_path_names_one_page() {
    let site = kitchen()
        .page("content/a", "")
        .file("topics.toml", BAKING.replace("a.md", "content/a.md"));
    assert_eq!(members(&site, "/tags/baking/"), ["b.md", "content/a.md"]);
}

#[test]
fn the_file_is_read_however_it_was_saved() {
    for bytes in saved_forms(&BAKING.replace("a.md", r".\\content\\a.md")) {
        let site = kitchen().file("topics.toml", bytes);
        assert_eq!(members(&site, "/tags/baking/"), ["a.md", "b.md"]);
    }
}

#[test]
fn a_topic_joins_the_tag_of_its_name_and_follows_the_rules_for_tags() {
    let site = kitchen()
        .page("a", "tags: [baking]")
        .page("c", "tags: [oven]")
        .file("topics.toml", BAKING)
        .config("[tags]\nrename = { baking = \"oven\" }");
    site.build().has_no_warnings();
    assert_eq!(members(&site, "/tags/oven/"), ["a.md", "b.md", "c.md"]);
}

#[test]
fn a_rebuild_shows_an_edit_of_the_file_on_the_page() {
    let site = kitchen().file("topics.toml", BAKING);
    site.build();
    site.write("topics.toml", BAKING.replace("a.md", "c.md"))
        .build();
    assert_lacks(&site.article("/a/"), &["Baking"]);
    assert_has(&site.article("/c/"), &["Baking"]);
}

#[test]
fn a_missing_page_is_a_warning_and_an_unpublished_one_is_none() {
    let listed = BAKING.replace("\"a.md\"", "\"draft.md\",\n\"scnoes.md\"");
    let site = kitchen()
        .page("scones", "")
        .page("draft", "title: Secret rye bread\ndraft: true")
        .file("topics.toml", listed);
    let run = site.run(&["--strict"]).succeeds();
    assert_lacks(&run.stderr, &["draft.md"]);
    run.warns(&[
        "topics.toml:5",
        "`scnoes.md` is no page",
        "did you mean `scones.md`?",
    ]);
    assert_lacks(&site.all_output(), &["Secret"]);
}

#[test]
fn a_fault_names_its_line_and_a_remedy() {
    for (text, parts) in [
        (
            BAKING.replace("pages", "pagse"),
            ["topics.toml:4", "did you mean `pages`?"],
        ),
        (
            BAKING.replace("[\"a.md\"]", "\"a.md\""),
            ["topics.toml:4", "in brackets"],
        ),
        (
            "[[topic]]\nwords = []".into(),
            ["topics.toml:1", "missing field `title`"],
        ),
        (
            BAKING.replace("Baking", " "),
            ["topics.toml:2", "needs a name"],
        ),
    ] {
        kitchen().file("topics.toml", text).run(&[]).fails(&parts);
    }
}

#[test]
fn in_a_site_that_is_built_from_its_root_only_a_file_of_other_data_is_published() {
    let site = Site::new().file("a.md", "# A").file("b.md", "# B");
    site.write("topics.toml", BAKING).run(&["."]).succeeds();
    assert!(site.has("public/tags/baking/index.html") && !site.has("public/topics.toml"));
    site.write(
        "topics.toml",
        "[[topic]]\ntitle = \"Red\"\ncolour = \"red\"",
    );
    site.run(&[".", "--strict"])
        .succeeds()
        .warns(&["has no [[topic]]"]);
    assert!(site.has("public/topics.toml"));
}

/// Two hundred pages in one folder, with a topic for each ten of the first `pages`.
fn with_topics(site: Site, pages: usize) -> Site {
    let topic = |first: usize| {
        let pages = Vec::from_iter((first..first + 10).map(|index| format!("{}.md", word(index))));
        format!("[[topic]]\ntitle = \"T{first}\"\npages = {pages:?}\n")
    };
    let text: String = (0..pages).step_by(10).map(topic).collect();
    site.file("topics.toml", text)
}

fn flat() -> Site {
    Site::new().pages(200, |index| (word(index), String::new()))
}

#[test]
fn one_new_topic_moves_only_its_pages() {
    for mode in MODES {
        let site = flat().config(mode);
        site.build();
        let before = site.plan().tree();
        let site = with_topics(site, 10);
        assert_lacks(&site.build().stdout, &["chosen anew"]);
        let plan = site.plan();
        assert_eq!(plan.children("/tags/t0/").len(), 10);
        let after = plan.tree();
        let moved = before
            .iter()
            .filter(|(url, parent)| after.get(*url) != Some(parent));
        assert_eq!(moved.count(), 10);
    }
}

#[test]
fn many_new_topics_give_the_tree_of_a_first_build() {
    for mode in MODES {
        let site = flat().config(mode);
        site.build();
        let site = with_topics(site, 190);
        site.build().says(&["chosen anew, because the topics"]);
        assert_eq!(
            site.plan().tree(),
            with_topics(flat().config(mode), 190).plan().tree()
        );
        site.build().says(&["No changes against nav.lock"]);
        site.run(&["--locked"]).succeeds();
    }
}

#[test]
fn exports_and_plugins_have_the_topics() {
    let site = notes().config("");
    site.run(&["suggest", "--apply"]).succeeds();
    let export = site.run(&["export", "--to", "json", "-o", "-"]).succeeds();
    assert_has(&export.stdout, &["\"title\": \"GitHub Actions\""]);

    site.remove("nav.lock");
    let page = |source: &String| json!({ "source": source, "url": format!("/{source}") });
    let pages = Vec::from_iter(site.files("content").keys().map(page));
    let request = json!({ "version": 1, "content": "content", "pages": pages });
    let reply = protocol::ask(&site, &[], &request).to_string();
    assert_has(&reply, &["\"title\":\"GitHub Actions\""]);
}

#[test]
fn a_build_names_the_command_only_where_topics_would_clearly_help() {
    let site = notes();
    site.build()
        .says(&["67 pages have no tag", "`css-build suggest`"]);
    assert!(site.plan().titles("tag").is_empty() && !site.has("topics.toml"));
    site.run(&["suggest", "--apply"]).succeeds();
    for site in [site, Site::example(), Site::grid(4, 30)] {
        assert_lacks(&site.build().stdout, &["suggest"]);
    }
}
