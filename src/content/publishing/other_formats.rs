//! Pages in formats that are only copied, such as HTML. Their front matter can keep them back too.

use std::io::Read;

use crate::content::limits::MAX_FRONT_MATTER_BYTES;
use crate::content::{Document, File};
use crate::diagnostic::Warnings;
use crate::text::decode::decoded;

const EXTENSIONS: [&str; 12] = [
    "html", "htm", "adoc", "asciidoc", "rst", "org", "pdc", "textile", "rmd", "qmd", "njk",
    "liquid",
];

/// The start of `file` as a document, if it has front matter.
pub fn head_of(file: &File) -> Option<Document> {
    if !file.has_extension(&EXTENSIONS) {
        return None;
    }
    let mut head = Vec::new();
    std::fs::File::open(&file.path)
        .ok()?
        .take(MAX_FRONT_MATTER_BYTES as u64)
        .read_to_end(&mut head)
        .ok()?;
    let text = decoded(head);
    if !text.trim_start().starts_with(['-', '+', '{']) {
        return None;
    }
    Document::parse(file.clone(), text, &mut Warnings::default())
        .ok()
        .filter(Document::has_front_matter)
}
