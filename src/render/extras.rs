//! The files beside the pages: the stylesheet, the search box's script, the 404 page, the feed and redirects.
//! A site's own file of the same name takes the place of each.

use super::bodies::{Body, Purpose};
use super::sitemap::SITEMAP;
use super::{Id, Renderer, Result, Sink};
use crate::config::{FeedText, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::markdown::Link;
use crate::site::{Kind, Node, Site};
use crate::text::escape::{markup, xml};
use crate::url::{self, Url};

pub const STYLESHEET: &str = "theme.css";
pub const SEARCH_SCRIPT: &str = "theme-search.js";
pub const FEED: &str = "atom.xml";

/// The URLs that pages may link to.
pub fn generated_urls(site: &Site, settings: &Settings) -> Vec<Url> {
    let mut urls = vec![
        Url::of_file(STYLESHEET),
        Url::of_file(SITEMAP),
        site.not_found_url(),
    ];
    urls.extend(
        site.nodes
            .ids()
            .any(|id| is_feed_entry(id, site, settings))
            .then(|| site.home().file_below(FEED)),
    );
    urls
}

/// Returns the whole address of `url` if the host is known, escaped for XML.
pub fn address(url: &Url, settings: &Settings) -> String {
    let base_url = &settings.base_url;
    xml(&base_url.absolute(url).unwrap_or_else(|| base_url.href(url)))
}

pub const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

impl Renderer<'_, '_> {
    pub fn write_extras(&self, sink: &dyn Sink) -> Result<()> {
        let (site, home) = (self.site, self.site.home());
        let write = |url: Url, bytes: &[u8]| match self.bodies.website.is_free(&url) {
            true => sink.write(&url, bytes, None),
            false => Ok(()),
        };
        if *home == Url::root() {
            write(Url::of_file(STYLESHEET), self.theme.stylesheet.as_bytes())?;
        }
        if self.settings.search {
            write(
                home.file_below(SEARCH_SCRIPT),
                self.theme.search_script.as_bytes(),
            )?;
        }
        write(site.not_found_url(), &self.not_found()?)?;
        if let Some(text) = self.feed() {
            write(home.file_below(FEED), text.as_bytes())?;
        }
        for (url, id) in &site.redirects {
            let href = self.settings.base_url.href(&site[*id].url);
            sink.write(
                url,
                self.redirect(&href, site[*id].heading()).as_bytes(),
                None,
            )?;
        }
        Ok(())
    }

    fn address(&self, url: &Url) -> String {
        address(url, self.settings)
    }

    /// Returns the page that `redirect_to` asks for. A section keeps its menu, since its pages are
    /// reached through that.
    pub fn asked_redirect(&self, id: Id, warnings: &mut Warnings) -> Option<String> {
        let node = &self.site[id];
        let document = node.document.as_ref()?;
        let typed = document.redirect_target()?;
        let mut warn =
            |flaw, problem| warnings.add(flaw, document.at_key(&["redirect_to"], problem));
        let refusal = |reason: &str| {
            Diagnostic::new(format!("`redirect_to` is not followed, since {reason}"))
        };
        if !node.is_page() {
            // Zola's sections have no page without a template, and so redirect to their first.
            if document.file.source.stem() != "_index" {
                warn(
                    Flaw::Doubt,
                    refusal("this page has a menu")
                        .remedy("move the pages below it, or remove the key"),
                );
            }
            return None;
        }
        if url::has_scheme(typed) && url::split_origin(typed).is_none() {
            warn(
                Flaw::Value,
                refusal("it is no web address")
                    .remedy("give a path on this site, or start it with https://"),
            );
            return None;
        }
        let mut resolved = self.bodies.resolve(id, &Link::to(typed));
        if resolved.flaw.is_some() && !url::has_scheme(typed) && !typed.starts_with(['/', '.']) {
            resolved = self.bodies.resolve(id, &Link::to(&format!("/{typed}")));
        }
        if let Some((flaw, problem)) = resolved.flaw {
            warn(flaw, problem);
        }
        let href = resolved.href.unwrap_or_else(|| typed.to_owned());
        let own = self.settings.base_url.href(&node.url);
        if href.starts_with('#')
            || [own.clone(), self.settings.base_url.with_host(&own)]
                .iter()
                .any(|own| own == url::without_query_and_fragment(&href))
        {
            warn(
                Flaw::Value,
                refusal("it names this page").remedy("name another"),
            );
            return None;
        }
        Some(self.redirect(&href, &node.title))
    }

    fn not_found(&self) -> Result<Vec<u8>> {
        let title = self.settings.language.words.text("page_not_found");
        let node = Node::new(
            Kind::Page,
            self.site.not_found_url(),
            title.into(),
            Some(Id::HOME),
        );
        let context = self.context_of_list(&node, &node.url, title, &Body::default(), &[]);
        let mut html = Vec::new();
        self.theme.render("404.html", &context, &mut html)?;
        Ok(html)
    }

    /// A refresh drops the fragment, so it is only for browsers that run no scripts.
    fn redirect(&self, href: &str, title: &str) -> String {
        let mut encoded = String::new();
        // Writing to a String cannot fail.
        _ = pulldown_cmark_escape::escape_href(&mut encoded, href);
        // The address now has no quote, backslash or bracket, but a script reads no character references.
        let in_script = encoded.replace("&#x27;", "%27").replace("&amp;", "&");
        let kept = match (href.contains('?'), href.contains('#')) {
            (_, true) => "",
            (true, false) => " + location.hash",
            (false, false) => " + location.search + location.hash",
        };
        let (href, title) = (markup(&in_script), markup(title));
        let canonical = markup(&self.settings.base_url.with_host(&in_script));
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
         <script>location.replace(\"{in_script}\"{kept})</script>\n\
         <meta http-equiv=\"refresh\" content=\"0; url={href}\">\n</head>\n\
         <body><p>{moved_to} <a href=\"{href}\">{title}</a>.</p></body>\n</html>\n"
        )
    }

    fn feed(&self) -> Option<String> {
        let Renderer { site, bodies, .. } = self;
        let title = xml(&self.site_title);
        let home = self.address(site.home());
        let own = self.address(&site.home().file_below(FEED));
        let language = match bodies.website.has_translations() {
            true => format!(" xml:lang=\"{}\"", xml(&site.language.tag)),
            false => String::new(),
        };
        let mut text = format!(
            "{XML_DECLARATION}<feed xmlns=\"http://www.w3.org/2005/Atom\"{language}>\n<title>{title}</title>\n<id>{home}</id>\n<link href=\"{home}\"/>\n\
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

const FEED_ENTRIES: usize = 30;

/// A feed needs whole URLs, so there is none without a host.
fn is_feed_entry(id: Id, site: &Site, settings: &Settings) -> bool {
    settings.base_url.has_origin() && site[id].is_destination && site[id].date().is_some()
}

/// The newest dated pages.
pub fn feed_pages(site: &Site, settings: &Settings) -> Vec<Id> {
    let mut pages = Vec::from_iter(
        site.nodes
            .ids()
            .filter(|&id| is_feed_entry(id, site, settings)),
    );
    site.sort_newest_first(&mut pages);
    pages.truncate(FEED_ENTRIES);
    pages
}
