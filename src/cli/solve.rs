//! `solve`: the bare solver, with JSON in and out.

use std::path::Path;

use serde::Serialize;

use super::args::{Algorithm, Options};
use super::console::read_input;
use crate::config::Visitor;
use crate::diagnostic::{Diagnostic, Result};
use crate::solver::{
    self, Cost, Effort, Fallible, Graph, Instance, Limits, NodeId, Problem, Solution,
};
use crate::text::decode;

#[derive(Serialize)]
struct Answer<'a> {
    cost: f64,
    lower_bound: f64,
    optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    visit_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    direct_share: Option<f64>,
    #[serde(serialize_with = "as_map")]
    parent: Vec<(&'a str, &'a str)>,
}

fn as_map<S: serde::Serializer>(
    pairs: &[(&str, &str)],
    out: S,
) -> std::result::Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().copied())
}

pub fn run(path: &Path, algorithm: Algorithm, options: &Options) -> Result<Vec<u8>> {
    let in_file = |error: solver::Error| Diagnostic::from(error).in_file(path);
    let graph = read_instance(path)?.to_graph().map_err(in_file)?;
    let (cost, effort) = (
        options.cost.clone().unwrap_or_default(),
        options.effort.map(Effort::from).unwrap_or_default(),
    );
    let visitor = options.visitor.unwrap_or(Visitor::Ideal);
    match (algorithm, visitor) {
        (Algorithm::Unconstrained, Visitor::Ideal) => unconstrained(&graph, &cost).map_err(in_file),
        (Algorithm::Unconstrained, Visitor::Fallible) => {
            let reason = "the unconstrained tree ignores the graph, so a fallible visitor has nothing to go by";
            Err(Diagnostic::new(reason).remedy("use --visitor ideal, or another algorithm"))
        }
        _ => constrained(&graph, &cost, algorithm, effort, visitor).map_err(in_file),
    }
}

fn constrained(
    graph: &Graph,
    cost: &Cost,
    algorithm: Algorithm,
    effort: Effort,
    visitor: Visitor,
) -> std::result::Result<Vec<u8>, solver::Error> {
    let problem = Problem::new(graph, cost, &Limits::default())?;
    let fallible = (visitor == Visitor::Fallible)
        .then(|| Fallible::new(&problem, Fallible::DEFAULT_RECALL))
        .transpose()?;
    let Solution {
        tree,
        cost,
        lower_bound,
        optimal,
    } = match (algorithm, &fallible) {
        (Algorithm::Exact, None) => problem.exact(),
        (Algorithm::Exact, Some(fallible)) => fallible.exact(),
        (Algorithm::Splitter, None) => problem.splitter(),
        (Algorithm::Splitter, Some(fallible)) => fallible.baseline(Problem::splitter),
        (Algorithm::Flat, None) => problem.flat(),
        (Algorithm::Flat, Some(fallible)) => fallible.baseline(Problem::flat),
        (Algorithm::Folders, _) => problem.folders(),
        (_, None) => problem.solve(effort),
        (_, Some(fallible)) => fallible.solve(effort),
    }?;
    let visit = fallible.map(|fallible| fallible.visit(&tree)).transpose()?;
    Ok(json(&Answer {
        cost,
        lower_bound,
        optimal,
        visit_cost: visit.map(|visit| visit.cost),
        direct_share: visit.map(|visit| visit.direct_share),
        parent: tree
            .edges()
            .map(|(node, parent)| (graph.name(node), graph.name(parent)))
            .collect(),
    }))
}

fn read_instance(path: &Path) -> Result<Instance> {
    let text = decode::decoded(read_input(path)?);
    serde_json::from_str(&text).map_err(|error| {
        // JSON has no NaN or infinity, so such a weight fails here, before any node is known.
        let offset = crate::text::offset_of(&text, error.line(), error.column());
        let before = &text[..text.ceil_char_boundary(offset + 1)];
        let node = before.rfind('{').and_then(|start| text[start..].split('}').next()?.split_once("\"id\"")?.1.split('"').nth(1));
        let place = node.map(|id| format!(", in the node `{id}`")).unwrap_or_default();
        let remedy = r#"write {"root": "r", "nodes": [{"id": "r"}, {"id": "x", "parents": ["r"], "weight": 3}]}, with finite weights"#;
        Diagnostic::new(format!("not an instance: {error}{place}")).in_file(path).at(&text, offset..offset).remedy(remedy)
    })
}

fn unconstrained(graph: &Graph, cost: &Cost) -> std::result::Result<Vec<u8>, solver::Error> {
    let tree = solver::unconstrained(graph, cost)?;
    // More underscores than any id of the instance starts with.
    let underscores = graph
        .nodes()
        .map(|node| {
            graph
                .name(node)
                .bytes()
                .take_while(|&byte| byte == b'_')
                .count()
        })
        .max()
        .unwrap_or(0);
    let mut names: Vec<String> = (0..tree.categories.len())
        .map(|number| format!("{}{number}", "_".repeat(underscores + 1)))
        .collect();
    names[0] = graph.name(NodeId::ROOT).to_owned();
    let categories = names
        .iter()
        .zip(&tree.categories)
        .filter_map(|(name, &parent)| Some((name.as_str(), names[parent?].as_str())));
    let leaves = tree
        .leaves
        .iter()
        .map(|&(node, parent)| (graph.name(node), names[parent].as_str()));
    Ok(json(&Answer {
        cost: tree.cost,
        lower_bound: tree.cost,
        optimal: true,
        visit_cost: None,
        direct_share: None,
        parent: categories.chain(leaves).collect(),
    }))
}

fn json(answer: &Answer<'_>) -> Vec<u8> {
    let mut json = serde_json::to_vec(answer).unwrap_or_default();
    json.push(b'\n');
    json
}
