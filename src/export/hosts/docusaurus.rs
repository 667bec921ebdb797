//! Docusaurus: a sidebars file.

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Host, Rules, Sources, key};
use crate::content::Document;
use crate::content::source::split_last;
use crate::diagnostic::Warnings;
use crate::export::menu::Item;
use crate::export::{Export, notice};

pub struct Docusaurus;

const FILE_NAME: &str = "css-build-sidebars.cjs";

impl Rules for Docusaurus {
    fn name(&self) -> &'static str {
        "Docusaurus"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        Some(host.root.join("docs"))
    }

    fn refusal(&self, _: &Host, document: &Document, _: &Sources) -> Option<&'static str> {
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

    fn url(&self, host: &Host, document: &Document) -> String {
        let (stem, raw_folder) = (document.file.source.stem(), host.folder(document));
        let is_index =
            ["index", "readme", &split_last(&raw_folder).1.to_lowercase()].contains(&stem.to_lowercase().as_str());
        let folder = without_numbers(&raw_folder);
        let path = match document.front.slug.as_deref() {
            Some(slug) if slug.starts_with('/') => slug.to_owned(),
            Some(slug) => format!("{folder}/{slug}"),
            None if is_index => folder,
            None => id(host, document),
        };
        format!("{}/{path}", host.script_setting("routeBasePath").unwrap_or("docs"))
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.script_setting("baseUrl").map(str::to_owned)
    }

    fn export(&self, host: &Host, menu: &Item<'_>, _: &mut Warnings) -> Export {
        let mut labels = FxHashMap::default();
        let home = menu.document.map(|document| json!({ "type": "doc", "id": id(host, document) }));
        let items: Vec<Value> = home
            .into_iter()
            .chain(menu.children.iter().filter_map(|item| sidebar_item(host, item, &mut labels)))
            .collect();
        Export {
            path: host.root.join(FILE_NAME),
            text: format!("// {}\nmodule.exports = {:#};\n", notice(), json!({ "docs": items })),
            snippets: Vec::new(),
            instructions: format!(
                "Set this in the `docs` options of docusaurus.config.js; the sidebar's id is `docs`:\n    sidebarPath: './{FILE_NAME}',"
            ),
        }
    }
}

/// `labels` counts each label's uses, since a repeated one needs a key of its own.
fn sidebar_item(host: &Host, item: &Item<'_>, labels: &mut FxHashMap<String, usize>) -> Option<Value> {
    let children: Vec<Value> = item.children.iter().filter_map(|child| sidebar_item(host, child, labels)).collect();
    let own = item.document.map(|document| json!({ "type": "doc", "id": id(host, document) }));
    let mut value =
        if children.is_empty() { own? } else { json!({ "type": "category", "link": own, "items": children }) };
    value.as_object_mut()?.retain(|_, field| !field.is_null());
    value["label"] = item.title.as_str().into();
    let uses = labels.entry(item.title.clone()).or_default();
    *uses += 1;
    if *uses > 1 {
        value["key"] = format!("{}-{uses}", item.title).into();
    }
    Some(value)
}

fn id(host: &Host, document: &Document) -> String {
    let keeps_numbers = key(document, "parse_number_prefixes").truth() == Some(false);
    let clean = |path: &str| if keeps_numbers { path.to_owned() } else { without_numbers(path) };
    let name = document.id().map_or_else(|| clean(document.file.source.stem()), str::to_owned);
    format!("{}/{name}", clean(&host.folder(document))).trim_start_matches('/').to_owned()
}

/// Strips `01-` from each segment, but not the start of a date or a version.
fn without_numbers(path: &str) -> String {
    let strip = |segment: &'_ str| {
        let rest = segment.trim_start_matches(|c: char| c.is_ascii_digit());
        let is_dated =
            rest.strip_prefix(['-', '_', '.']).is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit()));
        let name = rest.trim_start().trim_start_matches(['-', '_', '.']).trim_start();
        let is_prefixed = rest.len() < segment.len()
            && rest.trim_start().starts_with(['-', '_', '.'])
            && !is_dated
            && !name.is_empty();
        (if is_prefixed { name } else { segment }).to_owned()
    };
    path.split('/').map(strip).collect::<Vec<_>>().join("/")
}
