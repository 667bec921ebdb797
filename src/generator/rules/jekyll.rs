//! Jekyll's collections, permalinks and `include`.

use super::GeneratorSite;
use super::urls::{dashed, expand, undated};
use crate::config::generators::jekyll::collections_folder;
use crate::content::{Document, File, SourcePath};
use crate::data::Value;
use crate::text::date;
use crate::text::slug::is_letter;

/// Whether a file that is no page ends up in the site. `source` is its path from Jekyll's source folder.
pub fn copies(site: &GeneratorSite, source: &SourcePath) -> bool {
    let is_special = source
        .as_str()
        .split('/')
        .any(|name| name.starts_with(['_', '.']));
    let path = site.config.source_folder().join(source.as_str());
    is_included(site, source.as_str())
        || (!is_special && site.config.exclusions_of(&path).is_empty())
}

/// `include` may name the file, a folder above it, or any name in its path.
fn is_included(site: &GeneratorSite, path: &str) -> bool {
    site.config.get("include").texts().into_iter().any(|typed| {
        let typed = typed.trim_start_matches("./").trim_matches('/');
        path.split('/').any(|name| name == typed)
            || format!("{path}/").starts_with(&format!("{typed}/"))
    })
}

pub fn refusal(site: &GeneratorSite, document: &Document) -> Option<&'static str> {
    let stem = document.file.source.stem();
    Some(
        match Collection::holding(&site.folder(document)).map(|collection| collection.name) {
            Some("posts") if date::split_prefix(stem).is_none() => {
                "a post's name must start with its date"
            }
            Some("posts") => return None,
            _ if !document.has_front_matter() => "it has no front matter",
            _ if stem.starts_with('_') => "its name starts with an underscore",
            Some(name) if !options(site, name).get("output").is_true() => {
                "its folder is no collection with `output: true`"
            }
            _ => return None,
        },
    )
}

pub fn skips(site: &GeneratorSite, file: &File) -> bool {
    let path = format!("{}{}", site.prefix, file.source);
    match path.split('/').collect::<Vec<_>>()[..] {
        ["vendor", "bundle" | "cache" | "gems" | "ruby", _, ..] => true,
        // With a folder for collections, they count only there.
        [top, _, ..] => {
            collections_folder(&site.config).is_some()
                && top.starts_with('_')
                && Collection::of(site, top).is_some()
        }
        _ => false,
    }
}

/// Jekyll knows a page in the folder for collections by its path from there.
pub fn relocated(site: &GeneratorSite, source: &SourcePath) -> Option<SourcePath> {
    let folder = collections_folder(&site.config).filter(|_| site.prefix.is_empty())?;
    let below = source.as_str().strip_prefix(folder)?.strip_prefix('/')?;
    below.starts_with('_').then(|| SourcePath::of_page(below))
}

pub fn includes(site: &GeneratorSite, document: &Document) -> bool {
    let is_page = document.has_front_matter() && !document.file.source.is_mdx();
    is_page && is_included(site, &site.path_of(document))
}

pub fn waits_for_date(site: &GeneratorSite, document: &Document) -> bool {
    !site.config.get("future").is_true() && Collection::of(site, &site.folder(document)).is_some()
}

pub fn url(site: &GeneratorSite, document: &Document) -> String {
    let (stem, folder) = (document.file.source.stem(), site.folder(document));
    let Collection { above, name, below } = Collection::of(site, &folder).unwrap_or(Collection {
        above: "",
        name: "",
        below: &folder,
    });
    let title = document.front.slug.as_deref().unwrap_or(undated(stem));
    expand(&pattern(site, document, name), document.date(), |token| {
        Some(match token {
            "collection" => name.into(),
            "path" if name.is_empty() => below.into(),
            "path" => format!("{below}/{stem}"),
            "basename" => stem.into(),
            "name" => slugify(stem, "").to_lowercase(),
            "title" => slugify(title, "._~!$&'()+,;=@"),
            "slug" => slugify(title, "").to_lowercase(),
            "output_ext" => ".html".into(),
            "categories" => categories(above, &document.front.all),
            _ => return None,
        })
    })
}

/// `collection` is empty for a page that is in none.
fn pattern(site: &GeneratorSite, document: &Document, collection: &str) -> String {
    let own = document
        .front
        .all
        .get("permalink")
        .text()
        .or(options(site, collection).get("permalink").text());
    let of_posts = spelt_out(site.config.text_or("permalink", "date"));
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

/// The pattern for posts that a style such as `pretty` stands for.
fn spelt_out(typed: &str) -> &str {
    match typed {
        "date" => "/:categories/:year/:month/:day/:title:output_ext",
        "pretty" => "/:categories/:year/:month/:day/:title/",
        "ordinal" => "/:categories/:year/:y_day/:title:output_ext",
        "none" => "/:categories/:title:output_ext",
        pattern => pattern,
    }
}

/// The folders `above` a post's `_posts` are categories too.
fn categories(above: &str, keys: &Value) -> String {
    let listed = keys.get("categories");
    let listed = listed
        .text()
        .map_or(listed.texts(), |text| text.split_whitespace().collect());
    [vec![above], keys.get("category").texts(), listed]
        .concat()
        .join("/")
        .to_lowercase()
}

fn slugify(text: &str, kept: &str) -> String {
    dashed(text, |c| is_letter(c) || kept.contains(c))
}

fn options<'s>(site: &'s GeneratorSite, collection: &str) -> &'s Value {
    site.config.get("collections").get(collection)
}

/// A folder split at its collection: `a/_posts/b` has the parts `a`, `posts` and `b`.
struct Collection<'f> {
    above: &'f str,
    name: &'f str,
    below: &'f str,
}

impl<'f> Collection<'f> {
    /// Takes any folder with an underscore for a collection.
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
