//! The site graph: pages, sections, tags and groups, each with its URL and its possible parents.
//!
//! In go the content, or another generator's outline, and the settings. `folders` makes the nodes,
//! `urls` gives them their addresses, and `tags`, `topics`, `parents`, `groups` and `outline` add more ways
//! to reach them. Out comes a [`Site`], which never depends on stats.

mod claims;
mod folders;
mod graph;
mod groups;
mod node;
mod order;
mod outline;
mod parents;
mod reading;
mod tag_pages;
mod tags;
pub mod topics;
mod urls;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::config::Settings;
use crate::content::Content;
use crate::content::structure::Structure;
use crate::diagnostic::{Result, Warnings, nearest};
use crate::generator::{InventoryEntry, Outlined, Role};
use crate::text::casing::Casing;
use crate::url::Url;
use claims::{Claims, Owner};
use graph::WithheldPages;

pub use graph::{Asset, Site, bare_path};
pub use groups::{LinkedRange, RangeKind, by_initials};
pub use node::{Id, Kind, Node, PerId, Range};
pub use urls::NOT_FOUND;

/// A suggestion compares a name with every page, so only the first few mistakes get one.
const SUGGESTIONS: usize = 20;

/// Returns a remedy that offers the nearest of the `known` names, or else the `fallback`.
pub fn did_you_mean<'k>(
    typed: &str,
    known: impl IntoIterator<Item = &'k str>,
    fallback: &str,
) -> String {
    nearest(typed, known).map_or(fallback.into(), |near| format!("did you mean `{near}`?"))
}

impl Site {
    pub fn from_content(
        content: Content,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Site> {
        let nodes = folders::nodes(
            content.documents,
            &content.pages_url,
            content.casing,
            settings,
            warnings,
        );
        let mut site = Site {
            withheld: WithheldPages::new(
                content.left_out,
                content.private_attachments,
                &content.refused,
            ),
            is_book: content.structure.is_book,
            casing: content.casing,
            has_tag_pages: content.has_tag_pages,
            taxonomies: content.structure.taxonomies.clone(),
            pages_url: content.pages_url,
            is_for_generator: content.is_for_generator,
            ..Site::with_nodes(nodes, settings)
        };
        if site.is_for_generator {
            folders::hide_stores(&mut site.nodes);
        }
        let has_own_404 = content
            .assets
            .iter()
            .chain(&content.static_files)
            .any(|file| file.source.as_str() == &NOT_FOUND[1..]);
        let old_urls = urls::settle(&mut site, &content.home, has_own_404, settings, warnings);
        claims::add_assets(&mut site, content.assets, content.static_files, warnings);
        let spare_aliases = site.connect(settings, warnings)?;
        site.add_structure(&content.structure, settings, warnings);
        urls::keep_old_urls(&mut site, old_urls);
        urls::keep_working(&mut site, spare_aliases);
        claims::warn_of_unportable_urls(&site, warnings);
        order::rank(&mut site);
        Ok(site)
    }

    /// Makes a site whose graph is another generator's outline.
    pub fn from_outline(
        outline: Outlined,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Site> {
        let mut site = Site {
            entries: outline.entries.len(),
            is_for_generator: true,
            withheld: WithheldPages::new(outline.left_out, Vec::new(), &[]),
            ..Site::with_nodes(entry_nodes(outline.entries, settings), settings)
        };
        let wanted = site
            .nodes
            .iter()
            .map(|(id, node)| (Owner::Node(id), node.url.clone()))
            .collect();
        claims::claim_in_turn(&mut site, wanted, None);
        site.connect(settings, warnings)?;
        tags::add_taxonomies(
            &mut site,
            settings.taxonomies.as_deref().unwrap_or_default(),
        );
        order::list_members(&mut site);
        groups::add(&mut site, settings);
        urls::add_listings(&mut site, settings);
        order::rank(&mut site);
        Ok(site)
    }

    fn with_nodes(nodes: PerId<Node>, settings: &Settings) -> Site {
        Site {
            nodes,
            assets: Vec::new(),
            redirects: Vec::new(),
            language: Arc::clone(&settings.language),
            tags: BTreeMap::new(),
            outline_page: None,
            outline_gaps: FxHashSet::default(),

            withheld: WithheldPages::default(),
            is_book: false,
            casing: Casing::default(),
            has_tag_pages: false,
            taxonomies: Vec::new(),
            pages_url: Url::root(),
            is_for_generator: false,
            entries: 0,
            claims: Claims::default(),
        }
    }

    /// Adds tags, further parents and aliases. It returns the redirects that are to be made
    /// last, if their URLs are free.
    fn connect(&mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Vec<(Url, Id)>> {
        folders::mark_dated_folders(self);
        topics::add(self, settings);
        tags::add(self, settings, warnings);
        parents::add(self, warnings)?;
        order::list_members(self);

        let spare_aliases = urls::add_aliases(self, warnings);
        urls::add_listings(self, settings);

        Ok(spare_aliases)
    }

    /// The outline, the taxonomies and the groups come after all else has its URL, so that they change none.
    fn add_structure(
        &mut self,
        structure: &Structure,
        settings: &Settings,
        warnings: &mut Warnings,
    ) {
        let runs = if settings.outline {
            outline::add(self, structure, warnings)
        } else {
            Vec::new()
        };
        if let Some(page) = self.outline_page {
            self.retire(page);
        }
        tags::add_taxonomies(self, &structure.taxonomies);
        if self.has_structure() {
            order::list_members(self);
        }
        groups::add(self, settings);
        urls::add_listings(self, settings);
        if settings.reading_links {
            reading::link_neighbours(self, runs);
            urls::add_full_lists(self);
        }
    }

    /// Whether an outline or a taxonomy has changed any node.
    fn has_structure(&self) -> bool {
        let mut nodes = self.nodes.values().filter(|node| !node.is_catch_all);
        self.outline_page.is_some()
            || nodes.any(|node| {
                node.placement.is_some() || node.label.is_some() || !node.terms.is_empty()
            })
    }
}

/// Returns the home page, and then a node for each entry of another generator's outline.
fn entry_nodes(entries: Vec<InventoryEntry>, settings: &Settings) -> PerId<Node> {
    let mut nodes = PerId::default();
    let title = settings.language.words.text("home").into();
    nodes.push(Node::new(Kind::Section, Url::root(), title, None));
    for (index, entry) in entries.into_iter().enumerate() {
        let parent = entry.parent.map_or(Id::HOME, Id::of_entry);
        nodes[parent].kind = Kind::Section;
        let mut node = Node::new(Kind::Page, entry.key, entry.label, Some(parent));
        match entry.role {
            Role::Page(document) => node = node.with_document(*document),
            Role::Start(document) => {
                node = node.with_document(*document);
                node.make_fixture();
            }
            Role::Heading => {}
            Role::Fixture { link } => {
                node.make_fixture();
                node.link = link;
            }
        }
        // The outline's text and order win over the front matter's.
        node.label = None;
        node.position = Some(index as f64);
        node.is_in_sight = entry.is_in_sight;
        node.mark_placed(None);
        nodes.push(node);
    }
    nodes
}
