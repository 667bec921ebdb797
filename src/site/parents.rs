//! The further parents that `parents:` gives a page or a section.

use rustc_hash::FxHashMap;

use super::{Id, SUGGESTIONS, Site};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings, nearest};
use crate::solver::{self, GraphBuilder, NodeId};
use crate::text;
use crate::url;

pub fn add(site: &mut Site, warnings: &mut Warnings) -> Result<()> {
    let asking: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| {
            site[id]
                .document
                .as_ref()
                .is_some_and(|document| !document.front.parents.is_empty())
        })
        .collect();
    if asking.is_empty() {
        return Ok(());
    }
    let categories = categories_by_path(site);
    let mut mistakes = 0;
    for id in asking {
        let Some(document) = &site[id].document else {
            continue;
        };
        let mut found = Vec::new();
        for typed in &document.front.parents {
            let path = typed.trim_start_matches("@/");
            let readings = [
                url::join("", path),
                url::join(document.file.source.folder(), path),
            ];
            match readings
                .iter()
                .flatten()
                .find_map(|path| categories.get(&*text::fold(path)))
            {
                Some(&parent) => found.push(parent),
                None => {
                    mistakes += 1;
                    let mut known: Vec<&str> = if mistakes <= SUGGESTIONS {
                        categories.keys().map(String::as_str).collect()
                    } else {
                        Vec::new()
                    };
                    known.sort_unstable();
                    let remedy = match nearest(path.trim_matches('/'), known) {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => {
                            "name a folder that has pages, by its path in the content folder".into()
                        }
                    };
                    let problem = Diagnostic::new(format!(
                        "`parents` names `{typed}`, which is not a section"
                    ))
                    .remedy(remedy);
                    warnings.add(Flaw::Value, document.at_key(&["parents"], problem));
                }
            }
        }
        for parent in found {
            if !site[id].parents.contains(&parent) {
                site[id].parents.push(parent);
            }
        }
    }
    check_for_cycles(site)
}

/// Sections and tags by URL, by folder and by index file.
fn categories_by_path(site: &Site) -> FxHashMap<String, Id> {
    let mut categories = FxHashMap::default();
    for (id, node) in site.nodes.iter().filter(|(_, node)| node.is_category()) {
        categories
            .entry(text::fold(node.url.as_str().trim_matches('/')).into_owned())
            .or_insert(id);
        let paths = node
            .source_folder
            .as_deref()
            .into_iter()
            .chain(node.source().map(|source| source.as_str()));
        categories.extend(paths.map(|path| (text::fold(path).into_owned(), id)));
    }
    categories
}

fn check_for_cycles(site: &Site) -> Result<()> {
    let name = |id: Id| site[id].url.as_str();
    let mut builder = GraphBuilder::new(name(Id::HOME));
    let below_home = site
        .nodes
        .ids()
        .skip(1)
        .filter(|&id| site[id].is_category());
    let mut nodes: FxHashMap<Id, NodeId> = below_home
        .map(|id| (id, builder.add_node(name(id), 0.0)))
        .collect();
    nodes.insert(Id::HOME, NodeId::ROOT);
    for (id, node) in site.nodes.iter().filter(|(_, node)| node.is_category()) {
        node.parents
            .iter()
            .for_each(|parent| builder.add_edge(nodes[parent], nodes[&id]));
    }
    let Err(solver::Error::Cycle(urls)) = builder.build() else {
        return Ok(());
    };
    let problem = Diagnostic::new(format!(
        "these sections lie under each other in a cycle: {}",
        urls.join(" -> ")
    ))
    .remedy("remove one of them from `parents`");
    let on_cycle = site
        .nodes
        .values()
        .filter(|node| urls.iter().any(|url| url == node.url.as_str()));
    let culprit = on_cycle
        .filter_map(|node| node.document.as_ref())
        .find(|document| !document.front.parents.is_empty());
    Err(match culprit {
        Some(document) => document.at_key(&["parents"], problem),
        None => problem,
    })
}
