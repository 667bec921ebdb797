//! The further parents that `parents:` gives a page or a section.

use rustc_hash::FxHashMap;

use super::{Id, Node, SUGGESTIONS, Site, did_you_mean};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::solver::{self, GraphBuilder, NodeId};
use crate::{text, url};

pub fn add(site: &mut Site, warnings: &mut Warnings) -> Result<()> {
    if site
        .documents()
        .all(|(_, document)| document.front.parents.is_empty())
    {
        return Ok(());
    }
    let categories = categories_by_path(site);
    let mut known: Vec<&str> = categories.keys().map(String::as_str).collect();
    known.sort_unstable();
    let (mut edges, mut mistakes) = (Vec::new(), 0);
    for (id, document) in site.documents() {
        for typed in &document.front.parents {
            let path = typed.trim_start_matches("@/");
            let mut readings = ["", document.file.source.folder()]
                .into_iter()
                .filter_map(|folder| url::join(folder, path));
            if let Some(&parent) = readings.find_map(|path| categories.get(&*text::fold(&path))) {
                edges.push((id, parent));
                continue;
            }
            mistakes += 1;
            let known = known
                .iter()
                .copied()
                .take_while(|_| mistakes <= SUGGESTIONS);
            let fallback = "name a folder that has pages, by its path in the content folder";
            let problem =
                Diagnostic::new(format!("`parents` names `{typed}`, which is not a section"))
                    .remedy(did_you_mean(path.trim_matches('/'), known, fallback));
            warnings.add(Flaw::Value, document.at_key(&["parents"], problem));
        }
    }
    for (id, parent) in edges {
        if !site[id].parents.contains(&parent) {
            site[id].parents.push(parent);
        }
    }
    check_for_cycles(site)
}

/// Returns the sections and tags by URL, by folder and by index file.
fn categories_by_path(site: &Site) -> FxHashMap<String, Id> {
    let mut categories = FxHashMap::default();
    for (id, node) in site.nodes.iter().filter(|(_, node)| node.is_category()) {
        categories
            .entry(text::fold(node.url.as_str().trim_matches('/')).into_owned())
            .or_insert(id);
        categories.extend(
            node.source_paths()
                .map(|path| (text::fold(path).into_owned(), id)),
        );
    }
    categories
}

fn check_for_cycles(site: &Site) -> Result<()> {
    let mut builder = GraphBuilder::new(site[Id::HOME].url.as_str());
    let categories = || site.nodes.ids_where(Node::is_category);
    let mut nodes = site.nodes.map(|_| NodeId::ROOT);
    for id in categories().skip(1) {
        nodes[id] = builder.add_node(site[id].url.as_str(), 0.0);
    }
    for id in categories() {
        for &parent in &site[id].parents {
            builder.add_edge(nodes[parent], nodes[id]);
        }
    }
    let Err(solver::Error::Cycle(urls)) = builder.build() else {
        return Ok(());
    };
    let problem = Diagnostic::new(format!(
        "these sections lie under each other in a cycle: {}",
        urls.join(" -> ")
    ))
    .remedy("remove one of them from `parents`");
    let culprit = site.documents().find(|&(id, document)| {
        !document.front.parents.is_empty() && urls.iter().any(|url| url == site[id].url.as_str())
    });
    Err(match culprit {
        Some((_, document)) => document.at_key(&["parents"], problem),
        None => problem,
    })
}
