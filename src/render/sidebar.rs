//! An article's sidebar as HTML. Each list's links are written once, since a template that looped
//! over them for every page would make a build much slower.

use std::sync::OnceLock;

use super::{Id, Renderer};
use crate::navigation::Layout;
use crate::navigation::sidebar::{Level, SidebarTree};
use crate::site::{PerId, Site};
use crate::text::escape::markup;

pub struct Sidebars {
    tree: SidebarTree,
    /// Each list's links, as the HTML that follows `<a`.
    links: PerId<OnceLock<Vec<String>>>,
}

impl Sidebars {
    pub fn new(site: &Site, tree: &Layout) -> Sidebars {
        Sidebars {
            tree: SidebarTree::new(site, tree),
            links: site.nodes.map(|_| OnceLock::new()),
        }
    }
}

impl Renderer<'_, '_> {
    /// Returns nested lists, or `None` if they would show no other page.
    pub fn sidebar(&self, page: Id) -> Option<String> {
        const USUAL_BYTES: usize = 4 << 10;
        let sidebars = self.sidebars.as_ref()?;
        let levels = sidebars.tree.levels(page);
        if let [only] = &levels[..]
            && only.shown.len() <= usize::from(only.current.is_some())
        {
            return None;
        }
        let mut html = String::with_capacity(USUAL_BYTES);
        self.write_levels(sidebars, page, &levels, &mut html);
        Some(html)
    }

    fn write_levels(&self, sidebars: &Sidebars, page: Id, levels: &[Level], html: &mut String) {
        let Some((level, below)) = levels.split_first() else {
            return;
        };
        let ids = sidebars.tree.links(level.list);
        let write_link = |&id: &Id| self.sidebar_link(sidebars, id, level.list);
        let links = sidebars.links[level.list].get_or_init(|| ids.iter().map(write_link).collect());
        html.push_str("<ul>\n");
        for position in level.shown.clone() {
            let is_current = level.current == Some(position);
            // Only whole lists have a link in several places.
            if self.tree.are_lists_whole && !is_current && sidebars.tree.shows(below, ids[position])
            {
                continue;
            }
            let start = match (is_current, ids[position] == page) {
                (true, true) if below.is_empty() => "<li><a aria-current=\"page\"",
                (true, true) => "<li class=\"open\"><a aria-current=\"page\"",
                (true, false) => "<li class=\"open\"><a",
                _ if sidebars.tree.links(ids[position]).is_empty() => "<li><a",
                _ => "<li class=\"closed\"><a",
            };
            html.extend([start, &links[position]]);
            if is_current {
                self.write_levels(sidebars, page, below, html);
            }
            html.push_str("</li>\n");
        }
        // A list of which only the step is shown has its own link right above it, unless it is the top one.
        if level.omitted > 0 && (level.shown.len() > 1 || level.list == Id::HOME) {
            let words = &self.settings.language.words;
            let more = markup(&words.phrase("more", Some(level.omitted as u64), &[]));
            let href = self.settings.base_url.href(&self.site[level.list].url);
            html.extend([
                "<li class=\"more\"><a href=\"",
                &href,
                "\">",
                &more,
                "</a></li>\n",
            ]);
        }
        html.push_str("</ul>");
    }

    fn sidebar_link(&self, sidebars: &Sidebars, id: Id, list: Id) -> String {
        let label = if sidebars.tree.is_outline {
            self.site[id].name().to_owned()
        } else if self.tree.parents[id] == Some(list) {
            self.labels.in_menu(id, list).in_block()
        } else {
            self.labels.on_other_page(id, list).in_block()
        };
        let href = self.settings.base_url.href(&self.site[id].url);
        [" href=\"", &href, "\">", &markup(&label), "</a>"].concat()
    }
}
