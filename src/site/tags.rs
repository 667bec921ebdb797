//! Tags as categories under `/tags/`.

use std::collections::{BTreeMap, BTreeSet};

use super::claims::Owner;
use super::spellings::Spellings;
use super::{Id, Kind, Node, Site, urls};
use crate::config::{Settings, TagRules};
use crate::content::front_matter::TAG_KEYS;
use crate::diagnostic::{Diagnostic, Flaw, Warnings, nearest};
use crate::text::{self, slug, tag};
use crate::url::Url;

type Key = Vec<String>;

#[derive(Default)]
struct Tag {
    spellings: Spellings,
    members: Vec<Id>,
}

/// The tags that the site's pages have.
#[derive(Default)]
struct Found {
    tags: BTreeMap<Key, Tag>,
    /// What has become of each tag as it was typed.
    new_keys: BTreeMap<Key, Key>,
    /// The tags that there would be with no renames.
    typed: BTreeSet<Key>,
    /// Every name that a rename gave, even if another took it away again.
    on_the_way: BTreeSet<Key>,
}

pub fn add(site: &mut Site, settings: &Settings, warnings: &mut Warnings) {
    if let Some(home) = site[Id::HOME]
        .document
        .as_ref()
        .filter(|home| !home.front.tags.is_empty())
    {
        let cycle = format!(
            "/ -> /tags/{}/ -> /tags/ -> /",
            slug::segment(&home.front.tags[0])
        );
        let problem = Diagnostic::new(format!(
            "the home page's tags are ignored, since they would make a cycle: {cycle}"
        ));
        warnings.add(
            Flaw::Value,
            home.at_key(&TAG_KEYS, problem).remedy("remove them"),
        );
    }
    let found = Found::in_site(site, &settings.tags);
    found.warn_of_idle_rules(settings, warnings);
    if found.tags.is_empty() {
        return;
    }
    let ids = add_nodes(site, &found, &settings.tags);
    give_urls(site, &found, &ids, warnings);
}

impl Found {
    fn in_site(site: &Site, rules: &TagRules) -> Found {
        let mut found = Found::default();
        for (id, node) in site
            .nodes
            .iter()
            .skip(1)
            .filter(|(_, node)| !node.is_hidden)
        {
            for typed in node
                .document
                .iter()
                .flat_map(|document| &document.front.tags)
            {
                let name = rules.name_of(typed);
                found.note(&name, Some(id));
                let key = tag::key(typed);
                found
                    .typed
                    .extend((1..=key.len()).map(|depth| key[..depth].to_vec()));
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
            tag.spellings
                .note(text::nfc(&levels[..depth].join("/")).into_owned());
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
            let names = rules.renamings(&old);
            let new = names.last().unwrap_or(&old);
            self.note(new, None);
            self.new_keys.insert(tag::key(&old), tag::key(new));
            self.on_the_way
                .extend(names.iter().map(|name| tag::key(name)));
        }
    }

    fn warn_of_idle_rules(&self, settings: &Settings, warnings: &mut Warnings) {
        let is_used = |key: &Key| {
            self.typed.contains(key) || self.on_the_way.iter().any(|name| name.starts_with(key))
        };
        for name in settings.tags.subjects().filter(|name| !is_used(&name.key)) {
            let known = self.tags.values().flat_map(|tag| tag.spellings.all());
            let remedy = nearest(&name.typed, known)
                .map_or("remove it".into(), |near| format!("did you mean `{near}`?"));
            let problem =
                Diagnostic::new(format!("[tags] names `{}`, which no page has", name.typed));
            warnings.add(
                Flaw::Value,
                problem.in_file(&settings.config).remedy(remedy),
            );
        }
    }

    /// The tag that the name `old` now stands for, unless that is new and takes over its very URL.
    fn target_of_redirect(&self, old: &[String]) -> Option<&Key> {
        let slugs = |key: &[String]| {
            key.iter()
                .map(|level| slug::segment(level))
                .collect::<Vec<_>>()
        };
        self.new_keys
            .get(old)
            .filter(|&new| self.typed.contains(new) || slugs(new) != slugs(old))
    }

    /// A tag may be ignored by its old name too.
    fn is_ignored(&self, key: &Key, rules: &TagRules) -> bool {
        rules.ignores(key)
            || self
                .new_keys
                .iter()
                .any(|(old, new)| key.starts_with(new) && rules.ignores(old))
    }
}

/// The node of each tag by its key, with `/tags/` under the empty one.
type Nodes<'f> = BTreeMap<&'f [String], Id>;

fn add_nodes<'f>(site: &mut Site, found: &'f Found, rules: &TagRules) -> Nodes<'f> {
    let words = &site.language.words;
    let top = site.nodes.push(Node {
        // Outside the tree, it lists all tags and keeps its title.
        label: Some(words.text("more_topics").into()),
        is_catch_all: true,
        ..Node::new(
            Kind::Tag,
            Url::root(),
            words.text("tags").into(),
            Some(Id::HOME),
        )
    });
    let mut ids = Nodes::from([(&[][..], top)]);
    let mut tags: Vec<(&Key, &Tag)> = found.tags.iter().collect();
    tags.sort_by_key(|(key, _)| key.len());
    for (key, tag) in tags {
        let Some((name, above)) = key.split_last() else {
            continue;
        };
        let most_used = tag.spellings.most_used().unwrap_or(name);
        let label = rules.spelling(key).unwrap_or_else(|| most_used.to_owned());
        let id = site
            .nodes
            .push(Node::new(Kind::Tag, Url::root(), label, Some(ids[above])));
        if found.is_ignored(key, rules) {
            site[id].hide();
            site[id].members.clone_from(&tag.members);
        } else {
            tag.members
                .iter()
                .for_each(|&member| site[member].parents.push(id));
        }
        ids.insert(key, id);
        site.tags.insert(key.clone(), id);
    }
    ids
}

/// An old name keeps its turn, as a redirect, so that a rename changes no other tag's URL.
fn give_urls(site: &mut Site, found: &Found, ids: &Nodes<'_>, warnings: &mut Warnings) {
    let top = ids[&[][..]];
    urls::claim_all(site, vec![(top, Url::root().child("tags"))], Some(warnings));
    let mut given: BTreeMap<&[String], Url> = BTreeMap::from([(&[][..], site[top].url.clone())]);
    let keys: BTreeSet<&Key> = found.tags.keys().chain(&found.typed).collect();
    for depth in 1..=keys.iter().map(|key| key.len()).max().unwrap_or(0) {
        let mut level: Vec<&[String]> = keys
            .iter()
            .map(|key| &key[..])
            .filter(|key| key.len() == depth)
            .collect();
        // `net` has a better claim to /tags/net/ than `.net` has.
        level.sort_by_cached_key(|key| {
            (
                !found.typed.contains(*key),
                slug::segment(&key[depth - 1]) != key[depth - 1],
            )
        });
        let (mut claimants, mut claims) = (Vec::new(), Vec::new());
        for key in level {
            let wanted = given[&key[..depth - 1]].child(&slug::segment(&key[depth - 1]));
            let owner = match ids.get(key) {
                Some(&id) => Some(Owner::Node(id)),
                None => found
                    .target_of_redirect(key)
                    .map(|new| Owner::Redirect(ids[&new[..]])),
            };
            given.insert(key, wanted.clone());
            if let Some(owner) = owner {
                claimants.push(key);
                claims.push((owner, wanted));
            }
        }
        given.extend(
            claimants
                .into_iter()
                .zip(urls::claim_in_turn(site, claims, Some(warnings))),
        );
    }
}
