//! Choosing the tree for a visitor who can take wrong turns, and saying what it costs them.

use serde_json::{Value, json};

use crate::harness::{Site, assert_has, assert_lacks};

/// Each recipe has a dish and an ingredient, and there are too many for one list.
fn recipes() -> Site {
    (0..160).fold(Site::new().config("latest = 0"), |site, index| {
        let tags = format!("dish{}, with{}", index % 8, index % 13);
        site.page(
            &format!("recipes/r{index}"),
            &format!("date: {}-1-1\ntags: [{tags}]", 2015 + index % 9),
        )
    })
}

/// The posts are too many for one page, even with headings.
fn archive() -> Site {
    (0..320).fold(Site::new().page("about", ""), |site, index| {
        site.page(
            &format!("posts/p{index}"),
            &format!("date: {}-{}-1", 2015 + index % 8, 1 + index / 8 % 12),
        )
    })
}

#[test]
fn by_default_wrong_turns_count() {
    let site = recipes();
    let (fallible, ideal) = (
        site.check_navigation(""),
        site.plan_with(&["--visitor", "ideal", "--fresh"]),
    );
    assert!(fallible.number("visit_cost") < 0.9 * ideal.number("visit_cost"));
    assert!(fallible.number("direct_share") > 0.9 && ideal.number("direct_share") < 0.7);
    assert!(
        ideal.number("cost") < fallible.number("cost"),
        "`cost` is the paper's for both"
    );
    assert!(fallible.number("lower_bound") <= ideal.number("cost"));
    assert_eq!(
        fallible.number("folder_visit_cost"),
        fallible.number("folder_cost")
    );
}

#[test]
fn a_range_hangs_only_under_its_owner_under_every_cost() {
    // The latest posts are on the home page whatever they cost, and the plain folders lack them.
    let site = archive().config("latest = 0");
    assert!(
        site.plan_with(&["--visitor", "ideal"])
            .ranges_in_tree()
            .len()
            > 3
    );
    for cost in [
        "affine:3,0.1",
        "hick:1,0.5",
        "table:1,2,4",
        "linear",
        "log",
        "ceil-log",
        "exp",
        "constant",
    ] {
        let plan = site.plan_with(&["--cost", cost, "--effort", "quick"]);
        assert!(
            plan.ranges_in_tree()
                .iter()
                .all(|range| plan.parent(range).unwrap().starts_with("/posts/")),
            "{cost}"
        );
        assert!(
            plan.number("visit_cost") <= plan.number("folder_visit_cost"),
            "{cost}"
        );
    }
}

#[test]
fn more_topics_does_not_stand_in_for_a_single_tag() {
    for topics in 2..6 {
        let site = (0..60 * topics).fold(Site::new(), |site, index| {
            site.page(
                &format!("p{index}"),
                &format!("tags: [t{}]", index % topics),
            )
        });
        let plan = site.plan();
        let links: Vec<_> = plan
            .children("/")
            .into_iter()
            .filter(|url| url.starts_with("/tags/"))
            .collect();
        assert!(
            links.len() == topics && !links.contains(&"/tags/"),
            "{links:?}"
        );
    }
}

#[test]
fn recall_says_how_well_ranges_serve() {
    let site = archive();
    let with = |recall: &str| {
        site.write("css-build.toml", format!("recall = {recall}"))
            .plan()
    };
    let (none, half, all) = (with("0"), with("\"50%\""), with("1"));
    assert!(
        none.number("visit_cost") > half.number("visit_cost")
            && half.number("visit_cost") > all.number("visit_cost")
    );
    assert!(all.number("direct_share") > 0.999 && !all.ranges_in_tree().is_empty());
    site.write("css-build.toml", "recall = 1.5")
        .run(&[])
        .fails(&["css-build.toml:1"]);
    site.write("css-build.toml", "visitor = \"perfect\"")
        .run(&[])
        .fails(&["css-build.toml:1", "fallible", "ideal"]);
}

#[test]
fn a_folder_named_for_a_date_is_a_range_unless_it_is_pinned_away() {
    let site = Site::new()
        .page("log/2019/03/a", "")
        .page("log/2020/index", "nav: pin")
        .page("log/2020/b", "")
        .page("iso/9001/c", "");
    let plan = site.check_navigation("");
    let ranges: Vec<_> = plan
        .urls()
        .into_iter()
        .filter(|url| plan.node(url)["range"] == true)
        .collect();
    assert_eq!(ranges, ["/log/2019/", "/log/2019/03/"]);
    assert_eq!(plan.parent("/log/2020/"), Some("/"));
}

#[test]
fn a_cap_on_links_is_kept_with_ranges_under_their_owners() {
    for site in [recipes(), archive()] {
        let plan = site.config("max_links = 8\nsee_all = true").plan();
        assert!(plan.widest() <= 8 && !plan.ranges_in_tree().is_empty());
        for range in plan.ranges_in_tree() {
            let owner = range.split("by-").next().unwrap();
            assert!(plan.parent(range).unwrap().starts_with(owner), "{range}");
        }
    }
}

#[test]
fn under_a_cap_no_group_has_a_single_link() {
    let plan = Site::example()
        .config("max_links = 5")
        .plan_with(&["--fresh"]);
    assert!(!plan.ranges_in_tree().is_empty());
    assert!(
        plan.ranges_in_tree()
            .iter()
            .all(|range| plan.children(range).len() > 1)
    );
}

#[test]
fn of_pages_with_equal_views_the_first_in_the_authors_order_are_lifted() {
    let site = Site::new().pages(80, |index| {
        let folder = if index < 40 { "a" } else { "b" };
        let views = if index < 14 { 1000 } else { 10 };
        (
            format!("{folder}/p{index}"),
            format!("weight: {}\nviews: {views}", 100 - index),
        )
    });
    let plan = site.plan();
    let stays: Vec<bool> = (0..14)
        .rev()
        .map(|index| plan.parent(&format!("/a/p{index}/")) == Some("/a/"))
        .collect();
    assert!(stays.is_sorted() && !stays[0] && stays[13], "{stays:?}");
}

#[test]
fn every_summary_leads_with_the_visit_and_claims_only_what_is_proven() {
    let site = recipes();
    let plan = site.plan();
    let lead = format!(
        "takes an expected {:.1} s, against {:.1} s in the plain folders",
        plan.number("visit_cost"),
        plan.number("folder_visit_cost")
    );
    site.run(&["report"]).succeeds();
    let printed = [
        &[][..],
        &["plan"],
        &["plan", "--format", "markdown"],
        &["explain", "/recipes/r1/"],
    ];
    let texts = printed.map(|arguments| site.run(arguments).succeeds().stdout);
    for text in texts.iter().chain([&site.read("css-build-report.html")]) {
        assert_has(text, &[&lead, "s own count", "take no wrong turn"]);
        assert_lacks(text, &["proven to be within", "proven optimal"]);
    }
    assert_has(&texts[0], &["no forecast for people", "No tree can beat"]);
    site.run(&["--visitor", "ideal"]).succeeds().says(&[
        "take no wrong turn",
        "always knows the way",
        "proven",
    ]);
}

#[test]
fn explain_names_the_links_that_mislead() {
    let site = Site::new()
        .page("a", "tags: [beef]")
        .page("b", "tags: [beef, soup]")
        .page("c", "tags: [soup]");
    site.build_tree(&[
        ("/", &["/tags/beef/", "/tags/soup/"]),
        ("/tags/beef/", &["/a/"]),
        ("/tags/soup/", &["/b/", "/c/"]),
    ]);
    // Half of the time: 3.1 s to read "beef", and 3.1 s to come back.
    let parts = [
        "By the model's own count, 50% of its visits take no wrong turn",
        "Wrong turns add 3.10 s",
        "lead to it: beef",
    ];
    site.run(&["explain", "/b/", "--locked"])
        .succeeds()
        .says(&parts);
}

#[test]
fn solve_is_ideal_unless_asked() {
    let leaves = (0..12)
        .map(|leaf| json!({"id": format!("p{leaf}"), "parents": [format!("y{}", leaf % 2)]}));
    let categories = [
        json!({"id": "r"}),
        json!({"id": "posts", "parents": ["r"]}),
        json!({"id": "y0", "parents": ["posts"], "range": true}),
        json!({"id": "y1", "parents": ["posts"], "range": true}),
    ];
    let site = Site::new().file(
        "in.json",
        json!({"root": "r", "nodes": leaves.chain(categories).collect::<Vec<_>>()}).to_string(),
    );
    let solve = |more: &[&str]| -> Value {
        serde_json::from_str(
            &site
                .run(&[&["solve", "in.json", "--cost", "linear"], more].concat())
                .succeeds()
                .stdout,
        )
        .unwrap()
    };
    let ideal = solve(&[]);
    assert!(ideal["parent"]["y0"] == "r" && ideal.get("visit_cost").is_none());
    for algorithm in ["auto", "exact", "splitter", "flat", "folders"] {
        let answer = solve(&["--visitor", "fallible", "--algorithm", algorithm]);
        assert!(
            answer["parent"]["y0"] != "r"
                && answer["visit_cost"].as_f64() >= answer["cost"].as_f64(),
            "{answer}"
        );
        assert!(
            answer["lower_bound"].as_f64() <= ideal["cost"].as_f64(),
            "{answer}"
        );
    }
    // A quarter of the visitors try the wrong year first, at 6 to read it and 1 to come back.
    let folders = solve(&["--visitor", "fallible", "--algorithm", "folders"]);
    assert!(
        (folders["visit_cost"].as_f64().unwrap() - (1.0 + 2.0 + 6.0 + 7.0 / 4.0)).abs() < 1e-9,
        "{folders}"
    );
    assert!(
        (folders["direct_share"].as_f64().unwrap() - 0.75).abs() < 1e-9,
        "{folders}"
    );
    site.run(&[
        "solve",
        "in.json",
        "--visitor",
        "fallible",
        "--algorithm",
        "unconstrained",
    ])
    .fails(&["--visitor ideal"]);
}
