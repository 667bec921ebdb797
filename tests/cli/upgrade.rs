//! A `nav.lock` that a release wrote.

use std::collections::BTreeMap;

use crate::harness::{Site, assert_lacks};

/// What commit 1ce3d20 wrote for [`blog`]. It has ranges on the home page, against the range rule.
const RELEASED_LOCK: &str = include_str!("../data/locks/1ce3d20.lock");

fn blog() -> Site {
    (0..150).fold(Site::new().page("about", "nav: pin"), |site, index| {
        let tags = if index % 2 == 0 {
            format!("t{}, u{}", index % 7, index % 5)
        } else {
            String::new()
        };
        let (year, month, views) = (2018 + index % 4, 1 + index % 3, 1000 / (1 + index));
        site.page(
            &format!("posts/p{index}"),
            &format!("date: {year}-{month}-1\ntags: [{tags}]\nviews: {views}"),
        )
    })
}

/// What the same commit wrote for [`book`], whose `SUMMARY.md` was an ordinary page to it.
const RELEASED_BOOK_LOCK: &str = include_str!("../data/locks/1ce3d20-book.lock");

fn book() -> Site {
    let titles = (0..60).map(|index| {
        format!(
            "{} {index}",
            ["Ängel", "Apa", "Zebra", "Öga", "Orm"][index % 5]
        )
    });
    let (mut site, mut summary) = (
        Site::new().config("language = \"sv\""),
        String::from("# Summary\n"),
    );
    for (index, title) in titles.enumerate() {
        site = site.page(&format!("c{index}"), &format!("title: {title}"));
        summary += &format!(
            "{}- [{title}](c{index}.md)\n",
            if index % 6 == 0 { "" } else { "  " }
        );
    }
    site.file("content/SUMMARY.md", summary)
}

pub fn tree_in(lock: &str) -> BTreeMap<String, String> {
    let lock: toml::Table = lock.parse().unwrap();
    let entries = lock["nodes"].as_table().unwrap().iter();
    entries
        .map(|(url, entry)| (url.clone(), entry["parent"].as_str().unwrap().to_owned()))
        .collect()
}

#[test]
fn under_locked_it_builds_the_same_tree_even_against_the_range_rule() {
    let site = blog().file("nav.lock", RELEASED_LOCK);
    site.run(&["--locked", "--strict"]).succeeds();
    let plan = site.plan_with(&["--locked"]);
    assert_eq!(plan.tree(), tree_in(RELEASED_LOCK));
    assert!(
        plan.children("/")
            .iter()
            .any(|url| plan.node(url)["range"] == true)
    );
    assert!(
        site.menu("/")
            .iter()
            .any(|label| label.starts_with("[Posts: 20"))
    );
    assert_eq!(site.read("nav.lock"), RELEASED_LOCK);
    site.run(&["explain", "/posts/p99/", "--locked"]).succeeds();
    site.run(&["report", "--locked"]).succeeds();
}

#[test]
fn an_ordinary_build_moves_to_the_better_tree_and_says_why_once() {
    let site = blog().file("nav.lock", RELEASED_LOCK).config("latest = 0");
    let (before, plan) = (
        site.plan_with(&["--locked"]).number("visit_cost"),
        site.plan(),
    );
    assert_eq!(plan.number("previous_visit_cost"), before);
    assert!(plan.number("visit_cost") < 0.9 * before);
    let why = ["wrong turns now count", "visitor = \"ideal\"", "--locked"];
    site.run(&["plan"]).succeeds().says(&why);
    site.build().says(&why);
    assert_eq!(site.plan_with(&["--locked"]).tree(), plan.tree());
    assert_lacks(&site.build().says(&["No changes"]).stdout, &why[..1]);
}

#[test]
fn the_ideal_visitor_keeps_it_and_would_choose_it_again() {
    let site = blog()
        .file("nav.lock", RELEASED_LOCK)
        .config("visitor = \"ideal\"\nlatest = 0");
    site.build().says(&["No changes"]);
    assert_eq!(site.read("nav.lock"), RELEASED_LOCK);
    site.remove("nav.lock").build();
    assert_eq!(site.read("nav.lock"), RELEASED_LOCK);
}

#[test]
fn a_tree_that_is_good_for_both_visitors_does_not_move() {
    let site = Site::grid(8, 12);
    site.run(&["--visitor", "ideal"]).succeeds();
    let before = site.plan_with(&["--locked"]).tree();
    assert_lacks(&site.build().stdout, &["Links move"]);
    assert_eq!(site.plan().tree(), before);

    // From then on, it is regenerated as calmly as any other.
    let hot = site
        .plan()
        .urls()
        .into_iter()
        .max_by_key(|url| url.len())
        .unwrap()
        .to_owned();
    site.write("stats.csv", format!("path,views\n{hot},1000\n"));
    assert_lacks(
        &site.run(&["plan"]).succeeds().says(&["views up"]).stdout,
        &["Links move"],
    );
}

#[test]
fn an_ordinary_build_brings_the_latest_posts_home_and_says_how_to_keep_the_old_tree() {
    let site = blog().file("nav.lock", RELEASED_LOCK);
    site.run(&["--locked"]).succeeds();
    assert!(!site.menu("/").contains(&"# Latest".to_owned()));
    site.build().says(&["visitor = \"ideal\" and latest = 0"]);
    assert_eq!(site.menu("/")[0], "# Latest");
}

#[test]
fn a_lock_from_before_outlines_and_alphabets_holds_under_locked_and_its_urls_stay() {
    let site = book().file("nav.lock", RELEASED_BOOK_LOCK);
    site.run(&["--locked", "--strict"])
        .succeeds()
        .says(&["chosen without the site's outline"]);
    let released = tree_in(RELEASED_BOOK_LOCK);
    assert_eq!(site.plan_with(&["--locked"]).tree(), released);
    assert!(
        released.contains_key("/summary/") && released.keys().any(|url| url.contains("by-title"))
    );

    site.build();
    assert_eq!(site.plan().parent("/c7/"), Some("/c6/"));
    assert!(released.keys().all(|url| !site.html(url).is_empty()));
    assert_lacks(
        &site.run(&["--locked"]).succeeds().stdout,
        &["chosen without"],
    );
}
