//! Eleventy: a global data file, and an include for Nunjucks and for Liquid.

use std::path::PathBuf;

use super::{Host, Rules, Sources, key};
use crate::content::Document;
use crate::content::source::split_last;
use crate::diagnostic::Warnings;
use crate::export::menu::Item;
use crate::export::{Export, json_file};

pub struct Eleventy;

/// The configured input folder. A site with no config may name it on the command line instead,
/// so there the content folder is the best guess.
fn input(host: &Host) -> PathBuf {
    let has_own_folders = |folder: &PathBuf| ["_data", "_includes"].iter().any(|name| folder.join(name).is_dir());
    match host.script_setting("setInputDirectory").or(host.script_setting("input")) {
        Some(folder) => host.root.join(folder),
        None if has_own_folders(&host.content) || (host.config_path.is_none() && !has_own_folders(&host.root)) => {
            host.content.clone()
        }
        None => host.root.clone(),
    }
}

impl Rules for Eleventy {
    fn name(&self) -> &'static str {
        "Eleventy"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        Some(input(host))
    }

    fn refusal(&self, host: &Host, document: &Document, _: &Sources) -> Option<&'static str> {
        if !document.file.source.as_str().ends_with(".md") {
            Some("its name does not end in .md")
        } else if matches!(host.folder(document).split('/').next(), Some("_includes" | "_data" | "_site")) {
            Some("it lies in one of Eleventy's own folders")
        } else {
            (key(document, "eleventyExcludeFromCollections").truth() == Some(true))
                .then_some("it is excluded from collections")
        }
    }

    fn url(&self, host: &Host, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), host.folder(document));
        match key(document, "permalink").text().filter(|typed| !typed.contains('{')) {
            Some(typed) => typed.to_owned(),
            None if stem == "index" || stem == split_last(&folder).1 => folder,
            None => format!("{folder}/{stem}"),
        }
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.script_setting("pathPrefix").map(|path| format!("/{}", path.trim_start_matches('/')))
    }

    fn export(&self, host: &Host, menu: &Item<'_>, _: &mut Warnings) -> Export {
        let folder = |key: &str, default: &str| input(host).join(host.script_setting(key).unwrap_or(default));
        let includes = folder("includes", "_includes");
        Export {
            path: folder("data", "_data").join("cssBuildNav.json"),
            text: json_file("items", &menu.steps(&format!("./{}", host.content_below(&host.root).unwrap_or_default()))),
            snippets: vec![
                (includes.join("css-build-nav.njk"), include_str!("../snippets/eleventy.njk")),
                (includes.join("css-build-nav.liquid"), include_str!("../snippets/eleventy.liquid")),
            ],
            instructions: "Add this line to a layout, where the navigation belongs (in a Liquid layout, with .liquid for .njk):\n    {% include \"css-build-nav.njk\" %}".into(),
        }
    }
}
