//! Old addresses that lead on to a page.

use super::claims::Owner;
use super::{Id, Node, Site, urls};
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::slug;
use crate::url::{self, Url};

/// Makes a redirect of each alias that is a path. Other aliases are names for wiki links.
///
/// One with no leading slash is beside its page to Hugo, and at the top to Zola and Jekyll, so it
/// gets both. The first of those is returned, to be made if nothing else turns out to want its URL.
pub fn add_aliases(site: &mut Site, warnings: &mut Warnings) -> Vec<(Url, Id)> {
    let mut beside_pages = Vec::new();
    for (id, node) in site.nodes.iter() {
        let Some(document) = &node.document else {
            continue;
        };
        for alias in &document.front.aliases {
            let path = url::without_query_and_fragment(alias);
            let is_relative = !alias.starts_with(['/', '.'])
                && (is_path(alias) || *alias == slug::segment(alias));
            let beside = is_relative.then(|| beside_page(node, path).ok()).flatten();
            let has_other_place = beside
                .as_ref()
                .is_some_and(|url| site.claims.obstacle(url).is_none());
            beside_pages.extend(beside.map(|url| (url, id)));
            if !is_path(alias) {
                continue;
            }
            let url = if path.starts_with('.') {
                beside_page(node, path)
            } else {
                Url::parse(path)
            };
            let refusal = match url.map(|url| (site.claims.claim(&url, Owner::Redirect(id)), url)) {
                Ok((Ok(()), url)) => {
                    site.redirects.push((url, id));
                    continue;
                }
                Ok((Err(Owner::Node(owner) | Owner::Redirect(owner)), _)) if owner == id => {
                    continue;
                }
                Ok((Err(_), _)) if has_other_place => continue,
                Ok((Err(owner), _)) => format!("{} has that URL", urls::describe(site, owner)),
                Err(reason) => reason.to_owned(),
            };
            let problem = Diagnostic::new(format!("the alias {alias} is refused, since {refusal}"))
                .remedy("remove the alias, or correct it");
            warnings.add(
                Flaw::Value,
                document.at_key(&["aliases", "alias", "redirect_from"], problem),
            );
        }
    }
    beside_pages
}

fn is_path(alias: &str) -> bool {
    alias.starts_with('/')
        || ((alias.contains('/') || alias.ends_with(".html")) && !alias.contains(' '))
}

/// `path` from the folder that holds the page's own URL.
fn beside_page(node: &Node, path: &str) -> Result<Url, &'static str> {
    if url::has_scheme(path) {
        return Url::parse(path);
    }
    let (folder, _) = node
        .url
        .as_str()
        .trim_end_matches('/')
        .rsplit_once('/')
        .unwrap_or_default();
    Url::parse(&url::join(folder, path).ok_or("`..` could leave the output folder")?)
}

/// Makes a redirect of each of these old URLs that is free.
pub fn keep_working(site: &mut Site, old: Vec<(Url, Id)>) {
    for (url, target) in old {
        if site.claims.claim(&url, Owner::Redirect(target)).is_ok() {
            site.redirects.push((url, target));
        }
    }
}

impl Site {
    /// Leads the URL of a range that has gone, and that of its full listing, to its `list`.
    pub fn redirect_range(&mut self, url: Url, list: Id, settings: &Settings) {
        let listing = settings.has_listings().then(|| url.child("all"));
        keep_working(
            self,
            listing
                .into_iter()
                .chain([url])
                .map(|url| (url, list))
                .collect(),
        );
    }
}

/// The same for URLs that pages may have shared, and were then numbered for.
pub fn keep_old_urls(site: &mut Site, mut old: Vec<(Url, Id)>) {
    old.retain(|(url, id)| {
        site[*id].url != *url && site.claims.obstacle(url) != Some(Owner::Redirect(*id))
    });
    urls::claim_in_turn(
        site,
        old.into_iter()
            .map(|(url, id)| (Owner::Redirect(id), url))
            .collect(),
        None,
    );
}
