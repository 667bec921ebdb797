//! Docusaurus.

use super::{GeneratorSite, Rules, Sources};
use crate::content::Document;
use crate::content::source::last_name_in;

pub struct Docusaurus;

impl Rules for Docusaurus {
    fn refusal(&self, _: &GeneratorSite, document: &Document, _: &Sources) -> Option<&'static str> {
        let source = document.file.source.as_str();
        if !source.ends_with(".md") && !source.ends_with(".mdx") {
            Some("its name does not end in .md or .mdx")
        } else {
            source
                .split('/')
                .any(|name| name.starts_with('_'))
                .then_some("a name in its path starts with an underscore")
        }
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (stem, raw_folder) = (document.file.source.stem(), site.folder(document));
        let is_index = ["index", "readme", &last_name_in(&raw_folder).to_lowercase()]
            .contains(&stem.to_lowercase().as_str());
        let folder = without_numbers(&raw_folder);
        let path = match document.front.slug.as_deref() {
            Some(slug) if slug.starts_with('/') => slug.to_owned(),
            Some(slug) => format!("{folder}/{slug}"),
            None if is_index => folder,
            None => id(site, document),
        };
        format!("{}/{path}", site.setting("routeBasePath").unwrap_or("docs"))
    }
}

pub fn id(site: &GeneratorSite, document: &Document) -> String {
    let (mut folder, mut name) = (site.folder(document), document.file.source.stem());
    if !document.front.all.get("parse_number_prefixes").is_false() {
        folder = without_numbers(&folder);
        name = without_number(name);
    }
    format!("{folder}/{}", document.id().unwrap_or(name))
        .trim_start_matches('/')
        .to_owned()
}

fn without_numbers(path: &str) -> String {
    path.split('/')
        .map(without_number)
        .collect::<Vec<_>>()
        .join("/")
}

/// Strips `01-` from a name, but not the start of a date or a version.
fn without_number(segment: &str) -> &str {
    const SEPARATORS: [char; 3] = ['-', '_', '.'];
    let rest = segment.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_dated = rest
        .strip_prefix(SEPARATORS)
        .is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()));
    let name = rest
        .trim_start()
        .trim_start_matches(SEPARATORS)
        .trim_start();
    let is_prefixed = rest.len() < segment.len()
        && rest.trim_start().starts_with(SEPARATORS)
        && !is_dated
        && !name.is_empty();
    if is_prefixed { name } else { segment }
}
