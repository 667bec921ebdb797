//! `layout = "shortcuts"`: which pages are offered, and how the lock holds them.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::harness::{Site, assert_has, assert_lacks};
use crate::protocol::{ask, outlined, send, titles};

fn offered(site: &Site, flags: &[&str], request: &Value) -> Vec<String> {
    titles(&ask(site, flags, request)["navigations"][0]["shortcuts"]["children"])
}

fn with_views<'s>(site: &'s Site, views: &[(&str, u32)]) -> &'s Site {
    let rows: String = views
        .iter()
        .map(|(page, count)| format!("/{page}/,{count}\n"))
        .collect();
    site.write("stats.csv", format!("path,views\n{rows}"))
}

/// Gives each page of [`outlined`] 20 views, unless it is one of the `popular`.
fn with_popular<'s>(site: &'s Site, pages: usize, popular: &[(&str, u32)]) -> &'s Site {
    let all: Vec<String> = (0..2 * pages)
        .map(|index| format!("s{}/p{}", index / pages, index % pages))
        .collect();
    let mut views: BTreeMap<&str, u32> = all.iter().map(|page| (page.as_str(), 20)).collect();
    views.extend(popular.iter().copied());
    with_views(site, &Vec::from_iter(views))
}

/// Prices every set of much-visited pages from the definition, with the default cost. Each page
/// has either a few views or so many that it surely leads, and most of a section's pages have few.
#[test]
fn no_other_set_of_shortcuts_costs_less() {
    let toll = |links: usize| 3.0 + 0.1 * links as f64;
    let mut with_some = 0;
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let sizes: Vec<usize> = (0..3).map(|_| random.usize(2..=4)).collect();
        let mut request = outlined(3, 4);
        request["config"] = json!({"prior": 0});
        let (mut rows, mut pages) = (String::from("path,views\n"), Vec::new());
        for (section, &size) in sizes.iter().enumerate() {
            request["outlines"][0]["items"][section + 1]["children"]
                .as_array_mut()
                .unwrap()
                .truncate(size);
            for page in 0..size {
                let is_popular = page < size / 2 && random.u8(..4) > 0;
                let views = if is_popular {
                    200 + random.u32(0..12).pow(3)
                } else {
                    random.u32(1..20)
                };
                rows += &format!("/s{section}/p{page}/,{views}\n");
                pages.push((f64::from(views), toll(size)));
            }
        }
        let total: f64 = pages.iter().map(|page| page.0).sum();
        let price = |set: u32| {
            let top = toll(
                5 + if set == 0 {
                    0
                } else {
                    1 + set.count_ones() as usize
                },
            );
            let rest = pages
                .iter()
                .enumerate()
                .filter(|(index, _)| set >> index & 1 == 0);
            top + rest
                .map(|(_, (views, below))| views / total * below)
                .sum::<f64>()
        };
        let is_fair = |set: &u32| {
            (0..pages.len())
                .all(|index| set >> index & 1 == 0 || pages[index].0 * pages.len() as f64 > total)
        };
        let least = (0..1 << pages.len())
            .filter(is_fair)
            .filter(|set| set.count_ones() <= 5)
            .map(price)
            .fold(f64::INFINITY, f64::min);
        let reply = ask(&Site::new().file("stats.csv", rows), &[], &request);
        let cost = |key: &str| reply["navigations"][0][key].as_f64().unwrap();
        assert!(
            (cost("cost") - least).abs() < 1e-9 && (cost("baseline_cost") - price(0)).abs() < 1e-9,
            "seed {seed}: {reply}"
        );
        with_some += usize::from(least < price(0));
    }
    assert!(with_some > 20, "{with_some}");
}

#[test]
fn there_are_none_without_stats_or_with_a_lead_that_may_be_chance() {
    let (site, request) = (Site::new(), outlined(1, 3));
    assert!(offered(&site, &[], &request).is_empty());
    assert!(
        offered(
            with_views(&site, &[("s0/p0", 50), ("s0/p1", 50), ("s0/p2", 50)]),
            &[],
            &request
        )
        .is_empty()
    );
    let with_lead = |views| with_views(&site, &[("s0/p0", 2), ("s0/p1", views), ("s0/p2", 2)]);
    assert!(offered(with_lead(9), &[], &request).is_empty());
    assert_eq!(offered(with_lead(50), &[], &request), ["S0: P1"]);
}

#[test]
fn they_are_few_and_in_the_outlines_order() {
    let (site, mut request) = (Site::new(), outlined(2, 40));
    let pages: Vec<String> = (0..10).map(|page| format!("s1/p{page}")).collect();
    with_popular(
        &site,
        40,
        &pages
            .iter()
            .zip((1000..).step_by(100))
            .map(|(page, views)| (page.as_str(), views))
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        offered(&site, &[], &request),
        (5..10)
            .map(|page| format!("S1: P{page}"))
            .collect::<Vec<_>>()
    );
    request["config"] = json!({"max_links": 6});
    assert_eq!(offered(&site, &[], &request), ["S1: P8", "S1: P9"]);
}

#[test]
fn a_pin_makes_one_and_stay_or_hidden_forbids_it() {
    let (site, mut request) = (Site::new(), outlined(2, 6));
    for (page, control) in [(1, "pin"), (2, "stay"), (3, "hidden")] {
        request["pages"][page]["front_matter"] = json!({"nav": control});
    }
    with_views(&site, &[("s0/p1", 900), ("s0/p2", 900), ("s1/p0", 900)]);
    assert_eq!(offered(&site, &[], &request), ["S0: P0", "S1: P0"]);
    assert_eq!(
        titles(&ask(&site, &[], &request)["navigations"][0]["tree"]).len(),
        16
    );
}

#[test]
fn the_lock_holds_them_until_a_change_is_worth_it() {
    let (site, request) = (Site::new(), outlined(2, 20));
    let with_rival = |views| with_popular(&site, 20, &[("s0/p0", 2000), ("s0/p1", views)]);
    assert_eq!(offered(with_rival(20), &[], &request), ["S0: P0"]);
    assert_eq!(offered(with_rival(110), &[], &request), ["S0: P0"]);
    assert_eq!(
        offered(&site, &["--fresh", "--dry-run"], &request),
        ["S0: P0", "S0: P1"]
    );
    assert_eq!(
        offered(with_rival(900), &["--locked"], &outlined(2, 21)),
        ["S0: P0"]
    );
    assert_eq!(
        offered(&site, &["--plan", "plan.md"], &request),
        ["S0: P0", "S0: P1"]
    );
    assert_has(&site.read("plan.md"), &["/s0/p1/", "now a shortcut"]);
    send(&site, &["--locked"], &outlined(2, 1)).fails(&["/s0/p1/ can no longer be a shortcut"]);
}

#[test]
fn a_locked_tree_stays_a_tree_and_an_unlocked_one_says_how_to() {
    let (site, mut request) = (Site::new(), outlined(2, 6));
    request["config"] = json!({"layout": "tree"});
    let tree = ask(with_views(&site, &[("s0/p1", 900)]), &[], &request);
    assert_eq!(
        ask(&site, &["--locked"], &outlined(2, 6))["navigations"],
        tree["navigations"]
    );
    assert_has(
        &ask(&site, &[], &outlined(2, 6))["summary"].to_string(),
        &["set layout = \\\"tree\\\""],
    );
    send(&site, &["--locked"], &request).fails(&["it has layout = \"shortcuts\""]);
}

#[test]
fn plan_explain_and_report_show_them_and_a_build_has_none() {
    let site = Site::grid(3, 8).config("layout = \"shortcuts\"");
    assert_eq!(site.plan().0["shortcuts"][0], "/s0/p0/");
    site.run(&["plan"]).succeeds().says(&[
        "The folders stay as they are",
        "Most visited\n  Page 0  /s0/p0/",
    ]);
    site.run(&["explain", "/s0/p0/"])
        .succeeds()
        .says(&["also a shortcut"]);
    site.run(&["explain", "/s2/p7/"])
        .succeeds()
        .says(&["no shortcut"]);
    assert_lacks(
        &site
            .run(&["report", "-o", "-"])
            .succeeds()
            .says(&["With shortcuts"])
            .stdout,
        &["What no tree can beat"],
    );
    site.run(&[]).fails(&["for exports and plugins"]);
}

#[test]
fn a_long_list_that_the_outline_omits_is_cut_into_groups() {
    let mut site = Site::new()
        .page("guide", "title: Guide")
        .page("install", "title: Install\nparent: Guide");
    for number in 0..60 {
        site = site.page(
            &format!("posts/p{number}"),
            &format!("date: {}-01-01", 2020 + number % 4),
        );
    }
    let plan = site.config("generator = \"jekyll\"").plan();
    assert_eq!(
        (
            plan.0["layout"].as_str(),
            plan.parent("/install/"),
            plan.widest()
        ),
        (Some("shortcuts"), Some("/guide/"), 15)
    );
}

#[test]
fn a_label_has_one_step_of_context_where_it_needs_it_and_the_first_page_is_none() {
    let labels = [
        "First",
        "Step 2",
        "Changing the colors",
        "Admonitions",
        "Overview",
        "Overview",
    ];
    let parents = [
        "Start",
        "Tutorial",
        "Setup",
        "A very long name for one section",
        "API",
        "CLI",
    ];
    let page = |index: usize| json!({"source": format!("{index}.md"), "url": format!("/{index}/")});
    let item = |index: usize| {
        let inner = json!({"label": parents[index], "children": [{"label": labels[index], "source": format!("{index}.md")}]});
        json!({"label": format!("Part {index}"), "children": [inner]})
    };
    // The pages at the top have few views, so that the others stand out.
    let quiet = (6..14).map(|index| json!({"source": format!("{index}.md")}));
    let items: Vec<Value> = (0..6).map(item).chain(quiet).collect();
    let request = json!({"version": 1, "pages": (0..14).map(page).collect::<Vec<_>>(), "outlines": [{"items": items}]});
    let site = Site::new();
    with_views(
        &site,
        &[
            ("0", 9000),
            ("1", 3000),
            ("2", 3000),
            ("3", 3000),
            ("4", 3000),
            ("6", 10),
        ],
    );
    assert_eq!(
        offered(&site, &[], &request),
        [
            "Tutorial: Step 2",
            "Changing the colors",
            "Admonitions",
            "API: Overview"
        ]
    );
}

#[test]
fn outline_false_also_turns_off_parents_in_front_matter() {
    let site = Site::new()
        .page("guide", "title: Guide")
        .page("install", "parent: Guide")
        .config("outline = false");
    assert_eq!(site.plan().parents("/install/"), ["/"]);
}
