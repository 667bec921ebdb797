//! What a regeneration moves once new stats have started one.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::harness::{Plan, Site};

const PAGES: usize = 300;
const VISITORS: [&str; 2] = ["fallible", "ideal"];

/// Views by the page's URL.
type Views = BTreeMap<String, f64>;

/// A site of nested folders and tags, whose lock was chosen with the views that come with it.
fn locked_site(visitor: &str, rng: &mut Rng) -> (Site, Views) {
    let mut site = Site::new().config(&format!("visitor = \"{visitor}\"\neffort = \"quick\""));
    let mut views = Views::new();
    for index in 0..PAGES {
        let path = format!("s{}/t{}/p{index}", rng.u8(..5), rng.u8(..6));
        site = site.page(&path, &format!("tags: [tag{}]", rng.u8(..12)));
        views.insert(format!("/{path}/"), 0.0);
    }
    let views = reshuffled(&views, rng);
    write_stats(&site, &views);
    write_lock(&site);
    (site, views)
}

/// Zipf's views for the same pages, in a random order.
fn reshuffled(views: &Views, rng: &mut Rng) -> Views {
    let mut urls: Vec<String> = views.keys().cloned().collect();
    rng.shuffle(&mut urls);
    let counts = (1..).map(|rank| 100_000.0 / f64::from(rank));
    urls.into_iter().zip(counts).collect()
}

fn write_stats(site: &Site, views: &Views) {
    let mut table = String::from("path,views\n");
    for (url, count) in views {
        table += &format!("{url},{count:.0}\n");
    }
    site.write("stats.csv", table);
}

fn write_lock(site: &Site) {
    site.run(&["export", "--to", "json"]).succeeds();
}

/// The nodes whose parent differs, steps that open or close included.
fn moves(before: &Plan, after: &Plan) -> usize {
    let (before, after) = (before.tree(), after.tree());
    let urls: BTreeSet<&String> = before.keys().chain(after.keys()).collect();
    urls.into_iter()
        .filter(|&url| before.get(url) != after.get(url))
        .count()
}

fn cost(plan: &Plan, visitor: &str) -> f64 {
    plan.number(if visitor == "ideal" {
        "cost"
    } else {
        "visit_cost"
    })
}

#[test]
fn a_page_that_takes_a_quarter_of_the_traffic_moves_few_nodes() {
    let mut rng = Rng::with_seed(1);
    for visitor in VISITORS {
        let (site, views) = locked_site(visitor, &mut rng);
        let before = site.plan();
        let quarter = views.values().sum::<f64>() / 3.0;
        for _ in 0..5 {
            let url = rng.choice(views.keys()).unwrap();
            let mut surged = views.clone();
            surged.insert(url.clone(), quarter);
            write_stats(&site, &surged);
            let after = site.plan();
            assert_eq!(after.parent(url), Some("/"), "{visitor}: {url}");
            assert!(moves(&before, &after) <= 30, "{visitor}: {url}");
        }
    }
}

#[test]
fn wholly_new_stats_get_near_the_fresh_tree_and_the_next_week_moves_nothing() {
    let mut rng = Rng::with_seed(2);
    for visitor in VISITORS {
        let (site, views) = locked_site(visitor, &mut rng);
        let before = site.plan();
        let mut views = reshuffled(&views, &mut rng);
        write_stats(&site, &views);
        let (after, fresh) = (site.plan(), site.plan_with(&["--fresh"]));
        assert!(
            cost(&after, visitor) <= 1.03 * cost(&fresh, visitor),
            "{visitor}"
        );
        assert!(moves(&before, &after) < moves(&before, &fresh), "{visitor}");

        write_lock(&site);
        for count in views.values_mut() {
            *count *= 0.95 + 0.1 * rng.f64();
        }
        write_stats(&site, &views);
        assert_eq!(moves(&after, &site.plan()), 0, "{visitor}");
    }
}

#[test]
fn a_tree_that_the_moves_cannot_reach_is_not_taken_whole() {
    // The rules leave the fallible visitor so few trees that the moves reach the fresh one.
    let (site, _) = locked_site("ideal", &mut Rng::with_seed(3));
    let before = site.plan();
    // Under this cost the fresh tree has another shape, and with no `min_gain` only its cost meets the goal.
    let site =
        site.config("visitor = \"ideal\"\neffort = \"quick\"\nmin_gain = 0\ncost = \"linear\"");
    let (after, fresh) = (site.plan(), site.plan_with(&["--fresh"]));
    assert!(after.number("cost") < after.number("previous_cost"));
    assert!(moves(&before, &after) < moves(&before, &fresh));
}
