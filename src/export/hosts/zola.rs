//! Zola: a data file, and a template that needs no recursion.

use std::path::PathBuf;

use super::{Host, Rules, Sources, key};
use crate::content::Document;
use crate::content::source::split_last;
use crate::diagnostic::Warnings;
use crate::export::menu::Item;
use crate::export::{Export, json_file};
use crate::text::date;

pub struct Zola;

impl Rules for Zola {
    fn name(&self) -> &'static str {
        "Zola"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        Some(host.root.join("content"))
    }

    fn refusal(&self, _: &Host, document: &Document, _: &Sources) -> Option<&'static str> {
        (!document.file.source.as_str().ends_with(".md")).then_some("its name does not end in .md")
    }

    fn url(&self, host: &Host, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), host.folder(document));
        let (folder, name) = match (key(document, "path").text(), stem) {
            (Some(path), _) => return path.to_owned(),
            (_, "_index") => return folder,
            (_, "index") => split_last(&folder),
            _ => (folder.as_str(), stem),
        };
        let options = host.config.get("slugify");
        let undated = date::split_prefix(name)
            .filter(|_| options.get("paths_keep_dates").truth() != Some(true))
            .map_or(name, |split| split.1);
        let name = document.front.slug.as_deref().unwrap_or(undated);
        if matches!(options.get("paths").text(), Some("safe" | "off")) {
            return format!("{folder}/{name}");
        }
        let ascii = deunicode::deunicode(&crate::text::nfc(name)).to_lowercase();
        let words: Vec<&str> =
            ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        format!("{folder}/{}", words.join("-"))
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.setting("base_url").map(str::to_owned)
    }

    fn export(&self, host: &Host, menu: &Item<'_>, _: &mut Warnings) -> Export {
        Export {
            path: host.root.join("css-build-nav.json"),
            text: json_file("items", &menu.steps(&format!("@/{}", host.prefix))),
            snippets: vec![(host.root.join("templates/css-build-nav.html"), include_str!("../snippets/zola.html"))],
            instructions:
                "Add this line to a template, where the navigation belongs:\n    {% include \"css-build-nav.html\" %}"
                    .into(),
        }
    }
}
