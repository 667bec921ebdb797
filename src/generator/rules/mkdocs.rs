//! MkDocs, and the blog of its theme Material.

use std::path::PathBuf;

use ignore::gitignore::Gitignore;

use super::shape::{Rules, Sources};
use crate::content::Document;
use crate::content::file_patterns;
use crate::content::foreign::ForeignConfig;
use crate::content::front_matter::Value;
use crate::content::structure::mkdocs as configs;
use crate::generator::outlines::Item;
use crate::generator::site::GeneratorSite;
use crate::text::placeholders::fill;
use crate::text::slug::is_letter;
use crate::url;

pub struct Mkdocs;

impl Rules for Mkdocs {
    fn source_root(&self, site: &GeneratorSite) -> PathBuf {
        // Of `!ENV [NAME, default]`, the default.
        site.root
            .join(site.config.get("docs_dir").texts().pop().unwrap_or("docs"))
    }

    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        sources: &Sources,
    ) -> Option<&'static str> {
        let source = &document.file.source;
        if !source.as_str().ends_with(".md") && !source.as_str().ends_with(".markdown") {
            Some("its name does not end in .md")
        } else if site.folder(document).split('/').next() == Some("templates") {
            Some("it lies in the folder templates")
        } else {
            (source.stem() == "README" && sources.has(source.folder(), "index.md"))
                .then_some("index.md takes its place")
        }
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        if let Some(blog) = Blog::with_post(site, document) {
            return blog.url(document);
        }
        let ending = if site.config.get("use_directory_urls").truth() == Some(false) {
            ".html"
        } else {
            "/"
        };
        match document.file.source.stem() {
            "index" | "README" => format!("{}/", site.folder(document)),
            stem => format!("{}/{stem}{ending}", site.folder(document)),
        }
    }

    fn base_url(&self, site: &GeneratorSite) -> Option<String> {
        site.config.get("site_url").texts().pop().map(str::to_owned)
    }

    fn unlisted(&self, site: &GeneratorSite) -> Gitignore {
        file_patterns::from_lines(site.setting("not_in_nav").unwrap_or("").lines())
    }

    fn leaves_unlisted(&self, site: &GeneratorSite, document: &Document) -> bool {
        Blog::with_post(site, document).is_some()
    }
}

/// The keys of `mkdocs.yml`, and then those that it inherits.
pub fn with_inherited(config: ForeignConfig) -> ForeignConfig {
    let (path, text) = (config.path.clone(), config.text.clone());
    let chain = configs::configs(config);
    let keys = chain
        .iter()
        .flat_map(|config| config.value.entries())
        .cloned()
        .collect();
    ForeignConfig {
        path,
        text,
        value: Value::Map(keys),
        fault: None,
    }
}

/// The outline as its owner wrote it.
pub fn own_nav(site: &GeneratorSite) -> Option<Value> {
    let chain = configs::configs(ForeignConfig::read(site.config_path.clone()?));
    let nav = chain
        .iter()
        .map(configs::nav_in)
        .find(|nav| **nav != Value::Null)?;
    matches!(nav, Value::List(_) | Value::Map(_)).then(|| nav.clone())
}

/// Material's `features` may be in a config that this one inherits.
pub fn has_feature(site: &GeneratorSite, feature: &str) -> bool {
    let themes = site
        .config
        .entries()
        .iter()
        .filter(|(key, _)| key == "theme");
    themes
        .map(|(_, theme)| theme.get("features").texts())
        .any(|features| features.contains(&feature))
}

/// Material adds the archive and the categories to the section that this page is in.
pub fn is_blog_index(site: &GeneratorSite, page: &Document) -> bool {
    let is_its_folder =
        |blog: Blog<'_>| blog.option("blog_dir", "blog").trim_matches('/') == site.folder(page);
    page.file.source.stem() == "index" && Blog::all(site).any(is_its_folder)
}

pub fn items(nav: &Value) -> Vec<Item> {
    match nav {
        Value::Null => Vec::new(),
        Value::Text(link) => vec![linking(link)],
        Value::List(entries) => entries.iter().flat_map(items).collect(),
        Value::Map(entries) => entries
            .iter()
            .map(|(label, value)| labelled(label, value))
            .collect(),
    }
}

fn labelled(label: &str, value: &Value) -> Item {
    let item = match value {
        Value::Text(link) => linking(link),
        _ => {
            let mut children = items(value);
            // As in Material, a section that begins with a folder's index has that for its own page.
            let is_index =
                |source: &String| source.ends_with("/index.md") || source.ends_with("/README.md");
            let has_own_page = children
                .first()
                .and_then(|first| first.source.as_ref())
                .is_some_and(is_index);
            let source = has_own_page.then(|| children.remove(0).source).flatten();
            Item {
                source,
                children: Some(children),
                ..Item::default()
            }
        }
    };
    Item {
        label: Some(label.to_owned()),
        ..item
    }
}

fn linking(link: &str) -> Item {
    let is_file =
        !url::has_scheme(link) && crate::content::source::without_page_extension(link).is_some();
    match is_file {
        true => Item {
            source: Some(link.to_owned()),
            ..Item::default()
        },
        false => Item {
            url: Some(link.to_owned()),
            ..Item::default()
        },
    }
}

/// The options of one use of Material's blog plugin.
struct Blog<'b>(&'b Value);

impl<'b> Blog<'b> {
    fn all(site: &'b GeneratorSite) -> impl Iterator<Item = Blog<'b>> {
        let is_blog = |name: &str| matches!(name, "blog" | "material/blog");
        let plugins = site.config.get("plugins").items().iter();
        plugins.filter_map(move |plugin| match plugin.text() {
            Some(name) => is_blog(name).then_some(Blog(&Value::Null)),
            None => plugin
                .entries()
                .iter()
                .find(|(name, _)| is_blog(name))
                .map(|(_, options)| Blog(options)),
        })
    }

    fn with_post(site: &'b GeneratorSite, document: &Document) -> Option<Blog<'b>> {
        let folder = format!("{}/", site.folder(document));
        Blog::all(site).find(|blog| {
            let posts = fill(
                blog.option("post_dir", "{blog}/posts"),
                &[("blog", blog.option("blog_dir", "blog"))],
            );
            url::join("", &posts).is_some_and(|posts| folder.starts_with(&format!("{posts}/")))
        })
    }

    fn option(&self, key: &str, default: &'b str) -> &'b str {
        self.0.get(key).text().unwrap_or(default)
    }

    fn url(&self, post: &Document) -> String {
        let slugify = |text: &str| {
            let kept: String = text
                .to_lowercase()
                .chars()
                .filter(|&c| is_letter(c) || " _-".contains(c))
                .collect();
            kept.trim().replace(' ', "-")
        };
        let date = post.date().map(|day| {
            let format = self
                .option("post_url_date_format", "yyyy/MM/dd")
                .replace("yyyy", &day.year().to_string());
            format
                .replace("MM", &format!("{:02}", day.month()))
                .replace("dd", &format!("{:02}", day.day()))
        });
        let title = post.title.as_deref().unwrap_or(post.file.source.stem());
        let category = post
            .front
            .all
            .get("categories")
            .texts()
            .first()
            .map(|name| slugify(name));
        let slug = post.front.slug.clone().unwrap_or_else(|| slugify(title));
        let values = [
            ("date", date.as_deref().unwrap_or("")),
            ("slug", &slug),
            ("file", post.file.source.stem()),
            ("categories", category.as_deref().unwrap_or("")),
        ];
        let path = fill(self.option("post_url_format", "{date}/{slug}"), &values);
        format!("{}/{path}/", self.option("blog_dir", "blog"))
    }
}
