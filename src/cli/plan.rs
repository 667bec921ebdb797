//! `plan`: the tree and its changes, for people, for programs and for a pull request.

use serde::Serialize;

use super::findings;
use crate::config::Arrangement;
use crate::content::SourcePath;
use crate::project::{PartPlan, Plan};
use crate::site::{Id, Kind};
use crate::text::escape;
use crate::text::number::percent;
use crate::url::Url;

/// A pull request's body may have 65,536 characters.
const MARKDOWN_BYTES: usize = 50_000;

pub fn text(plan: &Plan, is_verbose: bool) -> Vec<String> {
    if let [only] = &plan.parts[..] {
        return [
            text_of(&only),
            findings::of_part(&only, is_verbose),
            plan.notes.clone(),
        ]
        .concat();
    }
    let mut lines = Vec::new();
    for part in &plan.parts {
        lines.push(format!("{}:", part.heading()));
        lines.extend(text_of(part));
        lines.extend(
            [
                findings::of_pages(part, is_verbose),
                findings::of_navigation(part),
            ]
            .concat(),
        );
        lines.push(String::new());
    }
    [lines, plan.first().stats_lines(), plan.notes.clone()].concat()
}

/// The verdict, the indented tree, and then each change.
fn text_of(part: &PartPlan) -> Vec<String> {
    let PartPlan {
        site, navigation, ..
    } = part;
    let (tree, labels) = (&navigation.chosen, navigation.chosen.labels(site));
    let line = |&id: &Id| {
        format!(
            "{}{}  {}  {}",
            "  ".repeat(tree.path_to(id).len()),
            labels[id],
            site[id].url,
            percent(tree.traffic[id])
        )
    };
    let mut lines = [
        part.verdict(),
        vec![String::new()],
        tree.order.iter().map(line).collect(),
    ]
    .concat();
    if let Some(pages) = navigation
        .shortcuts
        .as_ref()
        .filter(|pages| !pages.is_empty())
    {
        lines.extend([
            String::new(),
            site.language.words.text("most_visited").into(),
        ]);
        let line = |&id: &Id| {
            format!(
                "  {}  {}  {}",
                site[id].name(),
                site[id].url,
                percent(navigation.weights.shares[id])
            )
        };
        lines.extend(pages.iter().map(line));
    }
    if !navigation.changes.is_empty() {
        lines.extend([String::new(), "Changes against nav.lock:".into()]);
        lines.extend(
            navigation
                .changes
                .iter()
                .map(|change| format!("  {}  {}", change.url, change.describe(site))),
        );
    }
    lines.push(String::new());
    lines
}

pub fn markdown(plan: &Plan) -> Vec<String> {
    let mut lines = Vec::new();
    for part in &plan.parts {
        let of_several =
            (plan.parts.len() > 1).then(|| format!(": {}", escape::markdown(&part.heading())));
        lines.extend([
            format!("## Navigation plan{}", of_several.unwrap_or_default()),
            String::new(),
        ]);
        lines.extend(markdown_of(part, MARKDOWN_BYTES / plan.parts.len()));
    }
    let part = plan.first();
    let misleading = plan.parts.iter().flat_map(|part| {
        part.misleading_links()
            .into_iter()
            .chain(part.fresh_line())
            .chain(part.rename_lines())
    });
    let findings = part
        .stats_lines()
        .into_iter()
        .chain(misleading)
        .chain(plan.notes.iter().cloned());
    lines.extend(findings.map(|line| format!("- {}", escape::markdown(&line))));
    lines.push(format!(
        "- Costs come from the model `{}`; they are not measured.",
        part.settings.cost
    ));
    lines
}

/// The table of changes ends after about `room` bytes.
fn markdown_of(part: &PartPlan, room: usize) -> Vec<String> {
    let PartPlan {
        site, navigation, ..
    } = part;
    let state = part
        .lock_line()
        .unwrap_or_else(|| "There is no nav.lock yet, so the whole tree is new.".into());
    let mut lines = Vec::new();
    for paragraph in [part.verdict().join(" "), state]
        .into_iter()
        .chain(part.visitor_line())
    {
        lines.extend([escape::markdown(&paragraph), String::new()]);
    }
    if !navigation.changes.is_empty() {
        lines.extend([
            "| Page | Visits | Was under | Change |".to_owned(),
            "|---|--:|---|---|".to_owned(),
        ]);
        let mut bytes = 0;
        for (shown, change) in navigation.changes.iter().enumerate() {
            if bytes > room {
                lines.push(format!(
                    "| and {} more | | | |",
                    navigation.changes.len() - shown
                ));
                break;
            }
            let page = change.id.map_or_else(
                || change.url.clone(),
                |id| format!("{} ({})", site[id].title, change.url),
            );
            let visits = change
                .id
                .map(|id| percent(navigation.chosen.traffic[id]))
                .unwrap_or_default();
            let cells = [
                page,
                visits,
                change.from.clone().unwrap_or_default(),
                change.describe(site),
            ]
            .map(|cell| escape::markdown(&cell));
            let row = format!("| {} |", cells.join(" | "));
            bytes += row.len();
            lines.push(row);
        }
        lines.push(String::new());
    }
    lines
}

#[derive(Serialize)]
struct PlanJson<'p> {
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
    language: &'p str,
    layout: Arrangement,
    shortcuts: Vec<&'p Url>,
    root: &'p Url,
    changes: Vec<PlanChange<'p>>,
    nodes: Vec<PlanNode<'p>>,
    /// The plans of the other languages.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    translations: Vec<PlanJson<'p>>,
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

pub fn json(plan: &Plan) -> Vec<u8> {
    let plan = PlanJson {
        translations: plan.parts.iter().skip(1).map(json_of).collect(),
        ..json_of(plan.first())
    };
    let mut json = serde_json::to_vec_pretty(&plan).unwrap_or_default();
    json.push(b'\n');
    json
}

fn json_of(part: &PartPlan) -> PlanJson<'_> {
    let PartPlan {
        site,
        navigation,
        settings,
        ..
    } = part;
    let (tree, url) = (&navigation.chosen, |&id: &Id| &site[id].url);
    let nodes = site.nodes.iter().map(|(id, node)| PlanNode {
        url: &node.url,
        kind: node.kind,
        range: node.is_range(),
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
    PlanJson {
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
        outline_visit_cost: navigation
            .outline
            .as_ref()
            .map(|outline| outline.visit.cost),
        previous_cost: navigation.previous.as_ref().map(|previous| previous.cost),
        previous_visit_cost: navigation
            .previous
            .as_ref()
            .map(|previous| previous.visit.cost),
        misleading_share: navigation.misleading_share,
        language: &settings.language.tag,
        layout: navigation.lock.arrangement,
        shortcuts: navigation.shortcuts.iter().flatten().map(url).collect(),
        root: url(&Id::HOME),
        changes: changes.collect(),
        nodes: nodes.collect(),
        translations: Vec::new(),
    }
}
