//! Other people's sites, from the folder that `REAL_SITES` names: each has `NAME/content`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;

use crate::harness::{Site, assert_has, in_repository};
use crate::rules::check_menus;
use crate::sites::{MODES, WHOLE};
use crate::suggest::check_savings;

/// The share of visits with no wrong turn that each site must reach without stats.
const LEAST_DIRECT_SHARES: [(&str, f64); 7] = [
    ("based-cooking", 0.88),
    ("hugo-docs", 0.85),
    ("major", 0.78),
    ("hux", 0.9),
    ("redux", 0.95),
    ("rustc-dev-guide", 0.95),
    ("mkdocs-material", 0.95),
];

fn sources() -> Vec<PathBuf> {
    let folder = std::env::var("REAL_SITES").unwrap();
    let sources: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.join("content").is_dir())
        .collect();
    assert!(!sources.is_empty());
    sources
}

/// Gives the pages Zipf views in a scattered order, and returns how many pages there are.
fn add_made_up_stats(site: &Site) -> usize {
    let pages = site
        .plan()
        .nodes()
        .iter()
        .filter(|node| node["source"].is_string())
        .map(|node| node["url"].as_str().unwrap().to_owned())
        .collect::<Vec<_>>();
    let rows = pages
        .iter()
        .enumerate()
        .map(|(index, url)| format!("\"{url}\",{}\n", 100_000 / (1 + index * 7919 % pages.len())));
    site.write(
        "stats.csv",
        format!("path,views\n{}", rows.collect::<String>()),
    );
    pages.len()
}

#[test]
#[ignore = "needs the sites and Python"]
fn with_whole_lists_they_keep_the_rules_and_show_their_largest_subjects() {
    for source in sources() {
        let site = Site::copy_of(&source).config(WHOLE);
        let check = || {
            site.build();
            check_menus(&site, &site.plan()).succeeds();
            if source.ends_with("major") {
                assert_has(
                    &site.menu("/").concat(),
                    &["[fedora]", "[linux]", "[security]"],
                );
            }
        };
        println!("{}", source.display());
        check();
        add_made_up_stats(&site);
        check();
    }
}

#[test]
#[ignore = "needs the sites"]
fn the_next_build_delivers_what_suggest_promises() {
    let mut suggestions = 0;
    for source in sources() {
        for mode in MODES {
            println!("{} {mode}", source.display());
            let site = Site::copy_of(&source).config(mode);
            site.build();
            site.remove("public");
            suggestions += check_savings(&site);
        }
    }
    assert!(suggestions > 0);
}

#[test]
#[ignore = "needs the sites, Python and lychee"]
fn build_whole_and_every_link_warning_is_true() {
    for source in sources() {
        let site = Site::copy_of(&source);
        let warnings = check(&site);
        let least_direct = LEAST_DIRECT_SHARES
            .iter()
            .find(|(name, _)| source.ends_with(name));
        let direct = site.plan().number("direct_share");
        assert!(
            least_direct.is_none_or(|&(_, least)| direct >= least),
            "{}: {direct}",
            source.display()
        );
        if source.ends_with("rustc-dev-guide") {
            let plan = site.plan();
            assert!(plan.number("visit_cost") <= 12.5);
            assert!(
                plan.children("/")
                    .iter()
                    .all(|url| plan.node(url)["range"] == false)
            );
        }
        let pages = add_made_up_stats(&site);
        check(&site);
        println!(
            "{}: {} pages, {} link warnings confirmed",
            source.display(),
            pages,
            confirm_with_lychee(&site, &warnings)
        );
    }
}

/// Builds and checks the site, and returns the warnings.
fn check(site: &Site) -> String {
    let run = site.run(&["-v", "--drafts"]).succeeds();
    let plan = site.plan_with(&["--drafts"]);
    let markdown = site.files("content").into_keys().filter(|path| {
        [".md", ".markdown", ".mdx"]
            .iter()
            .any(|end| path.ends_with(end))
    });
    let left_out = run
        .stdout
        .lines()
        .filter(|line| line.starts_with("  ") && line.contains(": it "))
        .count();
    assert_eq!(
        plan.nodes()
            .iter()
            .filter(|node| node["source"].is_string())
            .count()
            + left_out,
        markdown.count()
    );
    for url in plan.urls() {
        let longest = if url == "/tags/" { 900 } else { 300 };
        assert!(plan.children(url).len() <= longest, "{url}");
    }
    assert!(plan.number("visit_cost") <= plan.number("folder_visit_cost"));
    assert!(
        plan.0["outline_visit_cost"]
            .as_f64()
            .is_none_or(|outline| plan.number("visit_cost") <= outline)
    );
    site.write("plan.json", plan.0.to_string()).tool(
        "python3",
        &[
            in_repository("tests/tools/check_site.py").to_str().unwrap(),
            "plan.json",
            "public",
        ],
    );
    check_menus(site, &plan).succeeds();
    run.stderr
}

/// Each warning must name a link that lychee finds broken on the same page.
fn confirm_with_lychee(site: &Site, warnings: &str) -> usize {
    let root = site.path("public");
    let arguments = [
        "--offline",
        "--no-progress",
        "--include-fragments",
        "--include-verbatim",
        "--index-files",
        "index.html",
        "--format",
        "json",
        "--root-dir",
        root.to_str().unwrap(),
        "public/**/*.html",
    ];
    let report: Value =
        serde_json::from_slice(&site.command("lychee", &arguments).output().unwrap().stdout)
            .unwrap();
    let plan = site.plan_with(&["--drafts"]);
    let decoded = |text: &str| {
        percent_encoding::percent_decode_str(text)
            .decode_utf8_lossy()
            .into_owned()
    };
    let about_links: BTreeSet<&str> = warnings
        .lines()
        .filter(|line| line.contains("leads nowhere") || line.contains("has no anchor"))
        .collect();
    for warning in &about_links {
        let url = plan.url_of(
            warning
                .strip_prefix("warning: content/")
                .unwrap()
                .split(':')
                .next()
                .unwrap(),
        );
        let typed = decoded(warning.split('`').nth(1).unwrap().trim_end_matches('…'));
        let path = if typed.starts_with('#') {
            &typed
        } else {
            typed.split(['#', '?']).next().unwrap()
        };
        let end = path
            .trim_end_matches('/')
            .rsplit(['/', '\\'])
            .next()
            .unwrap()
            .trim_matches('.');
        let broken = report["error_map"][format!(
            "public{url}{}",
            if url.ends_with('/') { "index.html" } else { "" }
        )]
        .as_array();
        assert!(
            broken.is_some_and(|links| links
                .iter()
                .any(|link| decoded(link["url"].as_str().unwrap()).contains(end))),
            "lychee does not confirm: {warning}"
        );
    }
    about_links.len()
}
