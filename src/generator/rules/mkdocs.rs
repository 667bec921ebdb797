//! MkDocs, and the blog of its theme Material.

use super::GeneratorSite;
use crate::config::generators::mkdocs;
use crate::content::Document;
use crate::data::Value;
use crate::text::placeholders::fill;
use crate::text::slug::is_letter;
use crate::url;

pub fn url(site: &GeneratorSite, document: &Document) -> String {
    if let Some(blog) = Blog::with_post(site, document) {
        return blog.url(document);
    }
    let ending = if site.config.get("use_directory_urls").is_false() {
        ".html"
    } else {
        "/"
    };
    match document.file.source.stem() {
        "index" | "README" => format!("{}/", site.folder(document)),
        stem => format!("{}/{stem}{ending}", site.folder(document)),
    }
}

/// Whether MkDocs keeps the page out of its own navigation.
pub fn leaves_unlisted(site: &GeneratorSite, document: &Document) -> bool {
    site.config.is_out_of_nav(&site.path_of(document)) || Blog::with_post(site, document).is_some()
}

/// Material adds the archive and the categories to the section that this page is in.
pub fn is_blog_index(site: &GeneratorSite, page: &Document) -> bool {
    let is_its_folder =
        |blog: Blog<'_>| blog.option("blog_dir", "blog").trim_matches('/') == site.folder(page);
    page.file.source.stem() == "index" && Blog::all(site).any(is_its_folder)
}

fn slugify(text: &str) -> String {
    let kept = text
        .to_lowercase()
        .replace(|c| !is_letter(c) && !" _-".contains(c), "");
    kept.trim().replace(' ', "-")
}

/// The options of one use of Material's blog plugin.
struct Blog<'b>(&'b Value);

impl<'b> Blog<'b> {
    fn all(site: &'b GeneratorSite) -> impl Iterator<Item = Blog<'b>> {
        mkdocs::plugins(&site.config, &["blog", "material/blog"])
            .into_iter()
            .map(Blog)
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
        let date = post.date().map(|day| {
            let format = self
                .option("post_url_date_format", "yyyy/MM/dd")
                .replace("yyyy", &day.year().to_string());
            format
                .replace("MM", &format!("{:02}", day.month()))
                .replace("dd", &format!("{:02}", day.day()))
        });
        let title = post.title.as_deref().unwrap_or(post.file.source.stem());
        let categories = post.front.all.get("categories").texts();
        let slug = post.front.slug.clone().unwrap_or_else(|| slugify(title));
        let values = [
            ("date", date.as_deref().unwrap_or("")),
            ("slug", &slug),
            ("file", post.file.source.stem()),
            ("categories", &slugify(categories.first().unwrap_or(&""))),
        ];
        let path = fill(self.option("post_url_format", "{date}/{slug}"), &values);
        format!("{}/{path}/", self.option("blog_dir", "blog"))
    }
}
