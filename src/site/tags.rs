//! Tags as categories under `/tags/`.

use std::collections::BTreeMap;

use super::claims::Owner;
use super::{Id, Kind, Node, Site, urls};
use crate::config::{Settings, TagRules};
use crate::diagnostic::{Diagnostic, Flaw, Warnings, nearest};
use crate::text::{self, slug, tag};
use crate::url::Url;

type Key = Vec<String>;

#[derive(Default)]
struct Tag {
    /// How often each spelling is used.
    spellings: BTreeMap<String, usize>,
    members: Vec<Id>,
}

/// The tags that the site's pages have.
#[derive(Default)]
struct Found {
    tags: BTreeMap<Key, Tag>,
    /// What has become of each tag as it was typed.
    new_keys: BTreeMap<Key, Key>,
}

pub fn add(site: &mut Site, settings: &Settings, warnings: &mut Warnings) {
    if let Some(home) = site[Id::HOME].document.as_ref().filter(|home| !home.front.tags.is_empty()) {
        let cycle = format!("/ -> /tags/{}/ -> /tags/ -> /", slug::segment(&home.front.tags[0]));
        let problem =
            Diagnostic::new(format!("the home page's tags are ignored, since they would make a cycle: {cycle}"));
        warnings
            .add(Flaw::Value, home.at_key(&["tags", "tag", "categories", "category"], problem).remedy("remove them"));
    }
    let found = Found::in_site(site, &settings.tags);
    found.warn_of_idle_rules(settings, warnings);
    if found.tags.is_empty() {
        return;
    }
    let ids = add_nodes(site, &found, &settings.tags, warnings);
    for (old, new) in found.new_keys.iter().filter(|(old, _)| !found.tags.contains_key(*old)) {
        redirect(site, ids[&[][..]], old, ids[&new[..]]);
    }
}

impl Found {
    fn in_site(site: &Site, rules: &TagRules) -> Found {
        let mut found = Found::default();
        for (id, node) in site.nodes.iter().skip(1).filter(|(_, node)| !node.is_hidden) {
            for typed in node.document.iter().flat_map(|document| &document.front.tags) {
                let name = rules.name_of(typed);
                found.note(&name, Some(id));
                if name != *typed {
                    found.note_old_names(typed, rules);
                }
            }
        }
        found
    }

    fn note(&mut self, name: &str, member: Option<Id>) {
        let (levels, key) = (tag::levels(name), tag::key(name));
        for depth in 1..=levels.len() {
            let tag = self.tags.entry(key[..depth].to_vec()).or_default();
            *tag.spellings.entry(text::nfc(&levels[..depth].join("/")).into_owned()).or_default() += 1;
            if depth == levels.len() && tag.members.last() != member.as_ref() {
                tag.members.extend(member);
            }
        }
    }

    /// A tag that a renamed one was nested in had a URL too, and keeps it or hands it on.
    fn note_old_names(&mut self, typed: &str, rules: &TagRules) {
        let levels = tag::levels(typed);
        for depth in 1..=levels.len() {
            let old = levels[..depth].join("/");
            let new = rules.name_of(&old);
            self.note(&new, None);
            self.new_keys.insert(tag::key(&old), tag::key(&new));
        }
    }

    fn warn_of_idle_rules(&self, settings: &Settings, warnings: &mut Warnings) {
        let is_used = |key: &Key| self.tags.contains_key(key) || self.new_keys.contains_key(key);
        for name in settings.tags.subjects().filter(|name| !is_used(&name.key)) {
            let known = self.tags.values().flat_map(|tag| tag.spellings.keys().map(String::as_str));
            let remedy =
                nearest(&name.typed, known).map_or("remove it".into(), |near| format!("did you mean `{near}`?"));
            let problem = Diagnostic::new(format!("[tags] names `{}`, which no page has", name.typed));
            warnings.add(Flaw::Value, problem.in_file(&settings.config).remedy(remedy));
        }
    }

    /// A tag may be ignored by its old name too.
    fn is_ignored(&self, key: &Key, rules: &TagRules) -> bool {
        rules.ignores(key) || self.new_keys.iter().any(|(old, new)| key.starts_with(new) && rules.ignores(old))
    }
}

fn add_nodes<'f>(
    site: &mut Site,
    found: &'f Found,
    rules: &TagRules,
    warnings: &mut Warnings,
) -> BTreeMap<&'f [String], Id> {
    let top = site.nodes.push(Node::new(Kind::Tag, Url::root(), "Tags".into(), Some(Id::HOME)));
    urls::claim_all(site, vec![(top, Url::root().child("tags"))], Some(warnings));
    let mut ids: BTreeMap<&[String], Id> = BTreeMap::from([(&[][..], top)]);
    for depth in 1..=found.tags.keys().map(Vec::len).max().unwrap_or(0) {
        let mut wanted = Vec::new();
        for (key, tag) in found.tags.iter().filter(|(key, _)| key.len() == depth) {
            let (parent, name) = (ids[&key[..depth - 1]], &key[depth - 1]);
            let most_used =
                tag.spellings.iter().rev().max_by_key(|(_, uses)| **uses).map_or(name, |(spelling, _)| spelling);
            let label = rules.spelling(key).unwrap_or_else(|| most_used.clone());
            let slug = slug::segment(name);
            let url = site[parent].url.child(&slug);
            let id = site.nodes.push(Node::new(Kind::Tag, url.clone(), label, Some(parent)));
            if found.is_ignored(key, rules) {
                site[id].hide();
                site[id].members.clone_from(&tag.members);
            } else {
                tag.members.iter().for_each(|&member| site[member].parents.push(id));
            }
            ids.insert(key, id);
            // `net` has a better claim to /tags/net/ than `.net` has.
            wanted.push((slug != *name, id, url));
        }
        wanted.sort();
        urls::claim_all(site, wanted.into_iter().map(|(_, id, url)| (id, url)).collect(), Some(warnings));
    }
    ids
}

/// Leads from the URL that the tag `old` had to `target`.
fn redirect(site: &mut Site, top: Id, old: &Key, target: Id) {
    let wanted = old.iter().fold(site[top].url.clone(), |url, level| url.child(&slug::segment(level)));
    // If another has that URL, the old tag had lost it too, and was at the next free one.
    if wanted != site[target].url {
        site.redirects.push((site.claims.claim_like(&wanted, Owner::Redirect(target)), target));
    }
}
