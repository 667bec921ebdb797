//! Jekyll: a data file and an include.

use std::path::PathBuf;

use super::{Host, Rules, Sources, expand, key};
use crate::content::Document;
use crate::content::front_matter::Value;
use crate::diagnostic::Warnings;
use crate::export::menu::Item;
use crate::export::{Export, json_file};
use crate::text::{date, slug::is_letter};

pub struct Jekyll;

const STYLES: [(&str, &str); 4] = [
    ("date", "/:categories/:year/:month/:day/:title"),
    ("pretty", "/:categories/:year/:month/:day/:title"),
    ("ordinal", "/:categories/:year/:y_day/:title"),
    ("none", "/:categories/:title"),
];

impl Rules for Jekyll {
    fn name(&self) -> &'static str {
        "Jekyll"
    }

    fn source_root(&self, host: &Host) -> Option<PathBuf> {
        Some(host.root.join(host.setting("source").unwrap_or("")))
    }

    fn refusal(&self, host: &Host, document: &Document, _: &Sources) -> Option<&'static str> {
        let (source, folder) = (&document.file.source, host.folder(document));
        match special_folder(&folder) {
            _ if source.is_mdx() => Some("it is MDX"),
            Some((_, "posts", _)) => {
                date::split_prefix(source.stem()).is_none().then_some("a post's name must start with its date")
            }
            _ if !document.has_front_matter() => Some("it has no front matter"),
            _ if source.stem().starts_with('_') => Some("its name starts with an underscore"),
            Some((_, name, _)) => (collection(host, name).get("output").truth() != Some(true))
                .then_some("its folder is no collection with `output: true`"),
            None => None,
        }
    }

    fn url(&self, host: &Host, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), host.folder(document));
        let (above, name, below) = special_folder(&folder).unwrap_or(("", "", &folder));
        let configured = collection(host, name).get("permalink").text();
        let pattern = key(document, "permalink").text().or(configured).unwrap_or(match name {
            "posts" => host.setting("permalink").unwrap_or("date"),
            _ => "/:collection/:path",
        });
        let pattern = STYLES.iter().find(|style| style.0 == pattern).map_or(pattern, |style| style.1);
        let title = document.front.slug.as_deref().unwrap_or(date::split_prefix(stem).map_or(stem, |split| split.1));
        let slugify = |text: &str, kept: &str| {
            text.split(|c: char| !is_letter(c) && !kept.contains(c))
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("-")
        };
        expand(pattern, document.date(), |token| match token {
            "collection" => Some(name.into()),
            "path" => Some(format!("{below}/{}", if stem == "index" { "" } else { stem })),
            "name" | "basename" => Some(slugify(stem, "")),
            "title" => Some(slugify(title, "._~!$&'()+,;=@")),
            "slug" => Some(slugify(title, "")),
            "categories" => {
                let listed = key(document, "categories");
                let listed = listed.text().map_or_else(|| listed.texts(), |text| text.split_whitespace().collect());
                Some([vec![above], key(document, "category").texts(), listed].concat().join("/"))
            }
            _ => None,
        })
    }

    fn base_url(&self, host: &Host) -> Option<String> {
        host.setting("baseurl").map(|path| format!("/{}", path.trim_start_matches('/')))
    }

    fn export(&self, host: &Host, menu: &Item<'_>, _: &mut Warnings) -> Export {
        let source = self.source_root(host).unwrap_or_default();
        Export {
            path: source.join(host.setting("data_dir").unwrap_or("_data")).join("css_build_nav.json"),
            text: json_file("items", &menu.steps(&host.prefix)),
            snippets: vec![(
                source.join(host.setting("includes_dir").unwrap_or("_includes")).join("css-build-nav.html"),
                include_str!("../snippets/jekyll.html"),
            )],
            instructions:
                "Add this line to a layout, where the navigation belongs:\n    {% include css-build-nav.html %}".into(),
        }
    }
}

/// `a/_posts/b` as `a`, `posts` and `b`.
fn special_folder(folder: &str) -> Option<(&str, &str, &str)> {
    let (above, rest) = folder.strip_prefix('_').map(|rest| ("", rest)).or_else(|| folder.split_once("/_"))?;
    let (name, below) = rest.split_once('/').unwrap_or((rest, ""));
    Some((above, name, below))
}

fn collection<'h>(host: &'h Host, name: &str) -> &'h Value {
    host.config.get("collections").get(name)
}
