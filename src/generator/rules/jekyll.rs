//! Jekyll.

use std::path::PathBuf;

use ignore::gitignore::Gitignore;

use super::patterns::expand;
use super::shape::{Rules, Sources};
use crate::content::file_patterns;
use crate::content::front_matter::Value;
use crate::content::{Document, SourcePath};
use crate::generator::site::GeneratorSite;
use crate::text::{date, slug::is_letter};

pub struct Jekyll;

/// The pattern for posts that each style stands for.
const STYLES: [(&str, &str); 4] = [
    ("date", "/:categories/:year/:month/:day/:title:output_ext"),
    ("pretty", "/:categories/:year/:month/:day/:title/"),
    ("ordinal", "/:categories/:year/:y_day/:title:output_ext"),
    ("none", "/:categories/:title:output_ext"),
];

pub fn source_folder(site: &GeneratorSite) -> PathBuf {
    site.root.join(site.setting("source").unwrap_or(""))
}

/// Whether a file that is no page ends up in the site.
pub fn copies(site: &GeneratorSite, file: &SourcePath) -> bool {
    let is_special = file
        .as_str()
        .split('/')
        .any(|name| name.starts_with(['_', '.']));
    let is_excluded = exclusions(site)
        .matched_path_or_any_parents(file.as_str(), false)
        .is_ignore();
    is_included(site, file.as_str()) || !(is_special || is_excluded)
}

fn exclusions(site: &GeneratorSite) -> Gitignore {
    file_patterns::compile(
        site.config
            .get("exclude")
            .texts()
            .into_iter()
            .map(file_patterns::jekyll_exclusion),
    )
}

/// `include` may name the file, a folder above it, or any name in its path.
fn is_included(site: &GeneratorSite, path: &str) -> bool {
    let names_it = |typed: &str| {
        let typed = typed.trim_start_matches("./").trim_matches('/');
        path == typed
            || path.split('/').any(|name| name == typed)
            || path.starts_with(&format!("{typed}/"))
    };
    site.config.get("include").texts().into_iter().any(names_it)
}

fn collections_folder(site: &GeneratorSite) -> Option<&str> {
    let folder = site
        .setting("collections_dir")?
        .trim_start_matches("./")
        .trim_matches('/');
    Some(folder).filter(|folder| !matches!(*folder, "" | "."))
}

impl Rules for Jekyll {
    fn source_root(&self, site: &GeneratorSite) -> PathBuf {
        source_folder(site)
    }

    fn other_formats(&self) -> &'static [&'static str] {
        &["html", "htm"]
    }

    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        _: &Sources,
    ) -> Option<&'static str> {
        let (source, folder) = (&document.file.source, site.folder(document));
        match Collection::holding(&folder) {
            _ if source.is_mdx() => Some("it is MDX"),
            Some(Collection { name: "posts", .. }) => date::split_prefix(source.stem())
                .is_none()
                .then_some("a post's name must start with its date"),
            _ if !document.has_front_matter() => Some("it has no front matter"),
            _ if source.stem().starts_with('_') => Some("its name starts with an underscore"),
            Some(Collection { name, .. }) => (options(site, name).get("output").truth()
                != Some(true))
            .then_some("its folder is no collection with `output: true`"),
            None => None,
        }
    }

    fn skipped(&self, site: &GeneratorSite) -> Gitignore {
        let mut folders =
            Vec::from(["bundle", "cache", "gems", "ruby"].map(|name| format!("/vendor/{name}/")));
        // Collections then count only in that folder.
        if collections_folder(site).is_some() {
            let names = site
                .config
                .get("collections")
                .entries()
                .iter()
                .map(|(name, _)| name.as_str());
            folders.extend(names.chain(["posts"]).map(|name| format!("/_{name}/")));
        }
        file_patterns::compile(folders)
    }

    fn relocate(&self, site: &GeneratorSite, pages: Vec<&mut SourcePath>) {
        let Some(folder) = collections_folder(site).filter(|_| site.prefix.is_empty()) else {
            return;
        };
        let (start, excluded) = (format!("{folder}/"), exclusions(site));
        for source in pages {
            let Some(below) = source.as_str().strip_prefix(&start) else {
                continue;
            };
            // An excluded file keeps the path by which it is found to be unpublished.
            if below.starts_with('_') && !site.is_named_by(&excluded, source) {
                *source = SourcePath::of_page(below);
            }
        }
    }

    fn includes(&self, site: &GeneratorSite, document: &Document) -> bool {
        let is_page = document.has_front_matter() && !document.file.source.is_mdx();
        is_page && is_included(site, &format!("{}{}", site.prefix, document.file.source))
    }

    fn waits_for_date(&self, site: &GeneratorSite, document: &Document) -> bool {
        !site.is_on("future") && Collection::of(site, &site.folder(document)).is_some()
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), site.folder(document));
        let collection = Collection::of(site, &folder);
        let Collection { above, name, below } = collection.unwrap_or(Collection {
            above: "",
            name: "",
            below: &folder,
        });
        let title = document
            .front
            .slug
            .as_deref()
            .unwrap_or(date::split_prefix(stem).map_or(stem, |(_, rest)| rest));
        expand(
            &pattern(site, document, name),
            document.date(),
            |token| match token {
                "collection" => Some(name.into()),
                "path" if name.is_empty() => Some(below.into()),
                "path" => Some(format!("{below}/{stem}")),
                "basename" => Some(stem.into()),
                "name" => Some(slugify(stem, "").to_lowercase()),
                "title" => Some(slugify(title, "._~!$&'()+,;=@")),
                "slug" => Some(slugify(title, "").to_lowercase()),
                "output_ext" => Some(".html".into()),
                "categories" => {
                    let listed = document.front.all.get("categories");
                    let listed = listed
                        .text()
                        .map_or_else(|| listed.texts(), |text| text.split_whitespace().collect());
                    Some(
                        [
                            vec![above],
                            document.front.all.get("category").texts(),
                            listed,
                        ]
                        .concat()
                        .join("/")
                        .to_lowercase(),
                    )
                }
                _ => None,
            },
        )
    }

    fn base_url(&self, site: &GeneratorSite) -> Option<String> {
        site.setting("baseurl")
            .map(|path| format!("/{}", path.trim_start_matches('/')))
    }
}

/// `collection` is empty for a page that is in none.
fn pattern(site: &GeneratorSite, document: &Document, collection: &str) -> String {
    let spelt_out = |typed| {
        STYLES
            .iter()
            .find(|(style, _)| *style == typed)
            .map_or(typed, |(_, pattern)| *pattern)
    };
    let own = document
        .front
        .all
        .get("permalink")
        .text()
        .or(options(site, collection).get("permalink").text());
    let of_posts = spelt_out(site.setting("permalink").unwrap_or("date"));
    // All other pages end as the posts do.
    let ending = ["/", ":output_ext"]
        .into_iter()
        .find(|ending| of_posts.ends_with(ending))
        .unwrap_or("");
    match (own, collection) {
        (Some(own), _) => spelt_out(own).to_owned(),
        (None, "posts") => of_posts.to_owned(),
        (None, "") if document.file.source.stem() == "index" => "/:path/".to_owned(),
        (None, "") => format!("/:path/:basename{ending}"),
        (None, _) => format!("/:collection/:path{ending}"),
    }
}

fn slugify(text: &str, kept: &str) -> String {
    let words = text
        .split(|c: char| !is_letter(c) && !kept.contains(c))
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-")
}

fn options<'s>(site: &'s GeneratorSite, collection: &str) -> &'s Value {
    site.config.get("collections").get(collection)
}

/// `a/_posts/b` as `a`, `posts` and `b`.
struct Collection<'f> {
    above: &'f str,
    name: &'f str,
    below: &'f str,
}

impl<'f> Collection<'f> {
    /// Any folder with an underscore.
    fn holding(folder: &'f str) -> Option<Collection<'f>> {
        let (above, rest) = folder
            .strip_prefix('_')
            .map(|rest| ("", rest))
            .or_else(|| folder.split_once("/_"))?;
        let (name, below) = rest.split_once('/').unwrap_or((rest, ""));
        Some(Collection { above, name, below })
    }

    fn of(site: &GeneratorSite, folder: &'f str) -> Option<Collection<'f>> {
        Collection::holding(folder)
            .filter(|found| found.name == "posts" || !options(site, found.name).is_blank())
    }
}
