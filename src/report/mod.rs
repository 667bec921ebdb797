//! The report: one HTML file that shows what the tree gains, and what would gain more.

mod advice;
mod picture;

use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, Result};
use crate::navigation::Layout;
use crate::output::single::MARK;
use crate::project::Project;
use crate::site::Id;
use crate::text::number::{grouped, percent};

/// Each table is cut to this many rows, so that the file stays small however large the site is.
const ROWS: usize = 15;
const CHANGE_ROWS: usize = 100;

pub fn html(project: &Project) -> Result<String> {
    let Project { site, navigation, settings, stats, .. } = project;
    let (folders, chosen) = (&navigation.folders, &navigation.chosen);
    let longest = folders.cost.max(chosen.cost).max(f64::MIN_POSITIVE);
    let bar = |name: &str, cost: f64, clicks: Option<f64>| json!({ "name": name, "cost": project.price(cost), "clicks": clicks.map(|clicks| format!("{clicks:.1}")), "width": (1000.0 * cost / longest).round() / 10.0 });
    let mut bars = vec![bar("Plain folders", folders.cost, Some(folders.mean_clicks))];
    bars.extend(
        navigation
            .previous
            .iter()
            .filter(|_| !navigation.changes.is_empty())
            .map(|old| bar("nav.lock", old.cost, Some(old.mean_clicks))),
    );
    bars.extend([
        bar("Chosen tree", chosen.cost, Some(chosen.mean_clicks)),
        bar("Lower bound", navigation.lower_bound(), None),
    ]);
    let changes = navigation
        .changes
        .iter()
        .take(CHANGE_ROWS)
        .map(|change| json!({ "url": change.url, "reason": change.describe(site) }));
    let variables = json!({
        "mark": MARK,
        "title": settings.title.as_deref().unwrap_or(&site[Id::HOME].title),
        "verdict": project.verdict(),
        "cost_model": settings.cost.to_string(),
        "in_seconds": settings.cost.is_in_seconds(),
        "example_costs": [project.price(settings.cost.of(5)), project.price(settings.cost.of(20))],
        "weights_are_equal": navigation.weights.are_equal,
        "bars": bars,
        "pictures": [picture::of(project, folders, "Plain folders"), picture::of(project, chosen, "Chosen tree")],
        "shifts": [shifts(project, "Pages that gained most", folders, chosen), shifts(project, "Pages that lost most", chosen, folders)],
        "changes": changes.collect::<Vec<_>>(),
        "more_changes": navigation.changes.len().saturating_sub(CHANGE_ROWS),
        "costly": advice::costly_categories(project, ROWS),
        "advice": advice::suggestions(project),
        "stats": stats.as_ref().map(|stats| json!({
            "sources": stats.sources.iter().take(ROWS).map(|source| format!("{}: {}", source.name, source.reading)).collect::<Vec<_>>(),
            "views": grouped(stats.views),
            "matched": percent(stats.matched_share()),
            "unmatched": stats.unmatched.iter().take(ROWS).map(|(path, views)| json!({ "path": path, "views": grouped(*views) })).collect::<Vec<_>>(),
        })),
    });
    let render = || tera::Tera::one_off(include_str!("report.html"), &tera::Context::from_serialize(&variables)?, true);
    render().map_err(|error| Diagnostic::new(format!("the report cannot be rendered: {error}")))
}

/// The pages whose visitors, taken together, pay most more in `dearer` than in `cheaper`.
fn shifts(project: &Project, heading: &str, dearer: &Layout, cheaper: &Layout) -> Value {
    let Project { site, navigation, .. } = project;
    let difference = |id: Id| navigation.weights.shares[id] * (dearer.path_costs[id] - cheaper.path_costs[id]);
    let mut pages: Vec<Id> = site.nodes.ids().filter(|&id| difference(id) > 1e-12).collect();
    pages.sort_by(|&a, &b| difference(b).total_cmp(&difference(a)));
    let row = |&id: &Id| {
        json!({
            "title": site[id].title,
            "url": site[id].url,
            "share": percent(navigation.weights.shares[id]),
            "before": project.price(navigation.folders.path_costs[id]),
            "after": project.price(navigation.chosen.path_costs[id]),
        })
    };
    json!({ "heading": heading, "count": grouped(pages.len() as u64), "rows": pages.iter().take(ROWS).map(row).collect::<Vec<_>>() })
}
