//! Tags as categories under `/tags/`.

use std::collections::BTreeMap;

use super::{Id, Kind, Node, Site, urls};
use crate::content::limits::MAX_TAG_DEPTH;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::{self, slug};
use crate::url::Url;

#[derive(Default)]
struct Tag {
    /// How often each spelling is used.
    spellings: BTreeMap<String, usize>,
    members: Vec<Id>,
}

pub fn add(site: &mut Site, warnings: &mut Warnings) {
    if let Some(home) = site[Id::HOME].document.as_ref().filter(|home| !home.front.tags.is_empty()) {
        let cycle = format!("/ -> /tags/{}/ -> /tags/ -> /", slug::segment(&home.front.tags[0]));
        let problem =
            Diagnostic::new(format!("the home page's tags are ignored, since they would make a cycle: {cycle}"));
        warnings
            .add(Flaw::Value, home.at_key(&["tags", "tag", "categories", "category"], problem).remedy("remove them"));
    }
    // Keyed by the folded parts of `a/b`, so that `Test` and `test` are one tag.
    let mut tags: BTreeMap<Vec<String>, Tag> = BTreeMap::new();
    for (id, node) in site.nodes.iter().skip(1).filter(|(_, node)| !node.is_hidden) {
        for typed in node.document.iter().flat_map(|document| &document.front.tags) {
            let parts = parts(typed);
            let key: Vec<String> = parts.iter().map(|part| text::fold(part).replace(' ', "-")).collect();
            for depth in 1..=parts.len() {
                let tag = tags.entry(key[..depth].to_vec()).or_default();
                *tag.spellings.entry(text::nfc(&parts[..depth].join("/")).into_owned()).or_default() += 1;
                if depth == parts.len() && tag.members.last() != Some(&id) {
                    tag.members.push(id);
                }
            }
        }
    }
    if tags.is_empty() {
        return;
    }
    let top = site.nodes.push(Node::new(Kind::Tag, Url::root(), "Tags".into(), Some(Id::HOME)));
    urls::claim_all(site, vec![(top, Url::root().child("tags"))], Some(warnings));
    let mut ids: BTreeMap<&[String], Id> = BTreeMap::from([(&[][..], top)]);
    for depth in 1..=MAX_TAG_DEPTH {
        let mut wanted = Vec::new();
        for (key, tag) in tags.iter().filter(|(key, _)| key.len() == depth) {
            let (parent, name) = (ids[&key[..depth - 1]], &key[depth - 1]);
            let label =
                tag.spellings.iter().rev().max_by_key(|(_, uses)| **uses).map_or(name, |(spelling, _)| spelling);
            let slug = slug::segment(name);
            let url = site[parent].url.child(&slug);
            let id = site.nodes.push(Node::new(Kind::Tag, url.clone(), label.clone(), Some(parent)));
            tag.members.iter().for_each(|&member| site[member].parents.push(id));
            ids.insert(key, id);
            // `net` has a better claim to /tags/net/ than `.net` has.
            wanted.push((slug != *name, id, url));
        }
        wanted.sort();
        urls::claim_all(site, wanted.into_iter().map(|(_, id, url)| (id, url)).collect(), Some(warnings));
    }
}

/// The levels of `a/b`. A slash that starts a word, as in `</script>` or `/etc`, is a character.
fn parts(tag: &str) -> Vec<&str> {
    let tag = tag.strip_prefix('#').filter(|rest| rest.starts_with(char::is_alphabetic)).unwrap_or(tag);
    let parts: Vec<&str> = tag.trim_end_matches('/').split('/').map(str::trim).collect();
    let is_name = |part: &&str| part.contains(char::is_alphanumeric) && !part.ends_with(['<', ':']);
    if parts.iter().all(is_name) { parts } else { vec![tag] }
}
