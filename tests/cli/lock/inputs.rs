//! Only new stats or new settings start a regeneration.

use crate::harness::{Site, assert_has, assert_lacks};
use crate::upgrade::tree_in;

fn built() -> Site {
    let site = Site::grid(8, 12);
    site.build();
    site
}

#[test]
fn a_run_with_no_stats_keeps_the_tree_and_its_weights() {
    let site = built();
    let (lock, stats, cost) = (
        site.read("nav.lock"),
        site.read("stats.csv"),
        site.plan().number("visit_cost"),
    );
    site.remove("stats.csv")
        .run(&["--strict"])
        .succeeds()
        .says(&["No stats: nav.lock was chosen from stats"]);
    assert_eq!(site.read("nav.lock"), lock);
    assert!((site.plan().number("visit_cost") / cost - 1.0).abs() < 0.001);

    let site = site.page("s3/new", "");
    site.build().says(&["1 change, 0 moves"]);
    let with_page = site.read("nav.lock");
    assert_eq!(
        with_page
            .lines()
            .filter(|line| !line.starts_with("\"/s3/new/\""))
            .collect::<Vec<_>>(),
        lock.lines().collect::<Vec<_>>()
    );
    site.write("stats.csv", stats).build().says(&["No changes"]);
    assert_eq!(site.read("nav.lock"), with_page);

    site.remove("stats.csv")
        .run(&["--fresh"])
        .succeeds()
        .says(&["equal weights"]);
    assert_ne!(tree_in(&site.read("nav.lock")), tree_in(&with_page));
}

#[test]
fn empty_stats_move_nothing_and_fail_strict() {
    for config in ["", "layout = \"shortcuts\""] {
        let site = Site::grid(8, 12).config(config);
        let export = |flag| site.run(&["export", "--to", "json", flag]);
        export("--strict").succeeds();
        let lock = site.read("nav.lock");
        assert_has(&lock, &["\"/s0/p0/\" = { parent = \"/\""]);
        for stats in [
            "",
            "path,views\n",
            "path,views\n/,100\n",
            "path,views\n/s7/p11/,0\n",
            "{\"results\": []}",
        ] {
            site.write("stats.csv", stats);
            export("--verbose")
                .succeeds()
                .says(&["no views of these pages"]);
            export("--strict").fails(&["stats.csv"]);
            assert_eq!(site.read("nav.lock"), lock);
        }
    }
}

#[test]
fn a_new_setting_starts_a_regeneration_and_is_given_as_the_reason() {
    let site = built().config("cost = \"affine:1,0.5\"");
    let plan = site
        .run(&["plan"])
        .succeeds()
        .says(&["nav.lock was chosen with another `cost`"]);
    assert_lacks(&plan.stdout, &["views up", "views down", "new stats"]);
    site.build();
    assert_has(&site.read("nav.lock"), &["cost = \"affine:1,0.5\""]);
    site.build().says(&["No changes"]);
}

#[test]
fn a_surge_of_one_page_lowers_only_the_shares_of_the_others() {
    let site = built();
    site.write("stats.csv", site.read("stats.csv") + "/s7/p11/,9000000\n");
    let plan = site.run(&["plan"]).succeeds().says(&[
        "/s7/p11/  views up",
        "/s0/p0/  share of views down 16 times",
    ]);
    assert_lacks(&plan.stdout, &["  views down"]);
}

#[test]
fn stats_that_gained_too_little_do_not_start_a_regeneration_with_the_next_page() {
    let site = built();
    let stats = site.read("stats.csv") + "/s7/p11/,60000\n";
    let plan = site.write("stats.csv", &stats).plan_with(&["--locked"]);
    let gain = 1.0 - site.plan_with(&["--fresh"]).number("visit_cost") / plan.number("visit_cost");

    // Just above this `min_gain`, any change in what the solver finds would tip it over.
    let site = Site::grid(8, 12).config(&format!("min_gain = {}", gain * 0.999));
    site.build();
    site.write("stats.csv", stats)
        .run(&["plan", "--check"])
        .exits(1);
    let site = site.page("s3/new", "");
    site.build().says(&["1 change, 0 moves"]);
    site.build().says(&["No changes"]);
}

#[test]
fn a_page_that_comes_or_goes_with_its_views_is_no_new_stats() {
    let site = (0..96).fold(Site::new(), |site, index| {
        site.page(
            &format!("s{}/p{index}", index % 8),
            &format!("views: {}", 100_000 / (index + 1)),
        )
    });
    site.build();
    site.remove("content/s0/p0.md")
        .build()
        .says(&["1 change, 0 moves"]);
    let site = site.page("s1/new", "views: 900000");
    site.build().says(&["1 change, 0 moves"]);
    site.page("s7/p95", "views: 900000")
        .run(&["plan"])
        .succeeds()
        .says(&["/s7/p95/  views up"]);
}

#[test]
fn with_no_stats_a_page_with_views_starts_no_regeneration() {
    let site = built().config("min_gain = 0");
    site.build();
    let lock = site.read("nav.lock").replace(
        "\"/s0/p0/\" = { parent = \"/\"",
        "\"/s0/p0/\" = { parent = \"/s0/\"",
    );
    let site = site
        .file("nav.lock", lock)
        .page("s3/p3", "title: Page 27\nviews: 3");
    site.remove("stats.csv")
        .build()
        .says(&["No changes", "build with --fresh"]);
}

#[test]
fn stats_that_lack_a_language_leave_its_navigation_alone() {
    let site = Site::new().file("config.toml", "base_url = \"/\"\n[languages.de]");
    let site = (0..40).fold(site, |site, index| {
        let path = format!("s{}/p{index}", index % 4);
        site.page(&path, "").page(&format!("{path}.de"), "")
    });
    let export = |stats: &str| {
        site.write("stats.csv", format!("path,views\n{stats}"))
            .run(&["export", "--to", "zola"])
            .succeeds()
    };
    export("/s0/p0/,900\n/de/s1/p1/,900\n");
    export("/s2/p2/,900\n").says(&["no views of these pages"]);
    let tree = tree_in(&site.read("nav.lock"));
    assert_eq!([&tree["@de:/s1/p1/"], &tree["/s2/p2/"]], ["/", "/"]);
}

#[test]
fn with_whole_lists_a_run_with_no_stats_changes_nothing() {
    let site = Site::grid(8, 12).config("lists = \"whole\"");
    site.build();
    let (lock, home) = (site.read("nav.lock"), site.menu("/"));
    assert_eq!(tree_in(&lock)["/s0/p0/"], "/");
    site.remove("stats.csv").build().says(&["No changes"]);
    assert_eq!((site.read("nav.lock"), site.menu("/")), (lock, home));
}

#[test]
fn a_lifted_page_stays_when_its_lead_is_no_longer_sure() {
    for lists in ["tree", "whole"] {
        let site = Site::grid(8, 12).config(&format!("lists = \"{lists}\""));
        let with_lead = |views: u32| {
            let mut stats = format!("path,views\n/s3/p5/,{views}\n");
            for index in 0..96 {
                stats += &format!("/s{}/p{}/,4\n", index % 8, index / 8);
            }
            site.write("stats.csv", stats)
        };
        with_lead(60).build();
        let lock = site.read("nav.lock");
        assert_eq!(tree_in(&lock)["/s3/p5/"], "/", "{lists}");
        with_lead(12).build().says(&["No changes"]);
        assert_eq!(site.read("nav.lock"), lock);
        let fresh = site.plan_with(&["--fresh"]);
        assert_eq!(fresh.parent("/s3/p5/"), Some("/s3/"), "{lists}");

        // An edit has the lock written again, which must not forget why the page is there.
        site.write("content/s1/new.md", "Text");
        site.build().says(&["1 change, 0 moves"]);
        site.build().says(&["No changes"]);
    }
}

#[test]
fn switching_lists_says_once_why_links_move() {
    let mut site = Site::new();
    for index in 0..120 {
        let tags = format!("tags: [t{}, u{}]", index % 4, index % 7);
        site = site.page(&format!("p{index}"), &tags);
    }
    site.build();
    for (lists, cause) in [
        ("whole", "for the strict tree, and lists are now whole"),
        ("tree", "for whole lists, and each page now has one place"),
    ] {
        let before = tree_in(&site.read("nav.lock"));
        site.write("css-build.toml", format!("lists = \"{lists}\""));
        assert_eq!(site.plan_with(&["--locked"]).tree(), before);
        site.build().says(&["Links move this once", cause]);
        assert_eq!(site.plan().tree(), site.plan_with(&["--fresh"]).tree());
        assert_lacks(&site.build().says(&["No changes"]).stdout, &["Links move"]);
    }
}
