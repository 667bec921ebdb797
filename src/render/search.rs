//! What the site's search can find: each page's own text, and the names of the categories.

use std::hash::Hash;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

use super::bodies::Purpose;
use super::{CacheKey, Id, Renderer, Result, Sink};
use crate::search::{SearchPage, SearchText};
use crate::site::NOT_FOUND;
use crate::text::escape::markup;
use crate::url;

impl Renderer<'_, '_> {
    /// The answer does not depend on the tree, so new stats leave the index as it is.
    pub fn is_searchable(&self, id: Id) -> bool {
        let node = &self.site[id];
        let visibility = node.visibility();
        let is_category = node.is_topic() && !node.is_hidden && !node.members.is_empty();
        (node.is_destination || is_category || id == Id::HOME)
            && !(visibility.is_noindex || visibility.is_out_of_search)
            && node.url.as_str() != NOT_FOUND
    }

    pub fn write_search_index(&self, sink: &dyn Sink) -> Result<()> {
        let ids = Vec::from_iter(self.site.nodes.ids().filter(|&id| self.is_searchable(id)));
        let text = SearchText {
            language: self.site.language.tag.clone(),
            pages: ids.par_iter().map(|&id| self.search_page(id)).collect(),
        };
        let mut hash = Xxh3Default::new();
        (env!("SOURCE_DIGEST"), &text).hash(&mut hash);
        sink.write_search_index(text, CacheKey(hash.digest()))
    }

    fn search_page(&self, id: Id) -> SearchPage {
        let (site, node) = (self.site, &self.site[id]);
        let sections = site.sections_above(id).into_iter();
        let sections = Vec::from_iter(sections.map(|section| site[section].name()));
        // The search box asks for this filter, to put a category first if the query is just its name.
        let category = match node.is_category() {
            true => category_marks(&[node.name(), &node.title]),
            false => String::new(),
        };
        let html = format!(
            "<html><body data-pagefind-body>\
             <i data-pagefind-ignore data-pagefind-meta=\"section[title]\" title=\"{section}\"></i>\
             {category}<h1>{title}</h1><p>{description}</p>{text}<p>{tags}</p></body></html>",
            section = markup(&sections.join(" › ")),
            title = markup(self.title_of(id)),
            description = markup(self.own_description(node).unwrap_or("")),
            // Pagefind would join the words of a table's headings.
            text = self
                .bodies
                .render_for(id, Purpose::Search)
                .replace("</th>", " </th>"),
            tags = markup(&self.tag_names(node).join(", ")),
        );
        SearchPage {
            address: url::encoded(node.url.as_str()),
            html,
        }
    }
}

fn category_marks(names: &[&str]) -> String {
    let mark = |name: &&str| {
        let name = markup(&name.to_lowercase());
        format!(
            "<i data-pagefind-ignore data-pagefind-filter=\"category[title]\" \
             data-pagefind-meta=\"category[title]\" title=\"{name}\"></i>"
        )
    };
    names.iter().map(mark).collect()
}
