//! The report: one HTML file that shows what the tree gains, and what would gain more.

mod advice;
mod picture;
mod spelling;
mod tagging;

use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, Result};
use crate::navigation::Layout;
use crate::navigation::changes::Change;
use crate::project::{PartPlan, Plan};
use crate::site::Id;
use crate::stats::Summary;
use crate::text::GENERATED_MARK;
use crate::text::number::{grouped, percent};

/// Each table is cut to this many rows, so that the file stays small however large the site is.
const ROWS: usize = 15;
const CHANGE_ROWS: usize = 100;

/// The whole file, with a part for each of the site's navigations.
pub fn html(plan: &Plan) -> Result<String> {
    let mut parts = Vec::new();
    for part in &plan.parts {
        parts
            .push(json!({ "heading": part.heading(), "html": part_html(part, parts.is_empty())? }));
    }
    let PartPlan {
        site,
        settings,
        stats,
        ..
    } = plan.first();
    let variables = json!({
        "mark": GENERATED_MARK,
        "title": settings.title.as_deref().unwrap_or(&site[Id::HOME].title),
        "parts": parts,
        "stats": stats.as_ref().map(|stats| stats_variables(stats, plan)),
    });
    render(include_str!("report.html"), &variables)
}

fn render(template: &str, variables: &Value) -> Result<String> {
    let context = tera::Context::from_serialize(variables);
    let html = context.and_then(|context| tera::Tera::one_off(template, &context, true));
    html.map_err(|error| Diagnostic::new(format!("the report cannot be rendered: {error}")))
}

fn stats_variables(stats: &Summary, plan: &Plan) -> Value {
    let sources = stats
        .sources
        .iter()
        .take(ROWS)
        .map(|source| format!("{}: {}", source.name, source.reading()));
    let public = stats.unmatched.iter().filter(|entry| {
        !plan
            .parts
            .iter()
            .any(|part| part.site.withheld.may_have(&entry.path))
    });
    let unmatched = public
        .take(ROWS)
        .map(|entry| json!({ "path": entry.path, "views": grouped(entry.views) }));
    json!({
        "sources": sources.collect::<Vec<_>>(),
        "views": grouped(stats.views()),
        "matched": percent(stats.matched_share()),
        "unmatched": unmatched.collect::<Vec<_>>(),
    })
}

fn part_html(part: &PartPlan, is_first: bool) -> Result<String> {
    let PartPlan {
        site,
        navigation,
        settings,
        ..
    } = part;
    let (baseline, chosen) = (navigation.baseline(), &navigation.chosen);
    // What has left the site may have been kept back, and a report is passed around.
    let may_be_named = |change: &&Change| change.id.is_some() || site.withheld.pages.is_empty();
    let changes: Vec<Value> = navigation
        .changes
        .iter()
        .filter(may_be_named)
        .take(CHANGE_ROWS)
        .map(|change| json!({ "url": change.url, "reason": change.describe(site) }))
        .collect();
    let variables = json!({
    "is_first": is_first,
    "verdict": part.verdict(),
    "cost_model": settings.cost.to_string(),
    "in_seconds": settings.cost.is_in_seconds(),
    "example_costs": [part.price(settings.cost.of(5)), part.price(settings.cost.of(20))],
    "recall": percent(settings.recall),
    "weights_are_equal": navigation.weights.are_equal,
    "has_outline": navigation.outline.is_some(),
    "bars": bars(part),
    "pictures": [picture::of(part, baseline, baseline_title(part)), picture::of(part, chosen, "Chosen tree")],
    "shifts": [shifts(part, "Pages that gained most", baseline, chosen), shifts(part, "Pages that lost most", chosen, baseline)],
    "more_changes": navigation.changes.len() - changes.len(),
    "changes": changes,
    "costly": advice::costly_categories(part, ROWS),
    "tips": advice::tips(part),
    "advice": advice::suggestions(part),
    });
    render(include_str!("part.html"), &variables)
}

fn baseline_title(part: &PartPlan) -> &'static str {
    if part.navigation.outline.is_some() {
        "Outline"
    } else {
        "Plain folders"
    }
}

/// A visit to each tree, and the lower bound.
fn bars(part: &PartPlan) -> Vec<Value> {
    let navigation = &part.navigation;
    let locked = navigation
        .previous
        .as_ref()
        .filter(|_| !navigation.changes.is_empty());
    let trees = [
        (baseline_title(part), Some(navigation.baseline())),
        ("nav.lock", locked),
        (
            if navigation.shortcuts.is_some() {
                "With shortcuts"
            } else {
                "Chosen tree"
            },
            Some(&navigation.chosen),
        ),
    ];
    let trees: Vec<(&str, &Layout)> = trees
        .into_iter()
        .filter_map(|(name, tree)| Some((name, tree?)))
        .collect();
    let longest = trees
        .iter()
        .map(|(_, tree)| tree.visit.cost)
        .fold(f64::MIN_POSITIVE, f64::max);
    let bar = |name: &str, cost: f64, tree: Option<&Layout>| {
        json!({
            "name": name,
            "cost": part.price(cost),
            "direct": tree.map(|tree| percent(tree.visit.direct_share)),
            "clicks": tree.map(|tree| format!("{:.1}", tree.mean_clicks)),
            "width": (1000.0 * cost / longest).round() / 10.0,
        })
    };
    let floor = navigation
        .shortcuts
        .is_none()
        .then(|| bar("What no tree can beat", navigation.lower_bound(), None));
    trees
        .into_iter()
        .map(|(name, tree)| bar(name, tree.visit.cost, Some(tree)))
        .chain(floor)
        .collect()
}

/// The pages whose visitors, taken together, pay most more in `dearer` than in `cheaper`.
fn shifts(part: &PartPlan, heading: &str, dearer: &Layout, cheaper: &Layout) -> Value {
    let PartPlan {
        site, navigation, ..
    } = part;
    let difference =
        |id: Id| navigation.weights.shares[id] * (dearer.visits[id].cost - cheaper.visits[id].cost);
    let mut pages: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| difference(id) > 1e-12)
        .collect();
    pages.sort_by(|&a, &b| difference(b).total_cmp(&difference(a)));
    let row = |&id: &Id| {
        json!({
            "title": site[id].title,
            "url": site[id].url,
            "share": percent(navigation.weights.shares[id]),
            "before": part.price(navigation.baseline().visits[id].cost),
            "after": part.price(navigation.chosen.visits[id].cost),
        })
    };
    json!({ "heading": heading, "count": grouped(pages.len() as u64), "rows": pages.iter().take(ROWS).map(row).collect::<Vec<_>>() })
}
