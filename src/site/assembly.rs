//! The steps by which content, or a generator's outline, becomes a site.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::claims::Claims;
use super::node::Placement;
use super::withheld::Withheld;
use super::{Id, NOT_FOUND, Node, PerId, Site};
use super::{assets, entries, folders, groups, order, outline, parents, portable};
use super::{ranges, reading, redirects, tags, taxonomies, urls};
use crate::config::Settings;

use crate::content::Content;
use crate::content::structure::Structure;
use crate::diagnostic::{Result, Warnings};
use crate::generator::Outlined;
use crate::url::Url;

impl Site {
    pub fn from_content(
        content: Content,

        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Site> {
        let nodes = folders::nodes(content.documents, settings, warnings);
        let mut site = Site {
            withheld: Withheld::new(
                content.left_out,
                content.private_attachments,
                &content.refused,
            ),
            is_book: content.structure.is_book,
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
        let old_urls = urls::settle(&mut site, has_own_404, settings, warnings);
        assets::add(&mut site, content.assets, content.static_files, warnings);
        let spare_aliases = site.connect(settings, warnings)?;
        site.add_structure(&content.structure, settings, warnings);
        redirects::keep_old_urls(&mut site, old_urls);
        redirects::keep_working(&mut site, spare_aliases);
        portable::warn(&site, warnings);
        Ok(site.finished())
    }

    /// A site whose graph is another generator's outline.
    pub fn from_outline(
        outline: Outlined,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Site> {
        let entries = outline.entries.len();
        let nodes = entries::nodes(outline.entries, settings);
        let mut site = Site {
            entries,
            is_for_generator: true,
            withheld: Withheld::new(outline.left_out, Vec::new(), &[]),
            ..Site::with_nodes(nodes, settings)
        };
        let wanted = site
            .nodes
            .iter()
            .map(|(id, node)| (id, node.url.clone()))
            .collect();
        urls::claim_all(&mut site, wanted, None);
        for id in site.nodes.ids().skip(1) {
            site[id].placement = Some(Placement {
                disk_folder: site[id].folder(),
                turn: None,
            });
        }
        site.connect(settings, warnings)?;
        taxonomies::add(
            &mut site,
            settings.taxonomies.as_deref().unwrap_or_default(),
        );
        order::list_members(&mut site);
        Ok(site.finished())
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
            longest_in_outline: usize::MAX,
            withheld: Withheld::default(),
            is_book: false,
            is_for_generator: false,
            entries: 0,

            claims: Claims::default(),
        }
    }

    /// Returns the redirects that are to be made last, if their URLs are free.
    fn connect(&mut self, settings: &Settings, warnings: &mut Warnings) -> Result<Vec<(Url, Id)>> {
        ranges::mark_dated_folders(self);
        tags::add(self, settings, warnings);
        parents::add(self, warnings)?;
        order::list_members(self);
        let old_ranges = groups::add(self, settings);
        let spare_aliases = redirects::add_aliases(self, warnings);
        urls::add_listings(self, settings);
        redirects::keep_working(self, old_ranges);
        Ok(spare_aliases)
    }

    /// It comes after all else has its URL, so that it changes none.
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
        taxonomies::add(self, &structure.taxonomies);
        if self.has_structure() {
            order::list_members(self);
            groups::add(self, settings);
            urls::add_listings(self, settings);
        }
        if settings.reading_links {
            reading::link(self, runs);
            urls::add_full_lists(self);
        }
    }

    fn finished(mut self) -> Site {
        order::rank(&mut self);
        self
    }

    /// Whether an outline or a taxonomy has had a say.
    fn has_structure(&self) -> bool {
        let has_had_say = |node: &Node| {
            node.placement.is_some() || node.label.is_some() || !node.terms.is_empty()
        };
        self.outline_page.is_some()
            || self
                .nodes
                .values()
                .any(|node| !node.is_catch_all && has_had_say(node))
    }
}
