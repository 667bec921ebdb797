//! The ways on from a page that has no children: its sidebar, related pages, and the pages that link to it.

use std::hash::{BuildHasher, Hash};
use std::sync::OnceLock;

use tera::{Context, Value};
use xxhash_rust::xxh3::{Xxh3Default, Xxh3DefaultBuilder};

use super::variables::{list, map};
use super::{Bodies, Id, Renderer, backlinks, related};
use crate::config::SidebarPages;
use crate::site::PerId;

/// The pages that each article leads to, apart from the tree.
pub struct Relations {
    related: PerId<Vec<Id>>,
    backlinks: PerId<Vec<Id>>,
    links: PerId<OnceLock<RelatedLink>>,
}

/// A link is made once for all the articles that show it.
struct RelatedLink {
    variable: Value,
    digest: u64,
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
    related: Vec<&'r RelatedLink>,
    backlinks: Vec<&'r RelatedLink>,
}

impl Renderer<'_, '_> {
    pub fn ways_on(&self, id: Id) -> WaysOn<'_> {
        let mut ways = WaysOn {
            sidebar: self.sidebar(id),
            ..WaysOn::default()
        };
        if let Some(relations) = self.relations {
            let link =
                |&other: &Id| relations.links[other].get_or_init(|| self.related_link(other));
            ways.related.extend(relations.related[id].iter().map(link));
            ways.backlinks
                .extend(relations.backlinks[id].iter().map(link));
        }
        ways
    }

    /// An index page has only its own links, unless the owner has asked for more.
    pub fn ways_on_from_index(&self, id: Id) -> WaysOn<'_> {
        let has_sidebar = self.settings.sidebar == SidebarPages::Everywhere && id != Id::HOME;
        WaysOn {
            sidebar: has_sidebar.then(|| self.sidebar(id)).flatten(),
            ..WaysOn::default()
        }
    }

    pub fn hash_ways_on(&self, ways: &WaysOn<'_>, hash: &mut Xxh3Default) {
        (&ways.sidebar, ways.related.len()).hash(hash);
        for link in ways.related.iter().chain(&ways.backlinks) {
            link.digest.hash(hash);
        }
    }

    pub fn add_ways_on(&self, ways: &WaysOn<'_>, context: &mut Context) {
        if let Some(html) = &ways.sidebar {
            context.insert_value("sidebar", Value::safe_string(html));
        }
        for (name, links) in [("related", &ways.related), ("backlinks", &ways.backlinks)] {
            if !links.is_empty() {
                context.insert_value(name, list(links.iter().map(|link| link.variable.clone())));
            }
        }
    }

    fn related_link(&self, id: Id) -> RelatedLink {
        let (title, section) = (self.title_of(id), self.section_of(id));
        RelatedLink {
            variable: map([
                ("title", title.into()),
                ("url", self.href(&self.site[id].url)),
                ("section", section.into()),
            ]),
            digest: Xxh3DefaultBuilder.hash_one((id, title, section)),
        }
    }

    fn section_of(&self, id: Id) -> Option<&str> {
        let section = self.site.topic_folder(id);
        (section != Id::HOME).then(|| self.site[section].name())
    }
}
