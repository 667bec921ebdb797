//! `plan`: the tree and its changes, for people, for programs and for a pull request.

use serde::Serialize;

use crate::content::SourcePath;
use crate::project::Project;
use crate::site::{Id, Kind};
use crate::text::escape;
use crate::text::number::percent;
use crate::url::Url;

/// A pull request's body may have 65,536 characters.
const MARKDOWN_BYTES: usize = 50_000;

/// The verdict, the indented tree, and then each change.
pub fn text(project: &Project) -> Vec<String> {
    let Project { site, navigation, .. } = project;
    let (tree, labels) = (&navigation.chosen, navigation.chosen.labels(site));
    let line = |&id: &Id| {
        format!("{}{}  {}  {}", "  ".repeat(tree.clicks[id]), labels[id], site[id].url, percent(tree.traffic[id]))
    };
    let mut lines = [project.verdict(), vec![String::new()], tree.order.iter().map(line).collect()].concat();
    if !navigation.changes.is_empty() {
        lines.extend([String::new(), "Changes against nav.lock:".into()]);
        lines.extend(navigation.changes.iter().map(|change| format!("  {}  {}", change.url, change.describe(site))));
    }
    lines.push(String::new());
    lines
}

pub fn markdown(project: &Project) -> Vec<String> {
    let Project { site, navigation, .. } = project;
    let state = project.lock_line().unwrap_or_else(|| "There is no nav.lock yet, so the whole tree is new.".into());
    let mut lines = vec!["## Navigation plan".to_owned(), String::new()];
    for paragraph in [project.verdict().join(" "), state].into_iter().chain(project.visitor_line()) {
        lines.extend([escape::markdown(&paragraph), String::new()]);
    }
    if !navigation.changes.is_empty() {
        lines.extend(["| Page | Visits | Was under | Change |".to_owned(), "|---|--:|---|---|".to_owned()]);
        let mut bytes = 0;
        for (shown, change) in navigation.changes.iter().enumerate() {
            if bytes > MARKDOWN_BYTES {
                lines.push(format!("| and {} more | | | |", navigation.changes.len() - shown));
                break;
            }
            let page =
                change.id.map_or_else(|| change.url.clone(), |id| format!("{} ({})", site[id].title, change.url));
            let visits = change.id.map(|id| percent(navigation.chosen.traffic[id])).unwrap_or_default();
            let cells = [page, visits, change.from.clone().unwrap_or_default(), change.describe(site)]
                .map(|cell| escape::markdown(&cell));
            let row = format!("| {} |", cells.join(" | "));
            bytes += row.len();
            lines.push(row);
        }
        lines.push(String::new());
    }
    let findings = project.stats_lines().into_iter().chain(project.misleading_links());
    lines.extend(findings.map(|line| format!("- {}", escape::markdown(&line))));
    lines.push(format!("- Costs come from the model `{}`; they are not measured.", project.settings.cost));
    lines
}

#[derive(Serialize)]
struct Plan<'p> {
    version: u32,
    cost_model: String,
    visit_cost: f64,
    direct_share: f64,
    folder_visit_cost: f64,
    cost: f64,
    lower_bound: f64,
    optimal: bool,
    folder_cost: f64,
    outline_cost: Option<f64>,
    outline_visit_cost: Option<f64>,
    /// The cost of the lock's tree, fitted to today's content.
    previous_cost: Option<f64>,
    previous_visit_cost: Option<f64>,
    misleading_share: f64,
    root: &'p Url,
    changes: Vec<PlanChange<'p>>,
    nodes: Vec<PlanNode<'p>>,
}

#[derive(Serialize)]
struct PlanChange<'p> {
    url: &'p str,
    from: Option<&'p str>,
    to: Option<&'p Url>,
    reason: String,
}

#[derive(Serialize)]
struct PlanNode<'p> {
    url: &'p Url,
    kind: Kind,
    range: bool,
    title: &'p str,
    source: Option<&'p SourcePath>,
    views: u64,
    weight: f64,
    parents: Vec<&'p Url>,
    parent: Option<&'p Url>,
    children: Vec<&'p Url>,
}

pub fn json(project: &Project) -> Vec<u8> {
    let Project { site, navigation, settings, .. } = project;
    let (tree, url) = (&navigation.chosen, |&id: &Id| &site[id].url);
    let nodes = site.nodes.iter().map(|(id, node)| PlanNode {
        url: &node.url,
        kind: node.kind,
        range: node.range.is_some(),
        title: &node.title,
        source: node.source(),
        views: navigation.weights.views[id],
        weight: navigation.weights.shares[id],
        parents: node.parents_from_disk().iter().map(url).collect(),
        parent: tree.parents[id].as_ref().map(url),
        children: tree.children[id].iter().map(url).collect(),
    });
    let changes = navigation.changes.iter().map(|change| PlanChange {
        url: &change.url,
        from: change.from.as_deref(),
        to: change.to.as_ref().map(url),
        reason: change.describe(site),
    });
    let plan = Plan {
        version: 1,
        cost_model: settings.cost.to_string(),
        visit_cost: tree.visit.cost,
        direct_share: tree.visit.direct_share,
        folder_visit_cost: navigation.folders.visit.cost,
        cost: tree.cost,
        lower_bound: navigation.lower_bound(),
        optimal: navigation.is_proven_least(tree.cost),
        folder_cost: navigation.folders.cost,
        outline_cost: navigation.outline.as_ref().map(|outline| outline.cost),
        outline_visit_cost: navigation.outline.as_ref().map(|outline| outline.visit.cost),
        previous_cost: navigation.previous.as_ref().map(|previous| previous.cost),
        previous_visit_cost: navigation.previous.as_ref().map(|previous| previous.visit.cost),
        misleading_share: navigation.misleading_share,
        root: url(&Id::HOME),
        changes: changes.collect(),
        nodes: nodes.collect(),
    };
    let mut json = serde_json::to_vec_pretty(&plan).unwrap_or_default();
    json.push(b'\n');
    json
}
