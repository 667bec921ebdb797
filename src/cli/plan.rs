//! `plan`: the tree and its changes, for people, for programs and for a pull request.

use serde::Serialize;

use super::findings;
use crate::config::Arrangement;
use crate::content::SourcePath;
use crate::project::{Menus, Project};
use crate::site::{Id, Kind};
use crate::text::escape;
use crate::text::number::percent;
use crate::url::Url;

/// A pull request's body may have 65,536 characters.
const MARKDOWN_BYTES: usize = 50_000;

pub fn text(menus: &Menus, is_verbose: bool) -> Vec<String> {
    if let [only] = &menus.all[..] {
        return [
            text_of(&only.project),
            findings::of_project(&only.project, is_verbose),
            menus.notes.clone(),
        ]
        .concat();
    }
    let mut lines = Vec::new();
    for menu in &menus.all {
        lines.push(format!("{}:", menu.heading()));
        lines.extend(text_of(&menu.project));
        lines.extend(
            [
                findings::of_pages(&menu.project, is_verbose),
                findings::of_navigation(&menu.project),
            ]
            .concat(),
        );
        lines.push(String::new());
    }
    [lines, menus.first().stats_lines(), menus.notes.clone()].concat()
}

/// The verdict, the indented tree, and then each change.
fn text_of(project: &Project) -> Vec<String> {
    let Project {
        site, navigation, ..
    } = project;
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
        project.verdict(),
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

pub fn markdown(menus: &Menus) -> Vec<String> {
    let mut lines = Vec::new();
    for menu in &menus.all {
        let of_several =
            (menus.all.len() > 1).then(|| format!(": {}", escape::markdown(&menu.heading())));
        lines.extend([
            format!("## Navigation plan{}", of_several.unwrap_or_default()),
            String::new(),
        ]);
        lines.extend(markdown_of(&menu.project, MARKDOWN_BYTES / menus.all.len()));
    }
    let project = menus.first();
    let misleading = menus.projects().flat_map(|project| {
        project
            .misleading_links()
            .into_iter()
            .chain(project.fresh_line())
            .chain(project.rename_lines())
    });
    let findings = project
        .stats_lines()
        .into_iter()
        .chain(misleading)
        .chain(menus.notes.iter().cloned());
    lines.extend(findings.map(|line| format!("- {}", escape::markdown(&line))));
    lines.push(format!(
        "- Costs come from the model `{}`; they are not measured.",
        project.settings.cost
    ));
    lines
}

/// The table of changes ends after about `room` bytes.
fn markdown_of(project: &Project, room: usize) -> Vec<String> {
    let Project {
        site, navigation, ..
    } = project;
    let state = project
        .lock_line()
        .unwrap_or_else(|| "There is no nav.lock yet, so the whole tree is new.".into());
    let mut lines = Vec::new();
    for paragraph in [project.verdict().join(" "), state]
        .into_iter()
        .chain(project.visitor_line())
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
    language: &'p str,
    layout: Arrangement,
    shortcuts: Vec<&'p Url>,
    root: &'p Url,
    changes: Vec<PlanChange<'p>>,
    nodes: Vec<PlanNode<'p>>,
    /// The plans of the other languages.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    translations: Vec<Plan<'p>>,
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

pub fn json(menus: &Menus) -> Vec<u8> {
    let plan = Plan {
        translations: menus.projects().skip(1).map(json_of).collect(),
        ..json_of(menus.first())
    };
    let mut json = serde_json::to_vec_pretty(&plan).unwrap_or_default();
    json.push(b'\n');
    json
}

fn json_of(project: &Project) -> Plan<'_> {
    let Project {
        site,
        navigation,
        settings,
        ..
    } = project;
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
    Plan {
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
