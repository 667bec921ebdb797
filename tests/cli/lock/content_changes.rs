//! Adding, editing or removing a page moves that page and what it displaces, and nothing else.

use std::collections::{BTreeMap, BTreeSet};

use crate::harness::{Site, assert_has, assert_lacks};
use crate::upgrade::tree_in;

type Tree = BTreeMap<String, String>;

fn tree(site: &Site) -> Tree {
    tree_in(&site.read("nav.lock"))
}

/// The nodes of both trees whose parent differs.
fn moved(before: &Tree, after: &Tree) -> BTreeSet<String> {
    let differs = |url: &&String| {
        after
            .get(*url)
            .is_some_and(|parent| *parent != before[*url])
    };
    before.keys().filter(differs).cloned().collect()
}

fn word(random: &mut fastrand::Rng) -> String {
    (0..4).map(|_| random.char('a'..='h')).collect()
}

fn titled(random: &mut fastrand::Rng) -> String {
    format!("title: {}", word(random))
}

fn dated(random: &mut fastrand::Rng) -> String {
    format!(
        "{}\ndate: {}-{}-{}",
        titled(random),
        random.u32(2010..2026),
        random.u32(1..4),
        random.u32(1..28)
    )
}

fn numbered(random: &mut fastrand::Rng) -> String {
    format!("{}\nweight: {}", titled(random), random.u32(..100_000))
}

fn chinese(random: &mut fastrand::Rng) -> String {
    let title: String = (0..3).map(|_| random.char('一'..='丿')).collect();
    format!("title: {title}")
}

fn tagged(random: &mut fastrand::Rng) -> String {
    format!(
        "{}\ntags: [{}, {}]",
        titled(random),
        &word(random)[..2],
        &word(random)[..1]
    )
}

/// Makes random changes to a site of `count` pages, one for each build.
fn check_changes(
    config: &str,
    count: usize,
    front_matter: fn(&mut fastrand::Rng) -> String,
    seed: u64,
) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut site = Site::new().config(&format!("effort = \"quick\"\nlatest = 0\n{config}"));
    let mut pages: Vec<String> = (0..count).map(|index| format!("s/p{index}")).collect();
    for page in &pages {
        site = site.page(page, &front_matter(&mut random));
    }
    site.build();
    let has_ranges = site.read("nav.lock").contains("range = ");
    assert_eq!(has_ranges, config.contains("group_above"), "{config}");
    for step in 0..24 {
        let before = tree(&site);
        let index = random.usize(..pages.len());
        let page = match step % 4 {
            0 => pages.swap_remove(index),
            1 => pages[index].clone(),
            _ => format!("s/new{step}"),
        };
        if step % 4 == 0 {
            site.remove(&format!("content/{page}.md"));
        } else {
            site = site.page(&page, &front_matter(&mut random));
        }
        site.build();
        let (lock, after) = (site.read("nav.lock"), tree(&site));
        let mut others = moved(&before, &after);
        others.remove(&format!("/{page}/"));
        assert_eq!(
            others,
            BTreeSet::new(),
            "{config}, seed {seed}, step {step}"
        );
        assert!(
            before
                .keys()
                .filter(|url| url.contains("/by-") || url.contains("/in-order/"))
                .all(|url| url.starts_with("/tags/") || !site.html(url).is_empty())
        );
        site.run(&["--locked"]).succeeds();
        assert_eq!(site.read("nav.lock"), lock);
    }
    if !config.contains("whole") {
        site.check_navigation("");
    }
}

/// With whole lists, a list over `group_above` is always cut.
const WHOLE_AND_CUT: &str = "lists = \"whole\"\ngroup_above = 20";

#[test]
fn in_a_long_list_of_titles() {
    check_changes("", 90, titled, 1);
    check_changes("visitor = \"ideal\"\ngroup_above = 6", 60, titled, 2);
}

#[test]
fn in_a_long_list_of_dates() {
    check_changes("", 90, dated, 3);
    check_changes("visitor = \"ideal\"\ngroup_above = 3", 70, dated, 4);
}

#[test]
fn among_many_tags() {
    check_changes("", 90, tagged, 5);
    check_changes("visitor = \"ideal\"\ngroup_above = 6", 60, tagged, 6);
}

#[test]
fn in_a_long_list_in_the_authors_order() {
    check_changes("group_above = 20\nrecall = 1", 120, numbered, 7);
    check_changes(WHOLE_AND_CUT, 90, numbered, 8);
}

#[test]
fn with_whole_lists() {
    check_changes(WHOLE_AND_CUT, 90, titled, 9);
    check_changes(WHOLE_AND_CUT, 90, dated, 10);
    check_changes(WHOLE_AND_CUT, 90, chinese, 11);
    check_changes("lists = \"whole\"", 90, tagged, 12);
}

#[test]
fn under_a_cap_the_build_after_an_edit_leaves_nothing_for_the_next_to_move() {
    let note = |index: usize, views: usize| format!("title: Note {index}\nviews: {views}");
    // Note 31 is lifted out of the range that starts at note 30, and note 30 then goes.
    let views = |index: usize| if index % 30 == 1 { 900 } else { 100 };
    let site = Site::new()
        .config("max_links = 20")
        .pages(330, |index| {
            (format!("n/p{index}"), note(index, views(index)))
        })
        .page("hit", "views: 200000");
    site.build();
    for round in [[30, 60, 90], [32, 120, 205], [41, 42, 43]] {
        for index in round {
            site.remove(&format!("content/n/p{index}.md"));
        }
        site.build();
        site.run(&["plan", "--check"]).succeeds();
        assert_eq!(site.plan().parent("/n/p35/"), Some("/n/by-title/note-30/"));
    }
}

#[test]
fn a_run_keeps_its_url_and_its_place_and_is_named_for_its_ends() {
    let mut site = Site::new().config(WHOLE_AND_CUT);
    for number in 10..90 {
        let front_matter = format!(
            "title: {} {number}\nweight: {number}",
            ["Z", "A"][number % 2]
        );
        site = site.page(&format!("p{number}"), &front_matter);
    }
    site.build();
    let (before, plan) = (tree(&site), site.plan());
    let runs = plan.children("/");
    let first = plan.children(runs[1])[0].trim_matches('/');
    site.remove(&format!("content/{first}.md"));
    let site = site.page("new", "title: Preface\nweight: 1");
    site.build().says(&["2 changes, 0 moves"]);
    assert_eq!(moved(&before, &tree(&site)), BTreeSet::new());

    let plan = site.plan();
    assert_eq!(plan.children("/"), runs);
    assert_eq!(plan.children(runs[0])[0], "/new/");
    let title = |url: &str| plan.node(url)["title"].as_str().unwrap();
    for run in runs {
        let pages = plan.children(run);
        let (from, to) = (title(pages[0]), title(pages[pages.len() - 1]));
        assert_eq!(title(run), format!("Pages: {from} – {to}"));
    }
}

#[test]
fn the_other_letters_keep_their_names_when_one_loses_its_last_page() {
    let site = words(90).config(WHOLE_AND_CUT).page("last", "title: Zebra");
    site.build();
    let mut letters = site.menu("/");
    assert_eq!(letters.pop().unwrap(), "[Z]");
    site.remove("content/last.md").build().says(&["0 moves"]);
    assert_eq!(site.menu("/"), letters);
    assert_has(&site.html("/by-title/z/"), &["http-equiv=\"refresh\""]);
}

#[test]
fn a_new_tag_year_or_folder_moves_no_other_page() {
    for lists in ["tree", "whole"] {
        let mut site = Site::grid(4, 20).config(&format!("lists = \"{lists}\"\nlatest = 0"));
        for index in 0..320 {
            let front_matter = format!("date: {}-01-01", 2015 + index % 8);
            site = site.page(&format!("posts/p{index}"), &front_matter);
        }
        for index in 0..90 {
            site = site.page(
                &format!("notes/p{index}"),
                &format!("tags: [t{}]", index % 5),
            );
        }
        site.build();
        assert_eq!(tree(&site)["/posts/p0/"], "/posts/by-date/2015/");
        for (page, front_matter, parent) in [
            (
                "posts/new",
                "date: 2024-01-01",
                Some("/posts/by-date/2024/"),
            ),
            ("notes/new", "tags: [new]", None),
            ("s1/new", "tags: [t1, newer]", Some("/s1/")),
            ("more/one", "", None),
            ("more/two", "", None),
            ("more/three", "", None),
            ("s2/inner/one", "", None),
            ("s2/inner/two", "", None),
        ] {
            let before = tree(&site);
            site = site.page(page, front_matter);
            site.build();
            let after = tree(&site);
            assert_eq!(moved(&before, &after), BTreeSet::new(), "{lists}: {page}");
            let place = &after[&format!("/{page}/")];
            assert!(parent.is_none_or(|it| it == place), "{lists}: {place}");
        }
    }
}

fn words(count: usize) -> Site {
    let mut random = fastrand::Rng::with_seed(7);
    let site = Site::new().config("visitor = \"ideal\"");
    (0..count).fold(site, |site, index| {
        site.page(&format!("p{index}"), &titled(&mut random))
    })
}

#[test]
fn a_list_that_is_no_longer_long_keeps_its_ranges_until_a_fresh_tree_redirects_them() {
    let site = words(51);
    site.build();
    let before = tree(&site);
    let range = before.keys().find(|url| url.contains("by-title")).unwrap();
    site.remove("content/p0.md").build();
    assert!(moved(&before, &tree(&site)).is_empty() && tree(&site).contains_key(range));
    for arguments in [&["--fresh"][..], &[], &["--locked"]] {
        site.remove("public").run(arguments).succeeds();
        assert!(!tree(&site).contains_key(range));
        assert_has(&site.html(range), &["http-equiv=\"refresh\""]);
    }
}

#[test]
fn under_the_rules_a_cut_list_is_joined_only_once_it_is_short() {
    let site = words(62).config("lists = \"whole\"\ngroup_above = 60");
    site.build();
    let letters = site.menu("/");
    for index in 0..11 {
        site.remove(&format!("content/p{index}.md"));
    }
    site.build().says(&["11 changes, 0 moves"]);
    assert_eq!(site.menu("/"), letters);
    site.remove("content/p11.md").build();
    assert!(tree(&site).values().all(|parent| parent == "/"));
    site.build().says(&["No changes"]);
    assert_has(&site.html("/by-title/a/"), &["http-equiv=\"refresh\""]);
}

#[test]
fn the_lock_builds_its_ranges_however_long_lists_are_cut_now() {
    let site = words(120);
    site.build();
    let before = tree(&site);
    for config in ["group_above = 0", "group_above = 5", "language = \"sv\""] {
        site.write("css-build.toml", format!("visitor = \"ideal\"\n{config}"))
            .run(&["--locked"])
            .succeeds();
        let plan = site.plan_with(&["--locked"]);
        assert_eq!(plan.tree(), before, "{config}");
        let title = |url: &str| plan.node(url)["title"].as_str().unwrap().to_lowercase();
        let ranged: Vec<_> = before
            .iter()
            .filter(|(url, parent)| url.starts_with("/p") && parent.contains("by-title"))
            .collect();
        assert!(ranged.len() > 100);
        for (page, range) in ranged {
            let (page, range) = (title(page), title(range));
            let label = range.split_once(": ").unwrap().1;
            let (from, to) = label.split_once('–').unwrap_or((label, label));
            assert!(
                from <= page.as_str() && &page[..to.len()] <= to,
                "{page} in {range}"
            );
        }
    }
}

#[test]
fn a_retitled_page_leaves_its_range() {
    let site = words(120);
    site.build();
    let before = tree(&site);
    let (page, _) = before
        .iter()
        .find(|(_, parent)| *parent == "/by-title/a/")
        .unwrap();
    let site = site.page(page.trim_matches('/'), "title: hhhh");
    site.run(&["--locked"])
        .fails(&[&format!("{page} can no longer be under /by-title/a/")]);
    site.build();
    assert_eq!(moved(&before, &tree(&site)), BTreeSet::from([page.clone()]));
}

#[test]
fn a_lock_from_other_graph_rules_is_trusted_over_the_graph() {
    let site = Site::grid(4, 15);
    site.build();
    let lock = site.read("nav.lock").replace(
        "\"/s0/p14/\" = { parent = \"/s0/\"",
        "\"/s0/p14/\" = { parent = \"/s1/\"",
    );
    site.write("nav.lock", &lock)
        .run(&["--locked"])
        .fails(&["/s0/p14/ can no longer be under /s1/"]);
    site.write(
        "nav.lock",
        lock.replace("graph_rules = 3", "graph_rules = 4"),
    );
    assert_eq!(
        site.plan_with(&["--locked"]).parent("/s0/p14/"),
        Some("/s1/")
    );
}

#[test]
fn an_edit_that_moves_nothing_leaves_the_lock_alone_and_an_ended_pin_frees_its_page() {
    let site = Site::grid(8, 12).page("s7/p11", "nav: pin");
    site.build();
    let lock = site.read("nav.lock");
    let site = site.page("s3/p3", "title: Another\ntags: [new]");
    site.build();
    assert_eq!(site.read("nav.lock"), lock);
    let site = site.page("s7/p11", "");
    site.run(&["--locked"]).succeeds();
    site.run(&["plan"]).succeeds().says(&[
        "/s7/p11/  no longer pinned: now under S7",
        "1 change, 1 move",
    ]);
}

#[test]
fn the_summary_names_fresh_when_that_would_be_much_better() {
    let mut site = Site::new().config("group_above = 0");
    for tags in [false, true] {
        for index in 0..80 {
            site = site.page(
                &format!("p{index}"),
                &if tags {
                    format!("tags: [t{}]", index % 8)
                } else {
                    String::new()
                },
            );
        }
        assert_eq!(site.build().stdout.contains("build with --fresh"), tags);
        assert!(tree(&site).values().all(|parent| parent == "/"));
    }
    assert_lacks(
        &site.run(&["--fresh"]).succeeds().stdout,
        &["build with --fresh"],
    );
}

#[test]
fn keep_places_new_pages_drops_removed_ones_and_writes_no_lock() {
    let site = Site::grid(8, 12);
    site.run(&["--keep"]).fails(&["--keep needs this file"]);
    site.write("nav.lock", "version = 2")
        .run(&["--keep"])
        .fails(&["lacks the main navigation"]);
    site.build();
    let (lock, mut expected) = (site.read("nav.lock"), tree(&site));
    let site = site
        .page("s2/new", "")
        .file("stats.csv", "path,views\n/s7/p11/,900\n");
    site.remove("content/s5/p5.md")
        .run(&["--keep", "--strict"])
        .succeeds()
        .says(&["2 changes, 0 moves", "without --keep"]);
    expected.remove("/s5/p5/");
    expected.insert("/s2/new/".into(), "/s2/".into());
    assert_eq!(site.plan_with(&["--keep"]).tree(), expected);
    assert!(site.menu("/s2/").contains(&"[New]".into()) && !site.has("public/s5/p5"));
    site.run(&["export", "--to", "hugo", "--keep", "-o", "-"])
        .succeeds()
        .says(&["s2/new.md"]);
    assert_eq!(site.read("nav.lock"), lock);
    site.run(&["--keep", "plan", "--fresh"]).exits(2);
}

#[test]
fn a_renamed_page_gets_a_hint_unless_it_has_an_alias() {
    let cases = [
        ("s1/moved", "title: Page 4", true),
        ("s0/p1", "title: Page 3", false),
        ("s2/intro/p1", "title: Retitled", true),
        ("s1/p1", "title: Retitled\nslug: other", true),
        ("s1/moved", "title: Page 4\naliases: [/s1/p1/]", false),
        ("s1/unrelated", "title: Unrelated", false),
    ];
    for (path, front_matter, is_hinted) in cases {
        let site = Site::grid(3, 4);
        site.build();
        site.remove("content/s1/p1.md");
        let summary = site
            .page(path, front_matter)
            .run(&["--strict"])
            .succeeds()
            .stdout;
        assert_eq!(
            summary.contains("add `aliases: [\"/s1/p1/\"]`"),
            is_hinted,
            "{summary}"
        );
    }
}

#[test]
#[ignore = "needs git"]
fn two_branches_that_each_add_a_post_merge() {
    let site = Site::new().page("posts/_index", "nav: keep");
    let site = (0..60).fold(site, |site, index| {
        site.page(
            &format!("posts/p{index}"),
            &format!("date: {}-01-01", 1960 + index),
        )
    });
    let git = |arguments: &[&str]| {
        site.tool(
            "git",
            &[
                &["-c", "user.name=a", "-c", "user.email=a@example.com"],
                arguments,
            ]
            .concat(),
        )
    };
    git(&["init", "-b", "base"]);
    for (branch, post) in [("base", "posts/p0"), ("one", "posts/a"), ("two", "posts/z")] {
        if branch != "base" {
            git(&["switch", "-c", branch, "base"]);
            site.write(
                &format!("content/{post}.md"),
                "---\ndate: 2024-01-01\n---\nText",
            );
        }
        site.build();
        git(&["add", "content", "nav.lock"]);
        git(&["commit", "-m", branch]);
    }
    git(&["merge", "one"]);
    site.run(&["--locked"]).succeeds();
    site.run(&["plan"])
        .succeeds()
        .says(&["/posts/p56/  no longer one of the latest posts", "1 change"]);
}

#[test]
fn older_posts_leave_the_home_page_of_a_blog_that_grows_from_nothing() {
    let mut site = Site::new().config("effort = \"quick\"");
    for day in 1..=28 {
        site = site.page(&format!("posts/p{day}"), &format!("date: 2020-01-{day}"));
        site.build();
    }
    assert_eq!(
        tree(&site).values().filter(|parent| *parent == "/").count(),
        6
    );
}

#[test]
fn a_renamed_shortcut_gets_a_hint() {
    let site = Site::grid(8, 12).config("layout = \"shortcuts\"");
    site.run(&["export", "--to", "json"]).succeeds();
    site.remove("content/s0/p0.md");
    site.page("s0/moved", "title: Page 0")
        .run(&["export", "--to", "json"])
        .succeeds()
        .says(&["/s0/p0/ seems to have been renamed to s0/moved.md"]);
}
