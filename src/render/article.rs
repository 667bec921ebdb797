//! The ways on from a page that has no children: its sidebar, related pages, and the pages that link to it.

use std::hash::Hash;
use std::sync::OnceLock;

use tera::{Context, Value};
use xxhash_rust::xxh3::Xxh3Default;

use super::variables::{list, map};
use super::{Bodies, Id, Renderer, backlinks, related};
use crate::site::PerId;

/// The pages that each article leads to, apart from the tree.
pub struct Relations {
    related: PerId<Vec<Id>>,
    backlinks: PerId<Vec<Id>>,
    links: PerId<OnceLock<Value>>,
}

impl Relations {
    pub fn new(bodies: &Bodies<'_>) -> Relations {
        let (mut related, backlinks) = rayon::join(
            || related::related_pages(bodies.site),
            || backlinks::backlinks(bodies.links()),
        );
        for (id, linking) in backlinks.iter() {
            related[id].retain(|page| !linking.contains(page));
        }
        Relations {
            links: related.map(|_| OnceLock::new()),
            related,
            backlinks,
        }
    }
}

#[derive(Default)]
pub struct WaysOn<'r> {
    sidebar: Option<String>,
    related: &'r [Id],
    backlinks: &'r [Id],
}

impl Renderer<'_, '_> {
    pub fn ways_on(&self, id: Id) -> WaysOn<'_> {
        let relations = self.relations.as_ref();
        WaysOn {
            sidebar: self.sidebar(id),
            related: relations.map_or(&[], |all| &all.related[id]),
            backlinks: relations.map_or(&[], |all| &all.backlinks[id]),
        }
    }

    pub fn hash_ways_on(&self, ways: &WaysOn<'_>, hash: &mut Xxh3Default) {
        (&ways.sidebar, ways.related, ways.backlinks).hash(hash);
        for &id in ways.related.iter().chain(ways.backlinks) {
            (self.title_of(id), self.section_of(id)).hash(hash);
        }
    }

    pub fn add_ways_on(&self, ways: &WaysOn<'_>, context: &mut Context) {
        if let Some(html) = &ways.sidebar {
            context.insert_value("sidebar", Value::safe_string(html));
        }
        let Some(relations) = &self.relations else {
            return;
        };
        let link = |&id: &Id| {
            relations.links[id]
                .get_or_init(|| self.link_with_section(id))
                .clone()
        };
        context.insert_value("related", list(ways.related.iter().map(link)));
        context.insert_value("backlinks", list(ways.backlinks.iter().map(link)));
    }

    fn link_with_section(&self, id: Id) -> Value {
        map([
            ("title", self.title_of(id).into()),
            ("url", self.href(&self.site[id].url)),
            ("section", self.section_of(id).into()),
        ])
    }

    fn section_of(&self, id: Id) -> Option<&str> {
        let section = self.site.topic_folder(id);
        (section != Id::HOME).then(|| self.site[section].name())
    }
}
