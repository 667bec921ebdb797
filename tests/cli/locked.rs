//! `--locked`, when the pages that are published are not those that the lock was written for.

use std::collections::BTreeMap;

use crate::harness::{Plan, Site, assert_lacks};
use crate::upgrade::tree_in;

const BEFORE: &str = "2030-01-01T00:00:00";
const AFTER: &str = "2030-03-01T00:00:00";

/// What commit 1ce3d20 wrote for [`vault`].
const RELEASED_LOCK: &str = include_str!("../data/locks/1ce3d20-vault.lock");

fn word(index: usize) -> String {
    [index * 7, index * 11 / 3, index]
        .map(|number| char::from(b'a' + (number % 26) as u8))
        .iter()
        .collect()
}

/// Release 1 published all of it, and named some of it otherwise.
fn vault() -> Site {
    let mut site = Site::new()
        .config("[permalinks]\nguide = \"/guide/:slug/\"")
        .page("404", "")
        .page("_drafts/secret", "");
    for index in 0..90 {
        let private = ["publish: false", "expiryDate: 2001-01-01", "unlisted: true"].get(index % 9);
        let title = format!(
            "title: {}{}",
            word(index),
            if private.is_some() { "secret" } else { "" }
        );
        site = site.page(
            &format!("notes/n{index}"),
            &format!("{title}\n{}", private.unwrap_or(&"")),
        );
    }
    for index in 0..40 {
        site = site.file(
            &format!("content/food/{}.md", word(index)),
            format!("## {}", word(index + 13)),
        );
    }
    site.page("guide/01-a", "")
        .page("guide/02-2fa", "")
        .page("guide/1.x", "")
}

fn locked_tree(site: &Site, time: &str) -> BTreeMap<String, String> {
    site.run_at(time, &["--locked", "--strict"]).succeeds();
    Plan(
        serde_json::from_str(
            &site
                .run_at(time, &["plan", "--json", "--locked"])
                .succeeds()
                .stdout,
        )
        .unwrap(),
    )
    .tree()
}

#[test]
fn a_released_lock_builds_the_same_tree_but_for_what_is_kept_back() {
    let site = vault().file("nav.lock", RELEASED_LOCK);
    let mut expected = tree_in(RELEASED_LOCK);
    let is_private =
        |url: &str| (0..90).any(|index| index % 9 < 3 && url == format!("/notes/n{index}/"));
    expected.retain(|url, _| !is_private(url) && url != "/404/" && !url.starts_with("/_drafts/"));
    for (old, new) in [
        ("/guide/02-2fa/", "/guide/2fa/"),
        ("/guide/x/", "/guide/1.x/"),
    ] {
        let parent = expected.remove(old).unwrap();
        expected.insert(new.into(), parent);
    }
    assert!(
        expected
            .keys()
            .filter(|url| url.contains("by-title"))
            .count()
            > 5
    );
    assert_eq!(locked_tree(&site, BEFORE), expected);
    assert_eq!(site.read("nav.lock"), RELEASED_LOCK);
    for index in (0..90).filter(|index| index % 9 == 2) {
        site.remove(&format!("public/notes/n{index}"));
    }
    assert_lacks(&site.all_output(), &["secret"]);
}

#[test]
fn a_page_that_expires_is_dropped_and_one_that_comes_due_is_placed() {
    for config in ["", "visitor = \"ideal\"", "max_links = 12\nsee_all = true"] {
        let mut site = Site::new()
            .config(config)
            .page("soon/_index", "publishDate: 2030-02-01")
            .page("soon/a", "publishDate: 2030-02-01");
        for index in 0..80 {
            let time = [
                "expiryDate: 2030-02-01\ntags: [fleeting]",
                "publishDate: 2030-02-01\ntags: [coming]",
            ]
            .get(index % 8);
            site = site.page(
                &format!("s/p{index}"),
                &format!("title: {}\n{}", word(index), time.unwrap_or(&"")),
            );
        }
        site.run_at(BEFORE, &[]).succeeds();
        let (lock, before, after) = (
            site.read("nav.lock"),
            locked_tree(&site, BEFORE),
            locked_tree(&site, AFTER),
        );
        let moved = |index: usize| {
            before.get(&format!("/s/p{index}/")) != after.get(&format!("/s/p{index}/"))
        };
        assert!(
            (0..80).all(|index| after.contains_key(&format!("/s/p{index}/")) == (index % 8 != 0)),
            "{config}"
        );
        assert!(
            config.contains("max_links") || (0..80).all(|index| moved(index) == (index % 8 < 2)),
            "{config}"
        );
        assert!(after.contains_key("/soon/a/") && !site.has("public/s/p0"));
        assert_eq!(site.read("nav.lock"), lock);
        site.run_at(AFTER, &["--locked"])
            .succeeds()
            .says(&["Build without --locked to bring it up to date"]);
    }
}

#[test]
fn a_post_that_comes_due_is_shown_as_the_latest() {
    let site = (1..=40).fold(Site::new(), |site, index| {
        site.page(
            &format!("posts/p{index}"),
            &format!("date: {}-01-01", 1980 + index),
        )
    });
    let site = site.page("posts/new", "publishDate: 2030-02-01");
    site.run_at(BEFORE, &[]).succeeds();
    locked_tree(&site, AFTER);
    assert_eq!(site.menu("/")[..3], ["# Latest", "[New]", "[P40]"]);
}

#[test]
fn a_page_that_is_taken_back_is_dropped_but_any_other_change_still_fails() {
    let site = Site::grid(3, 4).page("rewrite", "draft: true\nurl: /s1/p1/");
    site.build();
    let site = site
        .page("s0/p0", "draft: true")
        .page("s0/p1", "unlisted: true");
    let tree = locked_tree(&site, BEFORE);
    assert!(
        !tree.contains_key("/s0/p0/")
            && !tree.contains_key("/s0/p1/")
            && tree.contains_key("/s1/p1/")
    );
    let site = site.page("new", "");
    site.run(&["--locked"])
        .fails(&["/new/ (new.md) is not in the lock"]);
    site.remove("content/new.md")
        .remove("content/s2/p0.md")
        .run(&["--locked"])
        .fails(&["/s2/p0/ is in the lock"]);
}

#[test]
fn a_bundle_comes_due_with_all_its_pages() {
    let site = Site::grid(2, 2)
        .file("hugo.toml", "")
        .page("n/index", "publishDate: 2030-02-01")
        .page("n/other", "");
    site.run_at(BEFORE, &[]).succeeds();
    assert!(locked_tree(&site, AFTER).contains_key("/n/other/"));
}
