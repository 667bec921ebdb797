//! `solve`: the bare solver, with JSON in and out.

use std::path::Path;

use serde_json::{Value, json};

use super::args::{Algorithm, Options};
use super::read_input;
use crate::config::Visitor;
use crate::diagnostic::{Diagnostic, Result};
use crate::solver::{self, Cost, Effort, Fallible, Graph, Instance, Limits, NodeId, Problem};
use crate::text::decode;

const INSTANCE_FORM: &str = r#"write {"root": "r", "nodes": [{"id": "r"}, {"id": "x", "parents": ["r"], "weight": 3}]}, with finite weights"#;

pub fn run(path: &Path, algorithm: Algorithm, options: &Options) -> Result<String> {
    let in_file = |error: solver::Error| Diagnostic::from(error).in_file(path);
    let graph = read_instance(path)?.to_graph().map_err(in_file)?;
    let cost = options.cost.clone().unwrap_or_default();
    match (algorithm, options.visitor) {
        (Algorithm::Unconstrained, Some(Visitor::Fallible)) => {
            let reason = "the unconstrained tree ignores the graph, so a fallible visitor has nothing to go by";
            Err(Diagnostic::new(reason).remedy("use --visitor ideal, or another algorithm"))
        }
        (Algorithm::Unconstrained, _) => unconstrained(&graph, &cost).map_err(in_file),
        _ => constrained(&graph, &cost, algorithm, options).map_err(in_file),
    }
}

fn constrained(
    graph: &Graph,
    cost: &Cost,
    algorithm: Algorithm,
    options: &Options,
) -> Result<String, solver::Error> {
    let effort = options.effort.map(Effort::from).unwrap_or_default();
    let problem = Problem::new(graph, cost, &Limits::default())?;
    let fallible = (options.visitor == Some(Visitor::Fallible))
        .then(|| Fallible::new(&problem, Fallible::DEFAULT_RECALL))
        .transpose()?;
    let solution = match (algorithm, &fallible) {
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
    let mut answer = json!({ "cost": solution.cost, "lower_bound": solution.lower_bound, "optimal": solution.optimal });
    if let Some(fallible) = fallible {
        let visit = fallible.visit(&solution.tree)?;
        answer["visit_cost"] = visit.cost.into();
        answer["direct_share"] = visit.direct_share.into();
    }
    let edges = solution.tree.edges();
    answer["parent"] = edges
        .map(|(node, parent)| (graph.name(node), graph.name(parent)))
        .collect();
    Ok(answer.to_string())
}

fn read_instance(path: &Path) -> Result<Instance> {
    let text = decode::decoded(read_input(path)?);
    serde_json::from_str(&text).map_err(|error| {
        let offset = crate::text::offset_of(&text, error.line(), error.column());
        let mut message = format!("not an instance: {error}");
        if let Some(id) = node_id_at(&text, offset) {
            message += &format!(", in the node `{id}`");
        }
        Diagnostic::new(message)
            .in_file(path)
            .at(&text, offset..offset)
            .remedy(INSTANCE_FORM)
    })
}

/// JSON has no NaN or infinity, so such a weight fails before any node is parsed. This finds its node in the text.
fn node_id_at(text: &str, offset: usize) -> Option<&str> {
    let start = text[..text.ceil_char_boundary(offset + 1)].rfind('{')?;
    let node = text[start..].split('}').next()?;
    let (_, after_key) = node.split_once("\"id\"")?;
    after_key.split('"').nth(1)
}

fn unconstrained(graph: &Graph, cost: &Cost) -> Result<String, solver::Error> {
    let tree = solver::unconstrained(graph, cost)?;
    // A new category's name starts with more underscores than any id of the instance does.
    let underscores = graph
        .nodes()
        .map(|node| graph.name(node).chars().take_while(|&c| c == '_').count())
        .max();
    let prefix = "_".repeat(underscores.unwrap_or(0) + 1);
    let mut names =
        Vec::from_iter((0..tree.categories.len()).map(|number| format!("{prefix}{number}")));
    names[0] = graph.name(NodeId::ROOT).to_owned();
    let categories = names
        .iter()
        .zip(&tree.categories)
        .filter_map(|(name, &parent)| Some((name.as_str(), names[parent?].as_str())));
    let leaves = tree
        .leaves
        .iter()
        .map(|&(node, parent)| (graph.name(node), names[parent].as_str()));
    let parent: Value = categories.chain(leaves).collect();
    Ok(
        json!({ "cost": tree.cost, "lower_bound": tree.cost, "optimal": true, "parent": parent })
            .to_string(),
    )
}
