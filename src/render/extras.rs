//! The files beside the pages: the stylesheet, the search box's script, the 404 page, the sitemap, the feed and redirects.
//! A site's own file of the same name takes the place of each.

use super::bodies::Purpose;
use super::{Id, Renderer, Result, Sink};
use crate::config::{FeedText, Settings};
use crate::site::{Kind, NOT_FOUND, Node, Site};
use crate::text::escape::{markup, xml};
use crate::url::Url;

pub const STYLESHEET: &str = "theme.css";
pub const SEARCH_SCRIPT: &str = "theme-search.js";
pub const FEED: &str = "atom.xml";
const SITEMAP: &str = "sitemap.xml";

/// The URLs that pages may link to.
pub fn generated_urls(has_feed: bool) -> Vec<Url> {
    [STYLESHEET, SITEMAP, &NOT_FOUND[1..]]
        .into_iter()
        .chain(has_feed.then_some(FEED))
        .map(Url::of_file)
        .collect()
}

/// The sitemap protocol's limit for one file.
const SITEMAP_URLS: usize = 50_000;

const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

impl Renderer<'_, '_> {
    pub fn write_extras(&self, sink: &dyn Sink) -> Result<()> {
        let write = |name: &str, bytes: &[u8]| {
            let url = Url::of_file(name);
            if self.site.is_free(&url) {
                sink.write(&url, bytes, None)
            } else {
                Ok(())
            }
        };
        write(STYLESHEET, self.theme.stylesheet.as_bytes())?;
        if self.settings.search {
            write(SEARCH_SCRIPT, self.theme.search_script.as_bytes())?;
        }
        write(&NOT_FOUND[1..], &self.not_found()?)?;
        for (name, text) in self.sitemaps() {
            write(&name, text.as_bytes())?;
        }
        if let Some(text) = self.feed() {
            write(FEED, text.as_bytes())?;
        }
        for (url, id) in &self.site.redirects {
            sink.write(url, self.redirect(&self.site[*id]).as_bytes(), None)?;
        }
        Ok(())
    }

    fn address(&self, url: &Url) -> String {
        let base_url = &self.settings.base_url;
        xml(&base_url.absolute(url).unwrap_or_else(|| base_url.href(url)))
    }

    fn not_found(&self) -> Result<Vec<u8>> {
        let title = self.settings.language.words.text("page_not_found");
        let node = Node::new(
            Kind::Page,
            Url::of_file(&NOT_FOUND[1..]),
            title.into(),
            Some(Id::HOME),
        );
        let context = self.context_without_text(&node, &node.url, title, &[]);
        let mut html = Vec::new();
        self.theme.render("404.html", &context, &mut html)?;
        Ok(html)
    }

    /// A refresh drops the fragment, so it is only for browsers that run no scripts.
    fn redirect(&self, node: &Node) -> String {
        let href = self.settings.base_url.href(&node.url);
        let canonical = self.address(&node.url);
        let title = markup(&node.title);
        let language = &self.settings.language;
        let tag = markup(&language.tag);
        let moved_to = markup(language.words.text("moved_to"));
        let direction = if language.is_right_to_left {
            " dir=\"rtl\""
        } else {
            ""
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"{tag}\"{direction}>\n<head>\n<meta charset=\"utf-8\">\n<title>{title}</title>\n\
         <link rel=\"canonical\" href=\"{canonical}\">\n\
         <script>location.replace(\"{href}\" + location.search + location.hash)</script>\n\
         <meta http-equiv=\"refresh\" content=\"0; url={href}\">\n</head>\n\
         <body><p>{moved_to} <a href=\"{href}\">{title}</a>.</p></body>\n</html>\n"
        )
    }

    /// The files are cut by the site's nodes, not the tree's, so that stats never add or remove one.
    fn sitemaps(&self) -> Vec<(String, String)> {
        let site = self.site;
        let ids: Vec<Id> = site.nodes.ids().collect();
        let entry = |&id: &Id| self.sitemap_entry(&site[id]);
        let is_listed =
            |&&id: &&Id| self.tree.holds(id) && !site[id].visibility().is_out_of_sitemap;
        let parts = ids
            .chunks(SITEMAP_URLS)
            .map(|ids| sitemap("urlset", ids.iter().filter(is_listed).map(entry).collect()));
        if ids.len() <= SITEMAP_URLS {
            return parts.map(|text| (SITEMAP.to_owned(), text)).collect();
        }
        let (mut files, mut index) = (Vec::new(), String::new());
        for (number, text) in (1..).zip(parts) {
            let name = format!("sitemap-{number}.xml");
            index += &format!(
                "<sitemap><loc>{}</loc></sitemap>\n",
                self.address(&Url::of_file(&name))
            );
            files.push((name, text));
        }
        files.push((SITEMAP.to_owned(), sitemap("sitemapindex", index)));
        files
    }

    fn sitemap_entry(&self, node: &Node) -> String {
        let changed = node
            .updated()
            .map(|moment| format!("<lastmod>{moment}</lastmod>"));
        format!(
            "<url><loc>{}</loc>{}</url>\n",
            self.address(&node.url),
            changed.unwrap_or_default()
        )
    }

    fn feed(&self) -> Option<String> {
        let Renderer { site, bodies, .. } = self;
        let title = xml(&self.site_title);
        let home = self.address(&Url::root());
        let own = self.address(&Url::of_file(FEED));
        let mut text = format!(
            "{XML_DECLARATION}<feed xmlns=\"http://www.w3.org/2005/Atom\">\n<title>{title}</title>\n<id>{home}</id>\n<link href=\"{home}\"/>\n\
         <link rel=\"self\" href=\"{own}\"/>\n<updated>{}</updated>\n<author><name>{title}</name></author>\n",
            bodies
                .feed
                .iter()
                .filter_map(|&id| site[id].last_change())
                .max_by_key(|moment| moment.seconds())?
        );
        for &id in &bodies.feed {
            let (node, url) = (&site[id], self.address(&site[id].url));
            let summary = bodies.summary(id);
            let content = match self.settings.feed {
                FeedText::Summary => String::new(),
                FeedText::Full => {
                    let html = xml(&bodies.render_for(id, Purpose::Feed));
                    format!("<content type=\"html\" xml:base=\"{url}\">{html}</content>\n")
                }
            };
            text += &format!(
                "<entry>\n<title>{}</title>\n<id>{url}</id>\n<link href=\"{url}\"/>\n<published>{}</published>\n\
             <updated>{}</updated>\n<summary>{}</summary>\n{content}</entry>\n",
                xml(&node.title),
                node.moment()?,
                node.last_change()?,
                xml(&summary)
            );
        }
        Some(text + "</feed>\n")
    }
}

fn sitemap(element: &str, entries: String) -> String {
    format!(
        "{XML_DECLARATION}<{element} xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n{entries}</{element}>\n"
    )
}

const FEED_ENTRIES: usize = 30;

/// The newest dated pages. A feed needs whole URLs, so there is none without a host.
pub fn feed_pages(site: &Site, settings: &Settings) -> Vec<Id> {
    let is_entry = |&id: &Id| {
        settings.base_url.has_origin() && site[id].is_destination && site[id].date().is_some()
    };
    let mut pages: Vec<Id> = site.nodes.ids().filter(is_entry).collect();
    site.sort_newest_first(&mut pages);
    pages.truncate(FEED_ENTRIES);
    pages
}
