//! A `nav.lock` that a release wrote.

use std::collections::BTreeMap;

use crate::harness::{Site, assert_has, assert_lacks, in_repository};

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
    // The old ranges are not in today's graph, so this run cannot price the old tree.
    assert!(plan.0["previous_visit_cost"].is_null());
    assert!(plan.number("visit_cost") < 0.9 * before);
    let why = ["wrong turns now count", "visitor = \"ideal\"", "--locked"];
    site.run(&["plan"]).succeeds().says(&why);
    let summary = site.build().says(&why).stdout;
    assert_eq!(site.plan_with(&["--locked"]).tree(), plan.tree());
    assert_lacks(&site.build().says(&["No changes"]).stdout, &why[..1]);
    assert_lacks(&summary, &[" before, ", "max_links"]);
}

#[test]
fn the_ideal_visitor_keeps_it() {
    let site = blog()
        .file("nav.lock", RELEASED_LOCK)
        .config("visitor = \"ideal\"\nlatest = 0");
    site.build().says(&["No changes"]);
    let upgraded = site.read("nav.lock");
    assert_eq!(tree_in(&upgraded), tree_in(RELEASED_LOCK));
    site.build().says(&["No changes"]);
    assert_eq!(site.read("nav.lock"), upgraded);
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

/// A site, and the name of the lock in `tests/data/locks` that commit 1f4bdd4 wrote for it.
fn sites_of_release_2() -> Vec<(&'static str, Site)> {
    let pages = (0..9).map(|index| format!("d{}/p{index}", index % 3));
    let summary: String = pages
        .clone()
        .map(|path| format!("- [P]({path}.md)\n"))
        .collect();
    let capped = pages.fold(Site::new(), |site, path| site.page(&path, ""));
    let capped = capped
        .page("index", "nav: frozen")
        .file("content/SUMMARY.md", summary);
    let words = (0..120).fold(
        Site::new().config("language = \"de\"\nmax_links = 9\nsee_all = true"),
        |site, index| {
            let start = ["Ärger", "Apfel", "Öl", "Ofen", "Zug", "Über"][index % 6];
            site.page(
                &format!("w/p{index}"),
                &format!(
                    "title: {start} {index}\n{}",
                    if index == 7 { "nav: pin" } else { "" }
                ),
            )
        },
    );
    vec![
        ("blog", blog()),
        ("book", book()),
        ("capped", capped.config("max_links = 5")),
        ("stats", Site::grid(4, 40)),
        ("words", words),
        ("library-inline", library().config("see_all = \"inline\"")),
    ]
}

/// Many folders, of which some are long, and a diary, with made-up stats.
fn library() -> Site {
    let word = |index: usize| -> String {
        let letter = |step: usize| char::from(b'a' + ((index * step + index / 26) % 26) as u8);
        [7, 11, 17].map(letter).iter().collect()
    };
    let (mut site, mut stats) = (Site::new(), String::from("path,views\n"));
    for index in 0..260 {
        let mut front_matter = format!("title: {} {index}", word(index));
        let path = match index {
            ..160 => format!("shelves/{}/p{index}", word(index % 4)),
            160..220 => format!("shelves/{}/p{index}", word(index % 30)),
            _ => {
                front_matter += &format!("\ndate: {}-01-01", 2000 + index % 20);
                format!("diary/p{index}")
            }
        };
        site = site.page(&path, &front_matter);
        stats += &format!("/{path}/,{}\n", 20_000 / (1 + index * 37 % 260));
    }
    site.file("stats.csv", stats)
}

fn lock_of_release_2(name: &str) -> String {
    std::fs::read_to_string(in_repository(&format!(
        "tests/data/locks/1f4bdd4-{name}.lock"
    )))
    .unwrap()
}

#[test]
fn a_lock_of_release_2_builds_the_same_tree_under_locked_and_keep() {
    for (name, site) in sites_of_release_2() {
        let released = lock_of_release_2(name);
        site.write("nav.lock", &released);
        for flag in ["--locked", "--keep"] {
            site.run(&[flag, "--strict"])
                .succeeds()
                .says(&["nav.lock is used as it is"]);
            assert_eq!(site.plan_with(&[flag]).tree(), tree_in(&released), "{name}");
            assert_eq!(site.read("nav.lock"), released);
        }
    }
}

#[test]
fn its_ranges_keep_their_names() {
    let site = library().file("nav.lock", lock_of_release_2("library-inline"));
    let plan = site.plan_with(&["--locked"]);
    for (url, title) in [
        ("/diary/by-date/2000/range-2/", "Diary: 2000–2009"),
        ("/diary/by-date/2010/range-2/", "Diary: 2010–2019"),
        ("/shelves/by-title/start/", "Shelves: A–H"),
        ("/shelves/by-title/i/", "Shelves: I–T"),
        ("/shelves/by-title/u/", "Shelves: U–Z"),
        ("/shelves/hlr/by-title/k/", "Hlr: K–R"),
        ("/shelves/owi/by-title/f/", "Owi: F–H"),
        ("/shelves/owi/by-title/j/", "Owi: J–Q"),
        ("/shelves/vhz/by-title/start/", "Vhz: B–H"),
    ] {
        assert_eq!(plan.node(url)["title"], title);
    }
}

#[test]
fn an_ordinary_build_moves_it_to_the_rules_once_and_says_why() {
    for (name, site) in sites_of_release_2() {
        let released = lock_of_release_2(name);
        site.write("nav.lock", &released);
        let fresh = site.plan_with(&["--fresh"]).tree();
        let summary = site.build().stdout;
        let upgraded = site.read("nav.lock");
        assert!(
            upgraded.contains("\nversion = 2\n") && upgraded.matches('#').count() == 1,
            "{upgraded}"
        );
        // The cap of this site leaves no room for the rules. Where the controls went by the
        // folders, release 2 also linked to the outline's own file.
        if name == "capped" {
            let mut expected = tree_in(&released);
            expected.remove("/summary/");
            assert_eq!(tree_in(&upgraded), expected);
        } else {
            assert_eq!(tree_in(&upgraded), fresh, "{name}");
            let why = "nav.lock was chosen without today's rules for menus";
            let has_moved = fresh != tree_in(&released);
            assert_eq!(summary.contains(why), has_moved, "{name}: {summary}");
        }
        let again = site.build().says(&["No changes", "(0 files written"]);
        assert_lacks(&again.stdout, &["Links move"]);
        assert_eq!(site.read("nav.lock"), upgraded, "{name}");
        site.run(&["--locked"]).succeeds();
    }
}

#[test]
fn each_range_that_has_gone_redirects_to_its_owner_on_later_builds_too() {
    for config in ["", "see_all = true", "see_all = \"inline\""] {
        let released = lock_of_release_2("library-inline");
        let site = library().config(config).file("nav.lock", &released);
        let mut ranges = Vec::from_iter(tree_in(&released).into_keys());
        ranges.retain(|url| url.contains("/by-"));
        assert_eq!(ranges.len(), 17);
        for (index, arguments) in [&[][..], &[], &["--locked"], &["--fresh"], &["--keep"]]
            .into_iter()
            .enumerate()
        {
            if index == 1 {
                site.write("content/diary/new.md", "Text");
            }
            site.run(arguments).succeeds();
            for range in &ranges {
                let owner = &range[..=range.find("/by-").unwrap()];
                assert_has(&site.html(range), &[&format!("url={owner}\"")]);
            }
            site.remove("public");
        }
    }
}

#[test]
fn a_lock_of_release_2_for_the_ideal_visitor_keeps_its_tree_until_the_stats_change() {
    let released = lock_of_release_2("library-ideal");
    for has_stats_at_first in [true, false] {
        let site = library().config("visitor = \"ideal\"");
        let stats = site.write("nav.lock", &released).read("stats.csv");
        if !has_stats_at_first {
            site.remove("stats.csv");
        }
        for _ in 0..3 {
            site.build().says(&["No changes"]);
            assert_eq!(tree_in(&site.read("nav.lock")), tree_in(&released));
            site.write("stats.csv", &stats);
        }
        site.write("stats.csv", stats + "/diary/p259/,900000\n");
        assert_eq!(site.plan().parent("/diary/p259/"), Some("/"));
    }
}

#[test]
fn a_range_may_hang_under_a_range_of_the_list_above_its_own() {
    let (range, outer) = ("/shelves/owi/by-title/f/", "/shelves/by-title/i/");
    let lock = lock_of_release_2("library-ideal")
        .replace(
            &format!("\"{range}\" = {{ parent = \"/shelves/owi/\""),
            &format!("\"{range}\" = {{ parent = \"{outer}\""),
        )
        .replace(
            &format!("\"/shelves/owi/\" = {{ parent = \"{outer}\""),
            "\"/shelves/owi/\" = { parent = \"/\"",
        );
    let tree = tree_in(&lock);
    assert_eq!([&tree[range], &tree["/shelves/owi/"]], [outer, "/"]);
    let site = library()
        .config("visitor = \"ideal\"")
        .file("nav.lock", lock);
    assert_eq!(site.plan_with(&["--locked"]).tree(), tree);
}

#[test]
fn a_lock_of_release_2_is_still_refused_once_it_is_stale() {
    let released = lock_of_release_2("blog");
    let tree = tree_in(&released);
    let (tagged, _) = tree
        .iter()
        .find(|(url, parent)| url.starts_with("/posts/p") && parent.starts_with("/tags/t"))
        .unwrap();
    let site = blog()
        .file("nav.lock", released)
        .page(tagged.trim_matches('/'), "date: 2018-01-01");
    site.run(&["--locked"])
        .fails(&[&format!("{tagged} can no longer be under /tags/t")]);
}

#[test]
fn a_contributor_with_no_stats_upgrades_a_lock_of_release_2_by_its_shares() {
    let site = Site::grid(4, 40).file("nav.lock", lock_of_release_2("stats"));
    site.remove("stats.csv")
        .build()
        .says(&["chosen from stats"]);
    let upgraded = site.read("nav.lock");
    let tree = tree_in(&upgraded);
    assert_eq!([&tree["/s0/p0/"], &tree["/s0/p39/"]], ["/", "/s0/"]);
    site.build().says(&["chosen from stats", "No changes"]);
    assert_eq!(site.read("nav.lock"), upgraded);
}

#[test]
fn a_lock_of_release_2_keeps_its_generator_its_layout_and_its_languages() {
    let released = lock_of_release_2("export");
    let site = translated().file("nav.lock", &released);
    let export = |flag| {
        site.run(&["export", "--to", "zola", flag, "-o", "-"])
            .succeeds()
            .stdout
    };
    let locked = export("--locked");
    assert_eq!(locked.matches("\"shortcuts\": true").count(), 2);
    site.run(&["plan", "--check"]).succeeds();
    assert_eq!(export("--quiet"), locked);
    let upgraded: toml::Table = site.read("nav.lock").parse().unwrap();
    assert_eq!(upgraded["generator"].as_str(), Some("zola"));
    assert_eq!(
        upgraded["settings_of"]["@de"]["layout"].as_str(),
        Some("shortcuts")
    );
    assert_eq!(tree_in(&site.read("nav.lock")), tree_in(&released));
}

fn translated() -> Site {
    let site = Site::new()
        .config("layout = \"shortcuts\"")
        .file("config.toml", "base_url = \"/\"\n[languages.de]");
    let site = site.file("stats.csv", "path,views\n/s0/p2/,900\n/de/s1/p3/,900\n");
    (0..12).fold(site, |site, index| {
        let path = format!("s{}/p{index}", index % 2);
        site.page(&path, "").page(&format!("{path}.de"), "")
    })
}
