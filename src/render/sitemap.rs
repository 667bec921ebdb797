//! The sitemap, which has the pages of every language.

use super::website::Edition;
use super::{Id, extras};
use crate::navigation::Navigation;
use crate::url::Url;

pub const SITEMAP: &str = "sitemap.xml";

/// The sitemap protocol's limit for one file.
const SITEMAP_URLS: usize = 50_000;

/// Returns each file's URL and text. The files are cut by the sites' nodes, not the trees', so that
/// stats never add or remove one.
pub fn files(editions: &[Edition<'_>], navigations: &[Navigation]) -> Vec<(Url, String)> {
    let mut entries = Vec::new();
    for (edition, navigation) in editions.iter().zip(navigations) {
        entries.extend(
            edition
                .site
                .nodes
                .ids()
                .map(|id| entry(edition, navigation, id)),
        );
    }
    let parts = entries.chunks(SITEMAP_URLS).map(|entries| {
        sitemap(
            "urlset",
            entries.iter().flatten().map(String::as_str).collect(),
        )
    });
    if entries.len() <= SITEMAP_URLS {
        return parts.map(|text| (Url::of_file(SITEMAP), text)).collect();
    }
    let (mut files, mut index) = (Vec::new(), String::new());
    for (number, text) in (1..).zip(parts) {
        let url = Url::of_file(&format!("sitemap-{number}.xml"));
        index += &format!(
            "<sitemap><loc>{}</loc></sitemap>\n",
            extras::address(&url, editions[0].settings)
        );
        files.push((url, text));
    }
    files.push((Url::of_file(SITEMAP), sitemap("sitemapindex", index)));
    files
}

fn entry(edition: &Edition<'_>, navigation: &Navigation, id: Id) -> Option<String> {
    let node = &edition.site[id];
    let is_described_tag = node.is_tag() && node.has_body_text();
    if !(navigation.chosen.holds(id) || is_described_tag || node.visibility().is_out_of_menus)
        || node.visibility().is_out_of_sitemap
    {
        return None;
    }
    let changed = node
        .updated()
        .map(|moment| format!("<lastmod>{moment}</lastmod>"));
    Some(format!(
        "<url><loc>{}</loc>{}</url>\n",
        extras::address(&node.url, edition.settings),
        changed.unwrap_or_default()
    ))
}

fn sitemap(element: &str, entries: String) -> String {
    format!(
        "{}<{element} xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n{entries}</{element}>\n",
        extras::XML_DECLARATION
    )
}
