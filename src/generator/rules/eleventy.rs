//! Eleventy.

use super::{GeneratorSite, Rules, Sources, undated};
use crate::content::source::last_name_in;
use crate::content::{Document, File};

pub struct Eleventy;

impl Rules for Eleventy {
    fn other_formats(&self) -> &'static [&'static str] {
        &["html", "njk", "liquid"]
    }

    fn skips(&self, site: &GeneratorSite, file: &File) -> bool {
        !site.config.exclusions_of(&file.path).is_empty()
    }

    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        _: &Sources,
    ) -> Option<&'static str> {
        let source = &document.file.source;
        if source.is_page() && !source.as_str().ends_with(".md") {
            Some("its name does not end in .md")
        } else if matches!(
            site.folder(document).split('/').next(),
            Some("_includes" | "_data" | "_site")
        ) {
            Some("it lies in one of Eleventy's own folders")
        } else {
            (document
                .front
                .all
                .get("eleventyExcludeFromCollections")
                .is_true())
            .then_some("it is excluded from collections")
        }
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), site.folder(document));
        let permalink = document.front.all.get("permalink").text();
        match permalink.and_then(|typed| with_page_variables(typed, document, &folder)) {
            Some(path) => path,
            None if stem == "index" || stem == last_name_in(&folder) => format!("{folder}/"),
            None => format!("{folder}/{stem}/"),
        }
    }
}

/// Fills in the page's variables. Returns `None` if the permalink computes more than the page's name and path.
fn with_page_variables(permalink: &str, document: &Document, folder: &str) -> Option<String> {
    let source = &document.file.source;
    let mut pieces = permalink.split("{{");
    let mut path = pieces.next()?.to_owned();
    for piece in pieces {
        let (variable, rest) = piece.split_once("}}")?;
        match variable.trim() {
            "page.fileSlug" => path += undated(source.page_name()),
            "page.filePathStem" => path += &format!("/{folder}/{}", undated(source.stem())),
            _ => return None,
        }
        path += rest;
    }
    (!path.contains('{')).then_some(path)
}
