//! Each generator's rules: which files it publishes, and at what addresses. Hugo's stand in where
//! Hugo itself cannot be asked.

pub mod jekyll;
pub mod urls;

use rustc_hash::{FxHashMap, FxHashSet};

use super::GeneratorSite;
use crate::config::Generator::{Docusaurus, Eleventy, Hugo, Jekyll, Mkdocs, Zola};
use crate::content::source::{folder_in, folders_above};
use crate::content::{Document, File, SourcePath};

impl GeneratorSite {
    /// Why the generator makes no page of `page`, if it does not.
    pub fn refusal(&self, page: &Document, sources: &Sources) -> Option<&'static str> {
        const NOT_MD: &str = "its name does not end in .md";
        let (source, folder) = (&page.file.source, self.folder(page));
        let path = source.as_str();
        let top = folder.split('/').next().unwrap_or("");
        let is_md = path.ends_with(".md");
        Some(match self.generator {
            Hugo | Jekyll if source.is_mdx() => "it is MDX",
            Hugo if sources.is_resource(source) => "it lies in a leaf bundle, beside an index.md",
            Jekyll => jekyll::refusal(self, page)?,
            Zola if !is_md => NOT_MD,
            Eleventy if source.is_page() && !is_md => NOT_MD,
            Eleventy if matches!(top, "_includes" | "_data" | "_site") => {
                "it lies in one of Eleventy's own folders"
            }
            Eleventy
                if page
                    .front
                    .all
                    .get("eleventyExcludeFromCollections")
                    .is_true() =>
            {
                "it is excluded from collections"
            }
            Mkdocs if !is_md && !path.ends_with(".markdown") => NOT_MD,
            Mkdocs if top == "templates" => "it lies in the folder templates",
            Mkdocs if source.stem() == "README" && sources.has(source.folder(), "index.md") => {
                "index.md takes its place"
            }
            Docusaurus if !is_md && !path.ends_with(".mdx") => {
                "its name does not end in .md or .mdx"
            }
            Docusaurus if path.split('/').any(|name| name.starts_with('_')) => {
                "a name in its path starts with an underscore"
            }
            _ => return None,
        })
    }

    /// Why the generator leaves `page` out. Unlike a bare refusal, this heeds Jekyll's `include` and Zola's `sort_by`.
    pub fn reason_against(&self, page: &Document, sources: &Sources) -> Option<&'static str> {
        let refusal = self.refusal(page, sources);
        match self.generator {
            Jekyll if jekyll::includes(self, page) => None,
            Zola => refusal.or_else(|| sources.missing_sort_key(page)),
            _ => refusal,
        }
    }

    /// The extensions of the generator's pages that are not Markdown.
    pub fn other_formats(&self) -> &[&str] {
        match self.generator {
            Hugo => &["html", "htm", "adoc", "asciidoc", "rst", "org", "pdc"],
            Jekyll => &["html", "htm"],
            Eleventy => &["html", "njk", "liquid"],
            _ => &[],
        }
    }

    /// Whether the generator never looks at the file.
    pub fn skips(&self, file: &File) -> bool {
        match self.generator {
            Jekyll => jekyll::skips(self, file),
            Eleventy => !self.config.exclusions_of(&file.path).is_empty(),
            _ => false,
        }
    }

    /// Whether the generator holds the page back until its date.
    pub fn waits_for_date(&self, page: &Document) -> bool {
        match self.generator {
            Hugo => !self.config.get("buildFuture").is_true(),
            Jekyll => jekyll::waits_for_date(self, page),
            _ => false,
        }
    }
}

/// The paths of the published pages, and the `sort_by` of each section.
#[derive(Default)]
pub struct Sources {
    paths: FxHashSet<String>,
    sort_orders: FxHashMap<String, String>,
}

impl Sources {
    pub fn of(documents: &[Document]) -> Sources {
        let mut sources = Sources::default();
        for Document { file, front, .. } in documents {
            sources.paths.insert(file.source.to_string());
            if file.source.stem() == "_index" {
                let order = front.all.get("sort_by").text().unwrap_or("");
                sources
                    .sort_orders
                    .insert(file.source.folder().into(), order.into());
            }
        }
        sources
    }

    fn has(&self, folder: &str, name: &str) -> bool {
        self.paths
            .contains(format!("{folder}/{name}").trim_start_matches('/'))
    }

    /// Whether Hugo takes the file for a part of a leaf bundle's page.
    fn is_resource(&self, source: &SourcePath) -> bool {
        let bundle = folders_above(source.as_str())
            .filter(|folder| {
                !folder.is_empty() && self.has(folder, "index.md") && !self.has(folder, "_index.md")
            })
            .last();
        bundle.is_some_and(|bundle| bundle != source.folder() || source.stem() != "index")
    }

    /// Zola leaves out a page that lacks what its section is sorted by.
    fn missing_sort_key(&self, page: &Document) -> Option<&'static str> {
        const NO_DATE: &str = "its section is sorted by date, and it has none";
        let source = &page.file.source;
        let lacks = |key| !page.front.all.has(key);
        let is_undated =
            lacks("date") && urls::without_time(source.page_name()) == source.page_name();
        Some(
            match self.sort_orders.get(folder_in(source.bundle()))?.as_str() {
                _ if source.stem() == "_index" => return None,
                "weight" if lacks("weight") => "its section is sorted by weight, and it has none",
                "date" if is_undated => NO_DATE,
                "update_date" if is_undated && lacks("updated") => NO_DATE,
                "title" | "title_bytes" if lacks("title") => {
                    "its section is sorted by title, and it has none"
                }
                _ => return None,
            },
        )
    }
}
