//! Tags as categories under `/tags/`, and the terms of other taxonomies under roots of their own.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::claims::{Owner, claim_in_turn};
use super::tag_pages::{self, TagPages, Top};
use super::{Id, Kind, Node, Site, did_you_mean};
use crate::config::{Settings, TagRules};
use crate::content::front_matter::{self, SERIES, TAG_KEYS};
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::casing::Casing;
use crate::text::{self, slug, tag};
use crate::url::Url;

pub type Key = Vec<String>;

/// These are the tags that the site's pages have.
#[derive(Default)]
struct SiteTags {
    tags: BTreeMap<Key, Term>,
    /// This maps each renamed tag, as it was typed, to its new key.
    new_keys: BTreeMap<Key, Key>,
    /// These tags would exist if nothing were renamed.
    typed: BTreeSet<Key>,
    /// A rename gave each of these names, though another may have taken it away again.
    given_by_renames: BTreeSet<Key>,
    casing: Casing,
    /// In Turkish, these tags are known to have a dotless ı.
    dotless: BTreeSet<Key>,
}

pub fn add(site: &mut Site, settings: &Settings, warnings: &mut Warnings) {
    if let Some(home) = &site[Id::HOME].document
        && let Some(tag) = home.front.tags.first()
    {
        let cycle = format!("/ -> /tags/{}/ -> /tags/ -> /", slug::segment(tag));
        let problem = Diagnostic::new(format!(
            "the home page's tags are ignored, since they would make a cycle: {cycle}"
        ));
        warnings.add(
            Flaw::Value,
            home.at_key(&TAG_KEYS, problem).remedy("remove them"),
        );
    }
    let mut found = SiteTags::in_site(site, &settings.tags);
    found.warn_of_unused_rules(settings, warnings);
    if found.tags.is_empty() {
        return;
    }
    let pages = TagPages::find(site, found.tags.keys());
    let about_tags = pages.all();
    for tag in found.tags.values_mut() {
        tag.members.retain(|member| !about_tags.contains(member));
    }
    pages.retire_emptied(site, warnings);
    let top = add_top(site, pages.top, warnings);
    add_nodes(site, &found, &pages, top, &settings.tags);
    give_urls(site, &found, &pages, top, warnings);
}

impl SiteTags {
    fn in_site(site: &Site, rules: &TagRules) -> SiteTags {
        let mut found = SiteTags {
            casing: site.casing,
            ..SiteTags::default()
        };
        if site.casing == Casing::Turkish {
            let names = site
                .classified_documents()
                .flat_map(|(_, page)| &page.front.tags);
            found.dotless = names.map(|name| found.key(name)).collect();
        }
        for (id, document) in site.classified_documents() {
            for typed in &document.front.tags {
                let name = rules.name_of(typed);
                found.note(&name, Some(id));
                let key = found.key(typed);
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

    fn key(&self, name: &str) -> Key {
        self.casing.tag_key(name, |key| self.dotless.contains(key))
    }

    /// Returns the keys that the config's rules may know a tag by.
    fn keys_in_rules(&self, key: &Key) -> impl Iterator<Item = Key> {
        let is_respelled =
            self.casing != Casing::Plain && !key.iter().all(|level| level.is_ascii());
        let tag = self.tags.get(key).filter(|_| is_respelled);
        tag.into_iter()
            .flat_map(|tag| tag.spellings.keys())
            .map(|name| tag::key(name))
    }

    fn note(&mut self, name: &str, member: Option<Id>) {
        let (levels, key) = (tag::levels(name), self.key(name));
        for depth in 1..=levels.len() {
            let tag = self.tags.entry(key[..depth].to_vec()).or_default();
            let spelling = text::nfc(&levels[..depth].join("/")).into_owned();
            tag.add_use(spelling, member.filter(|_| depth == levels.len()));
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
            self.new_keys.insert(self.key(&old), self.key(new));
            self.given_by_renames
                .extend(names.iter().map(|name| tag::key(name)));
        }
    }

    fn warn_of_unused_rules(&self, settings: &Settings, warnings: &mut Warnings) {
        let is_used = |key: &Key| {
            self.typed.contains(key)
                || self
                    .tags
                    .keys()
                    .any(|own| self.keys_in_rules(own).any(|it| it == *key))
                || self
                    .given_by_renames
                    .iter()
                    .any(|name| name.starts_with(key))
        };
        for name in settings.tags.subjects().filter(|name| !is_used(&name.key)) {
            let known = self.tags.values().flat_map(|tag| tag.spellings.keys());
            let remedy = did_you_mean(&name.typed, known.map(String::as_str), "remove it");
            let problem =
                Diagnostic::new(format!("[tags] names `{}`, which no page has", name.typed));
            warnings.add(
                Flaw::Value,
                problem.in_file(&settings.config).remedy(remedy),
            );
        }
    }

    /// Returns the tag that the name `old` now stands for, unless that is new and takes over its
    /// very URL.
    fn target_of_redirect(&self, old: &[String]) -> Option<&Key> {
        let new = self.new_keys.get(old)?;
        let slug = |level: &String| slug::segment(level);
        let keeps_url = new.iter().map(slug).eq(old.iter().map(slug));
        (self.typed.contains(new) || !keeps_url).then_some(new)
    }

    /// A tag may be ignored by its old name too.
    fn is_ignored(&self, key: &Key, rules: &TagRules) -> bool {
        rules.ignores(key)
            || self.keys_in_rules(key).any(|key| rules.ignores(&key))
            || self
                .new_keys
                .iter()
                .any(|(old, new)| key.starts_with(new) && rules.ignores(old))
    }
}

/// Returns the node of `/tags/`.
fn add_top(site: &mut Site, written: Option<Top>, warnings: &mut Warnings) -> Id {
    let words = &site.language.words;
    let node = Node {
        // Outside the tree, it lists all tags and keeps its title.
        label: Some(words.text("more_topics").into()),
        is_catch_all: true,
        ..Node::new(
            Kind::Tag,
            Url::root(),
            words.text("tags").into(),
            Some(Id::HOME),
        )
    };
    match written {
        Some(Top::Section(id)) => id,
        Some(Top::OfAllTags(id)) => {
            tag_pages::adopt(&mut site[id], node);
            id
        }
        None => {
            let id = site.nodes.push(node);
            claim_in_turn(
                site,
                vec![(Owner::Node(id), site.home().child("tags"))],
                Some(warnings),
            );
            id
        }
    }
}

fn add_nodes(site: &mut Site, found: &SiteTags, pages: &TagPages, top: Id, rules: &TagRules) {
    let mut tags: Vec<(&Key, &Term)> = found.tags.iter().collect();
    tags.sort_by_key(|(key, _)| key.len());
    for (key, tag) in tags {
        let Some((name, above)) = key.split_last() else {
            continue;
        };
        let label = rules
            .spelling(key)
            .unwrap_or_else(|| tag.most_used().unwrap_or(name).to_owned());
        let parent = *site.tags.get(above).unwrap_or(&top);
        let node = Node::new(Kind::Tag, Url::root(), label, Some(parent));
        let id = match pages.of_tags.get(key) {
            Some(&page) => {
                tag_pages::adopt(&mut site[page], node);
                page
            }
            None => site.nodes.push(node),
        };
        if found.is_ignored(key, rules) || site[id].is_hidden {
            site[id].hide();
            site[id].members.clone_from(&tag.members);
        } else {
            for &member in &tag.members {
                site[member].parents.push(id);
            }
        }
        site.tags.insert(key.clone(), id);
    }
}

/// An old name keeps its turn, as a redirect, so that a rename changes no other tag's URL.
fn give_urls(
    site: &mut Site,
    found: &SiteTags,
    pages: &TagPages,
    top: Id,
    warnings: &mut Warnings,
) {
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
            let owner = match site.tags.get(key) {
                // A written page has its URL already, which may be another.
                Some(&id) if pages.of_tags.contains_key(key) => {
                    site.is_free(&wanted).then_some(Owner::Redirect(id))
                }
                Some(&id) => Some(Owner::Node(id)),
                None => found
                    .target_of_redirect(key)
                    .map(|new| Owner::Redirect(site.tags[new])),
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
                .zip(claim_in_turn(site, claims, Some(warnings))),
        );
    }
}

/// Makes parents of more front-matter keys, each under a root of its own: `/series/rust-basics/`.
pub fn add_taxonomies(site: &mut Site, keys: &[String]) {
    let mut seen = Vec::new();
    for key in taxonomy_keys(keys) {
        if !seen.contains(&key) {
            add_taxonomy(site, &key);
            seen.push(key);
        }
    }
}

/// Tags have their categories already.
pub fn taxonomy_keys(typed: &[String]) -> impl Iterator<Item = Cow<'_, str>> {
    let keys = typed.iter().map(|key| text::fold(key.trim()));
    keys.filter(|key| !["", "tags", "tag"].contains(&&**key))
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
            term.most_used().unwrap_or(&name).to_owned(),
        );
        site[id].is_series |= key == SERIES;
        for &member in &term.members {
            if site.add_parent(member, id) {
                site[member].terms.push(id);
            }
        }
        // A tag that has only the term's pages would say the same again.
        if let Some(twin) = site.tag_named(&name)
            && term.is_also_tag
            && site[twin]
                .members
                .iter()
                .all(|member| term.members.binary_search(member).is_ok())
        {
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
    for (id, document) in site.classified_documents() {
        for name in front_matter::terms(&document.front.all, key) {
            let term = terms
                .entry(term_key(&site.casing.prepare(&name)))
                .or_default();
            term.add_use(name, Some(id));
            term.is_also_tag |= TAG_KEYS.contains(&key) || *site[id].front(key) == Value::Null;
        }
    }
    terms
}

/// Finds or adds the category `name` below `parent`. As in Hugo, a page or a folder that has its
/// URL becomes its page.
fn category(site: &mut Site, parent: Id, name: &str, title: String) -> Id {
    let wanted = site[parent].url.child(&slug::segment(name));
    let is_written = |&id: &Id| site[id].is_page_or_section() && !site[id].is_hidden;
    if let Some(id) = site.node_at(&wanted).filter(is_written) {
        site.add_parent(id, parent);
        // Hugo's `_index.md` describes a term, and visitors come for the term's pages.
        let is_description =
            site[id].is_page() && site[id].source().is_some_and(|it| it.stem() == "_index");
        if site.has_tag_pages && is_description && parent != Id::HOME {
            (site[id].kind, site[id].is_destination) = (Kind::Tag, false);
        }
        return id;
    }
    site.add_category(Kind::Tag, &wanted, title, parent)
}

/// The spellings of one tag or term are counted, and the commonest becomes its title.
#[derive(Default)]
struct Term {
    spellings: BTreeMap<String, usize>,
    members: Vec<Id>,
    /// Whether the same words in the front matter have made a tag as well as a taxonomy's term.
    is_also_tag: bool,
}

impl Term {
    fn add_use(&mut self, spelling: String, member: Option<Id>) {
        *self.spellings.entry(spelling).or_default() += 1;
        if self.members.last() != member.as_ref() {
            self.members.extend(member);
        }
    }

    /// In a tie, the spelling that sorts first wins.
    fn most_used(&self) -> Option<&str> {
        let (spelling, _) = self.spellings.iter().rev().max_by_key(|(_, uses)| **uses)?;
        Some(spelling)
    }
}
