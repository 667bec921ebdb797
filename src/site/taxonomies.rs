//! More front-matter keys as parents, each under a root of its own: `/series/rust-basics/`.

use std::collections::BTreeMap;

use super::spellings::Spellings;
use super::{Id, Kind, Site};
use crate::content::front_matter::{self, SERIES, TAG_KEYS};
use crate::data::Value;
use crate::text::{self, slug, tag};

#[derive(Default)]
struct Term {
    spellings: Spellings,
    members: Vec<Id>,
    /// Whether the same words in the front matter have made a tag too.
    is_also_tag: bool,
}

pub fn add(site: &mut Site, keys: &[String]) {
    let mut seen = Vec::new();
    for key in keys.iter().map(|key| text::fold(key.trim())) {
        if !["", "tags", "tag"].contains(&&*key) && !seen.contains(&key) {
            add_taxonomy(site, &key);
            seen.push(key);
        }
    }
}

fn add_taxonomy(site: &mut Site, key: &str) {
    let terms = terms_in(site, key);
    if terms.is_empty() {
        return;
    }
    let title = if key == SERIES {
        site.language.words.text("series").to_owned()
    } else {
        slug::title_from(key)
    };
    let root = category(site, Id::HOME, key, title);
    for (name, term) in terms {
        let id = category(
            site,
            root,
            &name,
            term.spellings.most_used().unwrap_or(&name).to_owned(),
        );
        site[id].is_series |= key == SERIES;
        for &member in &term.members {
            if site.add_parent(member, id) {
                site[member].terms.push(id);
            }
        }
        let is_twin = |twin: &Id| {
            site[*twin]
                .members
                .iter()
                .all(|member| term.members.binary_search(member).is_ok())
        };
        let twin = site.tags.get(&tag::key(&name)).copied().filter(is_twin);
        if let Some(twin) = twin.filter(|_| term.is_also_tag) {
            site.retire(twin);
        }
    }
}

/// As with tags, case and a space for a dash make no difference.
pub fn term_key(name: &str) -> String {
    text::fold(name).replace(' ', "-")
}

fn terms_in(site: &Site, key: &str) -> BTreeMap<String, Term> {
    let mut terms: BTreeMap<String, Term> = BTreeMap::new();
    for (id, node) in site
        .nodes
        .iter()
        .skip(1)
        .filter(|(_, node)| !node.is_hidden)
    {
        let Some(document) = &node.document else {
            continue;
        };
        for name in front_matter::terms(&document.front.all, key) {
            let term = terms.entry(term_key(&name)).or_default();
            term.spellings.note(name);
            term.is_also_tag |= TAG_KEYS.contains(&key) || *node.front(key) == Value::Null;
            if term.members.last() != Some(&id) {
                term.members.push(id);
            }
        }
    }
    terms
}

/// The category `name` below `parent`. As in Hugo, a page or a folder that has its URL is its own page.
fn category(site: &mut Site, parent: Id, name: &str, title: String) -> Id {
    let wanted = site[parent].url.child(&slug::segment(name));
    let is_written = |&id: &Id| site[id].is_page_or_section() && !site[id].is_hidden;
    if let Some(id) = site.node_at(&wanted).filter(is_written) {
        site.add_parent(id, parent);
        return id;
    }
    site.add_category(Kind::Tag, &wanted, title, parent)
}
