//! The files beside the pages: stylesheet, 404 page, sitemap, feed and redirects.
//! A site's own file of the same name takes the place of each.

use super::Sink;
use super::file_names::{FEED, SITEMAP, STYLESHEET};
use super::page::Renderer;
use super::variables::site_title;
use crate::config::Settings;
use crate::diagnostic::Result;
use crate::site::{Id, Kind, NOT_FOUND, Node};
use crate::text::escape::{markup, xml};
use crate::text::time::Moment;
use crate::url::Url;

/// The sitemap protocol's limit for one file.
const SITEMAP_URLS: usize = 50_000;

const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

pub fn write(renderer: &Renderer<'_, '_>, sink: &dyn Sink) -> Result<()> {
    let Renderer { site, settings, .. } = *renderer;
    let mut files = vec![
        (
            STYLESHEET.to_owned(),
            renderer.theme.stylesheet.clone().into_bytes(),
        ),
        (NOT_FOUND[1..].to_owned(), not_found(renderer)?),
    ];
    files.extend(
        sitemaps(renderer)
            .into_iter()
            .map(|(name, text)| (name, text.into_bytes())),
    );
    files.extend(feed(renderer).map(|text| (FEED.to_owned(), text.into_bytes())));
    for (url, bytes) in files
        .iter()
        .map(|(name, bytes)| (Url::of_file(name), bytes))
        .filter(|(url, _)| site.is_free(url))
    {
        sink.write(&url, bytes, None)?;
    }
    site.redirects
        .iter()
        .try_for_each(|(url, id)| sink.write(url, redirect(&site[*id], settings).as_bytes(), None))
}

fn address(settings: &Settings, url: &Url) -> String {
    xml(&settings
        .base_url
        .absolute(url)
        .unwrap_or_else(|| settings.base_url.href(url)))
}

fn not_found(renderer: &Renderer<'_, '_>) -> Result<Vec<u8>> {
    let title = renderer.settings.language.words.text("page_not_found");
    let node = Node::new(
        Kind::Page,
        Url::of_file(&NOT_FOUND[1..]),
        title.into(),
        Some(Id::HOME),
    );
    let context = renderer.context_without_text(&node, &node.url, title, &[]);
    let mut html = Vec::new();
    renderer
        .theme
        .render("404.html", &context, &mut html)
        .map(|()| html)
}

/// A refresh drops the fragment, so it is only for browsers that run no scripts.
fn redirect(node: &Node, settings: &Settings) -> String {
    let (href, canonical, title) = (
        settings.base_url.href(&node.url),
        address(settings, &node.url),
        markup(&node.title),
    );
    let language = &settings.language;
    let (tag, moved_to) = (
        markup(&language.tag),
        markup(language.words.text("moved_to")),
    );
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
fn sitemaps(
    Renderer {
        site,
        settings,
        navigation,
        ..
    }: &Renderer<'_, '_>,
) -> Vec<(String, String)> {
    let wrap = |element: &str, entries: String| {
        format!(
            "{XML_DECLARATION}<{element} xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n{entries}</{element}>\n"
        )
    };
    let ids: Vec<Id> = site.nodes.ids().collect();
    let entry = |&id: &Id| {
        let changed = site[id]
            .updated()
            .map(|moment| format!("<lastmod>{moment}</lastmod>"))
            .unwrap_or_default();
        format!(
            "<url><loc>{}</loc>{changed}</url>\n",
            address(settings, &site[id].url)
        )
    };
    let is_listed =
        |&&id: &&Id| navigation.chosen.holds(id) && !site[id].standing().is_out_of_sitemap;
    let parts = ids
        .chunks(SITEMAP_URLS)
        .map(|ids| wrap("urlset", ids.iter().filter(is_listed).map(entry).collect()));
    if ids.len() <= SITEMAP_URLS {
        return parts.map(|text| (SITEMAP.to_owned(), text)).collect();
    }
    let mut files: Vec<(String, String)> = (1..)
        .zip(parts)
        .map(|(number, text)| (format!("sitemap-{number}.xml"), text))
        .collect();
    let index = files
        .iter()
        .map(|(name, _)| {
            format!(
                "<sitemap><loc>{}</loc></sitemap>\n",
                address(settings, &Url::of_file(name))
            )
        })
        .collect();
    files.push((SITEMAP.to_owned(), wrap("sitemapindex", index)));
    files
}

fn feed(renderer: &Renderer<'_, '_>) -> Option<String> {
    let Renderer { site, settings, .. } = *renderer;
    let (title, home, own) = (
        xml(site_title(site, settings)),
        address(settings, &Url::root()),
        address(settings, &Url::of_file(FEED)),
    );
    let mut text = format!(
        "{XML_DECLARATION}<feed xmlns=\"http://www.w3.org/2005/Atom\">\n<title>{title}</title>\n<id>{home}</id>\n<link href=\"{home}\"/>\n\
         <link rel=\"self\" href=\"{own}\"/>\n<updated>{}</updated>\n<author><name>{title}</name></author>\n",
        renderer
            .bodies
            .feed
            .iter()
            .filter_map(|&id| last_change(&site[id]))
            .max_by_key(|moment| moment.seconds())?
    );
    for &id in &renderer.bodies.feed {
        let (node, url) = (&site[id], address(settings, &site[id].url));
        let summary = renderer.bodies.summary(id);
        text += &format!(
            "<entry>\n<title>{}</title>\n<id>{url}</id>\n<link href=\"{url}\"/>\n<published>{}</published>\n\
             <updated>{}</updated>\n<summary>{}</summary>\n</entry>\n",
            xml(&node.title),
            node.moment()?,
            last_change(node)?,
            xml(&summary)
        );
    }
    Some(text + "</feed>\n")
}

fn last_change(node: &Node) -> Option<Moment> {
    node.moment()
        .into_iter()
        .chain(node.updated())
        .max_by_key(|moment| moment.seconds())
}
