//! What the site's search can find: each page's own text, and the names of the categories.

use std::hash::Hash;

use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3Default;

use super::bodies::Purpose;
use super::{CacheKey, Id, Renderer, Result, Sink};
use crate::search::{SearchPage, SearchText};
use crate::text::escape::markup;
use crate::url;

impl Renderer<'_, '_> {
    /// The answer does not depend on the tree, so new stats leave the index as it is.
    pub fn is_searchable(&self, id: Id) -> bool {
        let node = &self.site[id];
        let visibility = node.visibility();
        let is_category = node.is_topic() && !node.is_hidden && !node.members.is_empty();
        (node.is_destination || is_category || id == Id::HOME || visibility.is_out_of_menus)
            && !(visibility.is_noindex || visibility.is_out_of_search)
            && !self.site.is_not_found_page(node)
    }

    pub fn write_search_index(&self, sink: &dyn Sink) -> Result<()> {
        let ids = Vec::from_iter(self.site.nodes.ids().filter(|&id| self.is_searchable(id)));
        // Pagefind's own box would show the marks as they are.
        let has_marks = !self.theme.has_pagefinds_box();
        let text = SearchText {
            language: self.site.language.tag.clone(),
            home: self.site.home().clone(),
            pages: ids
                .par_iter()
                .map(|&id| self.search_page(id, has_marks))
                .collect(),
        };
        let mut hash = Xxh3Default::new();
        (env!("SOURCE_DIGEST"), &text).hash(&mut hash);
        sink.write_search_index(text, CacheKey(hash.digest()))
    }

    fn search_page(&self, id: Id, has_marks: bool) -> SearchPage {
        let node = &self.site[id];
        let marks = if has_marks {
            self.marks(id)
        } else {
            String::new()
        };
        let title = markup(self.title_of(id));
        let text = self.bodies.render_for(id, Purpose::Search);
        // Pagefind would join the words of a table's headings.
        let text = text.replace("</th>", " </th>");
        // A description that only repeats the text would stand twice in a result.
        let description = self.own_description(node).map(markup);
        let description = description
            .filter(|it| !text.contains(it))
            .unwrap_or_default();
        let tags = markup(&self.tag_names(node).join(", "));
        let language_folder = self.site.home().as_str().trim_end_matches('/');
        SearchPage {
            address: url::encoded(
                node.url
                    .as_str()
                    .strip_prefix(language_folder)
                    .unwrap_or("/"),
            ),
            html: format!(
                "<html><body data-pagefind-body>{marks}<h1>{title}</h1>\
                 <p>{description}</p>{text}<p>{tags}</p></body></html>"
            ),
        }
    }

    /// Our search box shows the `section` with each result. It asks for the filter `category`, to put a
    /// category first if the query is just its name.
    fn marks(&self, id: Id) -> String {
        let (site, node) = (self.site, &self.site[id]);
        let sections = site.sections_above(id).into_iter();
        let sections = Vec::from_iter(sections.map(|section| site[section].name()));
        let mut marks = mark("meta", "section", &sections.join(" › "));
        if node.is_category() {
            marks += &mark("meta", "category", node.name());
            for name in [node.name(), &node.title] {
                marks += &mark("filter", "category", &name.to_lowercase());
            }
        }
        marks
    }
}

fn mark(kind: &str, key: &str, value: &str) -> String {
    let value = markup(value);
    format!("<i data-pagefind-ignore data-pagefind-{kind}=\"{key}[title]\" title=\"{value}\"></i>")
}
