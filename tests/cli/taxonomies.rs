//! More front-matter keys as parents.

use crate::harness::{Site, assert_has, between, hrefs};

fn recipes() -> Site {
    Site::new()
        .page(
            "soup",
            "cuisine: [Thai, French]\ntags: hot\nseries: Basics\nseries_order: 2",
        )
        .page("stock", "cuisine: french\nseries: Basics\nseries_order: 1")
        .file(
            "content/curry.md",
            "+++\n[taxonomies]\ncuisine = [\"Thai\"]\n+++\nText.",
        )
}

#[test]
fn each_key_has_a_root_of_its_own_and_tags_keep_their_urls() {
    let site = recipes();
    let before = site.plan();
    let site = site.config("taxonomies = [\"series\", \"cuisine\"]");
    let plan = site.check_navigation("");
    assert_eq!(
        plan.parents("/soup/"),
        [
            "/",
            "/tags/hot/",
            "/series/basics/",
            "/cuisine/french/",
            "/cuisine/thai/"
        ]
    );
    assert_eq!(plan.parents("/cuisine/thai/"), ["/cuisine/"]);
    assert!(
        before.urls().contains(&"/tags/thai/")
            && before.urls().iter().all(|url| !site.html(url).is_empty())
    );
    assert_has(
        &site.article("/soup/"),
        &["Series: <a href=\"/series/basics/all/\""],
    );
    assert_eq!(
        hrefs(between(
            &site.html("/series/basics/all/"),
            "<ul class=\"listing",
            "</ul>"
        )),
        ["/stock/", "/soup/"]
    );
    assert_eq!(
        hrefs(&site.article("/curry/")),
        ["/cuisine/thai/all/"],
        "it is not shown as a tag too"
    );
}

#[test]
fn the_keys_come_from_a_hugo_or_zola_config_unless_ours_has_them() {
    let configs = [
        (
            "hugo.yaml",
            "taxonomies:\n  tag: tags\n  kitchen: cuisine\n",
        ),
        (
            "config/_default/hugo.toml",
            "[taxonomies]\ncuisine = \"cuisine\"\n",
        ),
        (
            "config.toml",
            "base_url = \"https://example.com\"\ntaxonomies = [{ name = \"cuisine\", feed = true }]\n",
        ),
    ];
    for (name, text) in configs {
        let site = recipes().file(name, text);
        assert_eq!(
            site.plan().parents("/stock/"),
            ["/", "/cuisine/french/"],
            "{name}"
        );
        assert_eq!(
            site.config("taxonomies = []").plan().parents("/stock/"),
            ["/"]
        );
    }
}

#[test]
fn a_page_at_the_roots_url_becomes_its_section_and_never_its_own_member() {
    let site = recipes()
        .config("taxonomies = [\"series\"]")
        .page("series", "series: Basics");
    let plan = site.check_navigation("");
    assert_eq!(plan.node("/series/")["kind"], "section");
    assert_eq!(plan.parents("/series/"), ["/"]);
    assert_eq!(plan.parents("/series/basics/"), ["/series/"]);
}
