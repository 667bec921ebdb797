//! Each node's URL, which is what the author asks for unless that is refused or taken, and the old
//! addresses that lead on to it.

use super::claims::{Owner, claim_in_turn, describe};
use super::{Id, Node, Site};
use crate::config::{Pattern, PatternValues, Settings};
use crate::content::Document;
use crate::content::naming::PageName;
use crate::content::source::{folder_in, folders_above};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::{self, slug};
use crate::url::{self, Url};

pub const NOT_FOUND: &str = "/404.html";

/// The top-level file of this name is the not-found page.
const NOT_FOUND_NAME: &str = "404";

/// Claims to URLs are granted in this order: the home page, then typed URLs, then those that paths
/// give, folders before files.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    is_below_home: bool,
    is_untyped: bool,
    is_moving: bool,
    is_file: bool,
    id: Id,
    url: Url,
}

/// Applies `url`, `permalink`, `slug` and the config's patterns, and resolves clashes. Returns the
/// URLs that pages had by their former names.
pub fn settle(
    site: &mut Site,
    home: &Url,
    has_own_404: bool,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Vec<(Url, Id)> {
    let (mut claims, mut old_urls) = (Vec::new(), Vec::new());
    for (id, node) in site.nodes.iter() {
        let document = node.document.as_deref().filter(|_| id != Id::HOME);
        let mut url = node.url.clone();
        if id == Id::HOME {
            old_urls.push((std::mem::replace(&mut url, home.clone()), id));
        }
        if let Some(document) = document {
            let asked_url = |name| {
                let asked = asked_url(site, home, node, document, name, settings)?;
                Some(asked.map(|url| url.within(home)))
            };
            match asked_url(None) {
                Some(Ok(asked)) => url = asked,
                Some(Err(reason)) => warnings.add(Flaw::OwnUrl, refusal(reason, node, document)),
                None => {}
            }
            if let Some(name) = &document.former_name
                && let Some(Ok(old)) = asked_url(Some(name))
                && old != url
            {
                old_urls.push((old, id));
            }
        }
        claims.push(Claim {
            is_below_home: id != Id::HOME,
            is_untyped: document.is_none_or(|document| document.front.url.is_none()),
            is_moving: url != node.url,
            is_file: node.source_folder.is_none(),
            id,
            url,
        });
    }
    let not_found = home.file_below(&NOT_FOUND[1..]);
    let is_free = !has_own_404 && claims.iter().all(|claim| claim.url != not_found);
    if let Some(claim) = claims
        .iter_mut()
        .find(|claim| is_not_found_page(&site[claim.id]))
    {
        site[claim.id].hide();
        if is_free {
            old_urls.push((
                std::mem::replace(&mut claim.url, not_found.clone()),
                claim.id,
            ));
        }
    }
    claims.sort();
    let wanted = claims
        .into_iter()
        .map(|claim| (Owner::Node(claim.id), claim.url));
    claim_in_turn(site, wanted.collect(), Some(warnings));
    if let Some(id) = site.node_at(&not_found) {
        site[id].hide();
    }
    old_urls
}

/// A `404.md` that asks for a URL of another name is a page about the number.
fn is_not_found_page(node: &Node) -> bool {
    let Some(document) = node.document.as_ref().filter(|_| node.is_page()) else {
        return false;
    };
    let mut own_paths = [&document.front.url, &document.front.slug]
        .into_iter()
        .flatten();
    document.file.source.bundle() == NOT_FOUND_NAME
        && own_paths.all(|path| path.trim_matches('/') == NOT_FOUND_NAME)
}

fn refusal(reason: &str, node: &Node, document: &Document) -> Diagnostic {
    let problem = Diagnostic::new(format!(
        "the page's own URL is refused, since {reason}; it is built at {}",
        node.url
    ));
    let remedy = if reason == Pattern::NEEDS_DATE {
        "give the page a `date`, or a `url` of its own"
    } else {
        "give it a path such as /guides/install/"
    };
    document
        .at_key(&["url", "permalink", "slug"], problem)
        .remedy(remedy)
}

fn asked_url(
    site: &Site,
    home: &Url,
    node: &Node,
    document: &Document,
    former_name: Option<&PageName>,
    settings: &Settings,
) -> Option<Result<Url, &'static str>> {
    let front = &document.front;
    let folder = &site[node.folder()?];
    let own_slug = front.slug.as_deref().filter(|slug| !slug.starts_with('/'));
    if own_slug.is_some_and(|slug| slug.split(['/', '\\']).any(|part| part == "..")) {
        return Some(Err("`..` could leave the output folder"));
    }
    let own_slug = own_slug.map(|typed| {
        typed
            .split('/')
            .filter(|part| !part.is_empty())
            .map(|part| site.casing.segment(part))
            .collect::<Vec<_>>()
            .join("/")
    });
    let expand = |pattern: &Pattern| {
        let name = former_name.cloned().unwrap_or_else(|| document.name());
        pattern.expand(&PatternValues {
            date: document.date(),
            slug: own_slug
                .as_ref()
                .unwrap_or(&site.casing.segment(&name.bare)),
            title: &site.casing.segment(&name.title),
            filename: &site.casing.segment(document.file.source.page_name()),
            sections: folder
                .url
                .as_str()
                .strip_prefix(home.as_str())
                .unwrap_or("")
                .trim_matches('/'),
        })
    };
    if let Some(typed) = front
        .url
        .as_ref()
        .or(front.slug.as_ref().filter(|slug| slug.starts_with('/')))
    {
        return Some(match typed.parse::<Pattern>() {
            _ if typed.contains("{{") => Err("templates in it are not run"),
            Ok(pattern) if typed.contains("/:") => expand(&pattern),
            _ => Url::parse(typed),
        });
    }
    match pattern_for(settings, site, folder.source_folder.as_deref()?).filter(|_| node.is_page()) {
        Some(pattern) => Some(expand(pattern)),
        None => Some(Url::parse(folder.url.child(&own_slug?).as_str())),
    }
}

/// Returns the pattern of the nearest folder that has one. That folder may be named with its language's.
fn pattern_for<'s>(settings: &'s Settings, site: &Site, folder: &str) -> Option<&'s Pattern> {
    if settings.permalinks.is_empty() {
        return None;
    }
    let folder = text::fold(folder);
    let in_language = format!("{}{folder}/", &site.pages_url.as_str()[1..]);
    let of_language = folders_above(&in_language).filter(|above| !above.is_empty());
    let mut way_up = of_language.chain([&*folder]).chain(folders_above(&folder));
    let (_, pattern) =
        way_up.find_map(|above| settings.permalinks.iter().rfind(|(own, _)| own == above))?;
    Some(pattern)
}

/// With `see_all = true`, gives every category but the home page a URL for the full list of its pages.
pub fn add_listings(site: &mut Site, settings: &Settings) {
    if !settings.has_listings() {
        return;
    }
    for id in site.nodes.ids().skip(1) {
        if site[id].is_category() && site[id].listing.is_none() {
            site[id].listing = Some(claim_listing(site, id));
        }
    }
}

/// Gives each tag and term a URL that lists all of its pages, wherever the tree has put them. The own
/// page of one that is never a step does so already.
pub fn add_full_lists(site: &mut Site) {
    let mut linked: Vec<Id> = site
        .nodes
        .values()
        .flat_map(|node| &node.terms)
        .chain(site.tags.values())
        .copied()
        .collect();
    linked.sort_unstable();
    for id in linked {
        if !site[id].is_hidden && site[id].full_list.is_none() {
            site[id].full_list = site[id]
                .listing
                .clone()
                .or_else(|| Some(claim_listing(site, id)));
        }
    }
}

fn claim_listing(site: &mut Site, id: Id) -> Url {
    site.claims
        .claim_like(&site.nodes[id].url.child("all"), Owner::Node(id))
}

/// Makes a redirect of each alias that is a path. Other aliases are names for wiki links.
///
/// An alias with no leading slash is beside its page to Hugo, and at the top to Zola and Jekyll, so
/// it gets both URLs. The first is returned, to be made if nothing else turns out to want it.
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
            let beside = beside.map(|url| url.within(site.home()));
            let has_other_place = beside.as_ref().is_some_and(|url| site.is_free(url));
            beside_pages.extend(beside.map(|url| (url, id)));
            if !is_path(alias) {
                continue;
            }
            let url = if path.starts_with('.') {
                beside_page(node, path)
            } else {
                Url::parse(path)
            };
            let refusal = match url.map(|url| url.within(&site.nodes[Id::HOME].url)) {
                Err(reason) => reason.to_owned(),
                Ok(url) => match site.claims.claim(&url, Owner::Redirect(id)) {
                    Ok(()) => {
                        site.redirects.push((url, id));
                        continue;
                    }
                    Err(Owner::Node(owner) | Owner::Redirect(owner)) if owner == id => continue,
                    Err(_) if has_other_place => continue,
                    Err(owner) => format!("{} has that URL", describe(site, owner)),
                },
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

/// Resolves `path` from the folder that holds the page's own URL.
fn beside_page(node: &Node, path: &str) -> Result<Url, &'static str> {
    if url::has_scheme(path) {
        return Url::parse(path);
    }
    let folder = folder_in(node.url.as_str().trim_end_matches('/'));
    Url::parse(&url::join(folder, path).ok_or("`..` could leave the output folder")?)
}

/// Makes a redirect of each of these old URLs that is free.
pub fn keep_working(site: &mut Site, old: impl IntoIterator<Item = (Url, Id)>) {
    for (url, target) in old {
        if site.claims.claim(&url, Owner::Redirect(target)).is_ok() {
            site.redirects.push((url, target));
        }
    }
}

impl Site {
    /// Leads the URL of a range that has gone, and that of its full listing, to the owner of its `list`.
    pub fn redirect_range(&mut self, url: Url, list: Id, settings: &Settings) {
        let owner = self.owner(list);
        keep_working(
            self,
            settings.has_listings().then(|| (url.child("all"), owner)),
        );
        keep_working(self, [(url, owner)]);
    }
}

/// Makes a redirect of each URL that a page had by its former name. Pages that shared one were
/// numbered, and so are their redirects.
pub fn keep_old_urls(site: &mut Site, mut old: Vec<(Url, Id)>) {
    old.retain(|(url, id)| {
        site[*id].url != *url && site.claims.obstacle(url) != Some(Owner::Redirect(*id))
    });
    claim_in_turn(
        site,
        old.into_iter()
            .map(|(url, id)| (Owner::Redirect(id), url))
            .collect(),
        None,
    );
}
