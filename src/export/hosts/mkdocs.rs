//! MkDocs: a `nav` for `mkdocs.yml` to inherit.

use std::path::PathBuf;

use super::{Host, Rules, Sources};
use crate::content::Document;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::export::menu::Item;
use crate::export::{Export, notice};
use crate::text::escape;

pub struct Mkdocs;

const FILE_NAME: &str = "css-build-nav.yml";

impl Rules for Mkdocs {
    fn name(&self) -> &'static str {
        "MkDocs"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        Some(host.root.join(host.setting("docs_dir").unwrap_or("docs")))
    }

    fn refusal(&self, host: &Host, document: &Document, sources: &Sources) -> Option<&'static str> {
        let source = &document.file.source;
        if !source.as_str().ends_with(".md") && !source.as_str().ends_with(".markdown") {
            Some("its name does not end in .md")
        } else if host.folder(document).split('/').next() == Some("templates") {
            Some("it lies in the folder templates")
        } else {
            (source.stem() == "README" && sources.has(source.folder(), "index.md"))
                .then_some("index.md takes its place")
        }
    }

    fn url(&self, host: &Host, document: &Document) -> String {
        match document.file.source.stem() {
            "index" | "README" => host.folder(document),
            stem => format!("{}/{stem}", host.folder(document)),
        }
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.setting("site_url").map(str::to_owned)
    }

    fn export(&self, host: &Host, menu: &Item<'_>, warnings: &mut Warnings) -> Export {
        if let (Some(path), Some(index)) =
            (&host.config_path, host.config_text.lines().position(|line| line.starts_with("nav:")))
        {
            let problem =
                Diagnostic::new("this `nav` silently overrides the exported one").in_file(path).on_line(index + 1);
            warnings.add(Flaw::Output, problem.remedy("remove it, or move it to `extra.css_build_outline`"));
        }
        let mut text = format!("# {}\nnav:\n", notice());
        write_list(menu, &host.prefix, 1, &mut text);
        Export {
            path: host.root.join(FILE_NAME),
            text,
            snippets: Vec::new(),
            instructions: format!(
                "To keep a `nav` of your own as the outline, move it to `extra.css_build_outline`.\n\
                Add this line to mkdocs.yml, and remove any `nav` there:\n    INHERIT: {FILE_NAME}"
            ),
        }
    }
}

/// A section cannot be a link in MkDocs, so its own page comes first in it.
fn write_list(item: &Item<'_>, prefix: &str, depth: usize, text: &mut String) {
    // Themes print titles unescaped.
    let start = |item: &Item<'_>| {
        let title = if item.title.contains(['<', ';']) { escape::markup(&item.title) } else { item.title.clone() };
        format!("{}- {}:", "  ".repeat(2 * depth - 1), escape::quoted(&title))
    };
    let page = |item: &Item<'_>| {
        item.source.map(|source| format!("{} {}\n", start(item), escape::quoted(&format!("{prefix}{source}"))))
    };
    text.extend(page(item));
    for child in &item.children {
        if child.children.is_empty() {
            text.extend(page(child));
        } else {
            text.extend([start(child).as_str(), "\n"]);
            write_list(child, prefix, depth + 1, text);
        }
    }
}
