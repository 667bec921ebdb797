//! Hugo: a data file, and a partial that looks each page up by its source path.

use std::path::PathBuf;

use super::{Host, Rules, Sources, expand, key};
use crate::content::Document;
use crate::content::source::{folders_above, split_last};
use crate::diagnostic::Warnings;
use crate::export::menu::Item;
use crate::export::{Export, json_file};
use crate::text::slug::is_letter;

pub struct Hugo;

impl Rules for Hugo {
    fn name(&self) -> &'static str {
        "Hugo"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        let of_languages =
            host.config.get("languages").entries().iter().filter_map(|(_, language)| language.get("contentDir").text());
        let folders = of_languages.chain(host.setting("contentDir")).chain(["content"]);
        folders.map(|folder| host.root.join(folder)).find(|folder| host.content_below(folder).is_some())
    }

    fn refusal(&self, _: &Host, document: &Document, sources: &Sources) -> Option<&'static str> {
        let source = &document.file.source;
        let is_leaf_bundle =
            |folder: &&str| !folder.is_empty() && sources.has(folder, "index.md") && !sources.has(folder, "_index.md");
        let bundle = folders_above(source.as_str()).filter(is_leaf_bundle).last();
        if source.is_mdx() {
            return Some("it is MDX");
        }
        let is_resource = bundle.is_some_and(|bundle| bundle != source.folder() || source.stem() != "index");
        is_resource.then_some("it lies in a leaf bundle, beside an index.md")
    }

    fn url(&self, host: &Host, document: &Document) -> String {
        let (source, full_folder) = (&document.file.source, host.folder(document));
        let (folder, name) = if matches!(source.stem(), "index" | "_index") {
            split_last(&full_folder)
        } else {
            (full_folder.as_str(), source.stem())
        };
        let (slug, title) = (document.front.slug.as_deref(), document.front.title.as_deref());
        let is_section = source.stem() == "_index";
        let section = full_folder.split('/').next().unwrap_or("");
        let patterns = host.config.get("permalinks");
        let configured = patterns
            .get(if is_section { "section" } else { "page" })
            .get(section)
            .text()
            .or(patterns.get(section).text().filter(|_| !is_section));
        let default = if is_section { ":sections/:filename" } else { ":sections/:slugorfilename" };
        expand(key(document, "url").text().or(configured).unwrap_or(default), document.date(), |token| {
            Some(urlize(match token {
                "section" => section,
                "sections" => folder,
                "title" => title?,
                "slug" => slug.or(title)?,
                "filename" | "contentbasename" => name,
                "slugorfilename" | "slugorcontentbasename" => slug.unwrap_or(name),
                _ => return None,
            }))
        })
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.setting("baseURL").map(str::to_owned)
    }

    fn export(&self, host: &Host, menu: &Item<'_>, _: &mut Warnings) -> Export {
        let partials =
            if host.root.join("layouts/_partials").is_dir() { "layouts/_partials" } else { "layouts/partials" };
        Export {
            path: host.root.join(host.setting("dataDir").unwrap_or("data")).join("css_build_nav.json"),
            text: json_file("items", &menu.steps(&format!("/{}", host.prefix))),
            snippets: vec![(host.root.join(partials).join("css-build-nav.html"), include_str!("../snippets/hugo.html"))],
            instructions: "Add this line to a layout, where the navigation belongs:\n    {{ partialCached \"css-build-nav.html\" . }}".into(),
        }
    }
}

/// Hugo's rule for a path: lower case, dashes for spaces, and little punctuation.
fn urlize(text: &str) -> String {
    let kept: String =
        text.to_lowercase().chars().filter(|&c| is_letter(c) || c.is_whitespace() || "./_-+~@".contains(c)).collect();
    kept.replace(" - ", "-").split_whitespace().collect::<Vec<_>>().join("-")
}
