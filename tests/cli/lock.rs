//! `nav.lock`, and `plan`, `explain` and `report` against it.

mod content_changes;
mod inputs;
mod one_path;

use crate::harness::{Site, assert_has, assert_lacks};

fn built() -> Site {
    let site = Site::grid(8, 12);
    site.build();
    site
}

fn boost(site: &Site, url: &str, views: u64) {
    site.write(
        "stats.csv",
        format!("{}{url},{views}\n", site.read("stats.csv")),
    );
}

fn changed_urls(site: &Site) -> Vec<String> {
    site.plan().0["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|change| change["url"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_lock_is_sorted_toml_and_small_changes_leave_it_alone() {
    let site = built();
    let lock = site.read("nav.lock");
    let table: toml::Table = lock.parse().unwrap();
    assert_eq!(table["nodes"]["/s0/p0/"]["parent"].as_str(), Some("/"));
    assert!(
        lock.lines()
            .filter(|line| line.starts_with('"'))
            .is_sorted()
    );
    boost(&site, "/s3/p2/", 6000);
    site.run(&["plan", "--check"])
        .succeeds()
        .says(&["No changes"]);
    site.build();
    assert_eq!(site.read("nav.lock"), lock);
}

#[test]
fn a_lock_of_version_1_opens_however_it_was_saved() {
    let site = Site::new().page("a/é", "").page("b", "");
    for bytes in crate::harness::saved_forms(
        "version = 1\n\n[nodes]\n\"/a/\" = { parent = \"/\" }\n\"/a/é/\" = { parent = \"/a/\", share = 0.5 }\n\"/b/\" = { parent = \"/\", share = 5e-1 }\n",
    ) {
        assert_eq!(
            site.write("nav.lock", bytes)
                .plan_with(&["--locked"])
                .parent("/a/é/"),
            Some("/a/")
        );
    }
}

#[test]
fn a_surge_is_explained_and_taken_with_few_moves() {
    let site = built();
    let (lock, files) = (site.read("nav.lock"), site.files("public"));
    boost(&site, "/s7/p11/", 170_000);
    site.run(&["plan", "--check"])
        .fails(&["should be regenerated"])
        .says(&[
            "/s7/p11/  views up",
            "times: now linked from the home page",
            "before",
            "after",
        ]);
    site.run(&["plan", "--format", "markdown"])
        .succeeds()
        .says(&["| Page 95 (/s7/p11/) | 21% | /s7/ | views up"]);
    assert_eq!(site.read("nav.lock"), lock, "plan writes nothing");
    assert!(
        changed_urls(&site).len() <= 5
            && site.plan().number("cost") <= 1.02 * site.plan_with(&["--fresh"]).number("cost")
    );
    site.run(&["--locked"]).succeeds();
    assert!(
        site.read("nav.lock") == lock
            && site.plan_with(&["--locked"]).parent("/s7/p11/") == Some("/s7/")
    );
    site.build();
    assert!(
        site.files("public").keys().eq(files.keys()),
        "stats never change a URL"
    );
    site.build().says(&["No changes", "0 files written"]);
}

#[test]
fn min_gain_sets_how_much_a_move_must_gain() {
    let site = built().config("min_gain = \"60%\"");
    boost(&site, "/s7/p11/", 170_000);
    assert!(changed_urls(&site).is_empty());
    assert_eq!(site.plan_with(&["--fresh"]).parent("/s7/p11/"), Some("/"));
}

#[test]
fn content_and_controls_move_only_what_they_must() {
    let site = built().page("s2/new", "").page("s4/p9", "nav: pin");
    site.remove("content/s5/p5.md");
    let mut changed = changed_urls(&site);
    changed.sort();
    assert_eq!(changed, ["/s2/new/", "/s4/p9/", "/s5/p5/"]);
    site.run(&["--locked"]).fails(&[
        "no longer fits",
        "/s2/new/ (s2/new.md) is not in the lock",
        "/s5/p5/ is in the lock",
        "(nav: pin)",
    ]);
    site.build();
    site.write("css-build.toml", "max_links = 9")
        .run(&["--locked"])
        .fails(&["nav.lock"]);
    assert!(site.plan().widest() <= 9);
    site.remove("nav.lock")
        .run(&["--locked"])
        .fails(&["nav.lock", "missing"]);
    site.run(&["plan", "--check"]).exits(1);
}

#[test]
fn a_conflicted_or_newer_lock_is_never_overwritten() {
    let site = built();
    let lock = site.read("nav.lock");
    for (text, message) in [
        (
            lock.replace("version = 2", "version = 2\n<<<<<<< HEAD"),
            "nav.lock:3: the lock has a merge conflict",
        ),
        (
            lock.replace("version = 2", "version = 3"),
            "newer css-build",
        ),
    ] {
        for arguments in [&[][..], &["--fresh"], &["export", "--to", "json"]] {
            site.write("nav.lock", &text)
                .run(arguments)
                .fails(&[message, "help:"]);
            assert_eq!(site.read("nav.lock"), text);
        }
    }
    site.write("nav.lock", &lock[..lock.len() - 9])
        .run(&[])
        .fails(&["damaged", "--fresh"]);
    site.run(&["--fresh"]).succeeds();
    assert_eq!(site.read("nav.lock"), lock);
}

#[test]
fn explain_shows_views_path_alternatives_and_controls() {
    let site = Site::grid(8, 12).page("s7/p11", "title: Last\ntags: [rare]\nnav: stay");
    let explained = [
        "/s7/p11/",
        "s7/p11.md",
        "content/s7/p11.md",
        "https://example.com/s7/p11",
    ]
    .map(|page| site.run(&["explain", page]).succeeds().stdout);
    assert!(explained.iter().all(|text| *text == explained[0]));
    assert_has(
        &explained[0],
        &[
            "1,041 views",
            "2 clicks",
            "S7  /s7/  (12 links)",
            "/tags/rare/  (would become a step)",
            "`nav: stay` in s7/p11.md holds it under /s7/",
        ],
    );
    site.run(&["explain", "/s7/p111/"])
        .fails(&["did you mean `/s7/p11/`?"]);
}

#[test]
fn an_alternative_costs_what_explain_says() {
    let site = built();
    let explained = site.run(&["explain", "/s7/p11/"]).succeeds().stdout;
    let moved = site.read("nav.lock").replace(
        "\"/s7/p11/\" = { parent = \"/s7/\"",
        "\"/s7/p11/\" = { parent = \"/\"",
    );
    let cost = site
        .write("nav.lock", moved)
        .plan_with(&["--locked"])
        .number("cost");
    assert_has(
        explained.split("Other places").nth(1).unwrap(),
        &[&format!("{cost:.2} s (+")],
    );
}

#[test]
fn the_report_is_self_contained_and_replaces_only_itself() {
    let site = Site::grid(2, 60).config("group_above = 0");
    boost(&site, "/gone/", 77);
    for _ in 0..2 {
        site.run(&["report"]).succeeds();
    }
    let report = site.read("css-build-report.html");
    assert_has(
        &report,
        &[
            "proven lower bound",
            "come from a model",
            "class=\"moved\"",
            "gained most",
            "lost most",
            "<td>/gone</td>",
            "<td>S0<small>/s0/</small>",
        ],
    );
    assert_lacks(&report, &["http", "src="]);
    assert!(!site.has("nav.lock") && !site.has("public"));
    site.run(&["report", "-o", "stats.csv"])
        .fails(&["did not write it"]);
}

#[test]
fn an_editors_comments_are_read_and_stay_with_their_lines() {
    let lock = "version = 1 # checked\n[nodes] # all\n# why\n\"/a/\" = { parent = \"/\" }# \"keep\" {\n# the end\n";
    let site = Site::new().page("a", "").file("nav.lock", lock);
    site.run(&["--locked"]).succeeds();
    let site = site.page("b", "");
    site.build();
    let written = site.read("nav.lock");
    let parts = [
        "version = 2  # checked\n",
        "[nodes]  # all\n# why\n\"/a/\" = { parent = \"/\", ",
        " }  # \"keep\" {\n\"/b/\"",
        "}\n# the end\n",
    ];
    crate::harness::assert_has(&written, &parts);
    site.build();
    assert_eq!(site.read("nav.lock"), written);
}

#[cfg(unix)]
#[test]
fn a_lock_that_is_a_symbolic_link_stays_one() {
    let site = Site::new()
        .page("a", "")
        .file("shared/notes.txt", "Not a lock");
    std::os::unix::fs::symlink("shared/real.lock", site.path("nav.lock")).unwrap();
    site.build();
    let site = site.page("b", "");
    site.build();
    assert!(
        site.path("nav.lock").is_symlink() && site.read("shared/real.lock").contains("\"/b/\"")
    );

    std::os::unix::fs::symlink("shared/notes.txt", site.remove("nav.lock").path("nav.lock"))
        .unwrap();
    site.run(&["--fresh"]).fails(&["symbolic link"]);
    assert_eq!(site.read("shared/notes.txt"), "Not a lock");
}

#[test]
fn the_report_has_a_part_for_each_language() {
    let site = Site::new()
        .config("generator = \"zola\"")
        .file("config.toml", "base_url = \"/\"\n[languages.de]");
    let site = site.page("a", "title: Apple").page("a.de", "title: Apfel");
    site.run(&["report"])
        .succeeds()
        .says(&["Language en:", "Language de:"]);
    assert_has(
        &site.read("css-build-report.html"),
        &["2 navigations", ">Language de</h1>", "Apple", "Apfel"],
    );
}

#[cfg(unix)]
#[test]
fn quotes_and_hashes_in_a_files_name_start_no_comment() {
    let site = Site::new()
        .page("C# \"intro\"", "")
        .page("it's \"F#\" too", "");
    site.build();
    let lock = site.read("nav.lock");
    site.build();
    assert!(lock.contains("C#") && site.read("nav.lock") == lock);
}
