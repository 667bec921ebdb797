//! Each node's URL: what the author asks for, unless it is refused or taken.

use super::claims::Owner;
use super::{Id, Node, Site};
use crate::config::{Pattern, PatternValues, Settings};
use crate::content::Document;
use crate::content::naming::PageName;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text::{self, slug};
use crate::url::Url;

pub const NOT_FOUND: &str = "/404.html";

/// What the top-level file is called that is the not-found page.
const NOT_FOUND_NAME: &str = "404";

/// A node's claim to a URL. First comes the home page, then typed URLs, then those that paths give,
/// folders before files.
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
    has_own_404: bool,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Vec<(Url, Id)> {
    let (mut claims, mut old_urls) = (Vec::new(), Vec::new());
    for (id, node) in site.nodes.iter() {
        let document = node.document.as_deref().filter(|_| id != Id::HOME);
        let asked = |former: Option<&PageName>| asked_url(site, node, document?, former, settings);
        let url = match (asked(None), document) {
            (Some(Ok(url)), _) => url,
            (Some(Err(reason)), Some(document)) => {
                warnings.add(Flaw::OwnUrl, refusal(reason, node, document));
                node.url.clone()
            }
            _ => node.url.clone(),
        };
        old_urls.extend(
            document
                .and_then(|document| asked(Some(document.former_name.as_ref()?)))
                .and_then(Result::ok)
                .filter(|old| *old != url)
                .map(|old| (old, id)),
        );
        claims.push(Claim {
            is_below_home: id != Id::HOME,
            is_untyped: document.is_none_or(|document| document.front.url.is_none()),
            is_moving: url != node.url,
            is_file: node.source_folder.is_none(),
            id,
            url,
        });
    }
    let is_free = !has_own_404 && claims.iter().all(|claim| claim.url.as_str() != NOT_FOUND);
    let lost_page = claims
        .iter_mut()
        .find(|claim| is_not_found_page(&site[claim.id]));
    if let Some(claim) = lost_page {
        site[claim.id].hide();
        if is_free {
            old_urls.push((
                std::mem::replace(&mut claim.url, Url::of_file(&NOT_FOUND[1..])),
                claim.id,
            ));
        }
    }
    claims.sort();
    claim_all(
        site,
        claims
            .into_iter()
            .map(|claim| (claim.id, claim.url))
            .collect(),
        Some(warnings),
    );
    if let Some(id) = site
        .nodes
        .ids()
        .find(|&id| site[id].url.as_str() == NOT_FOUND)
    {
        site[id].hide();
    }
    old_urls
}

/// One that asks for a URL of another name is a page about the number.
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

/// Gives each node its wanted URL, or a numbered one.
pub fn claim_all(site: &mut Site, wanted: Vec<(Id, Url)>, warnings: Option<&mut Warnings>) {
    claim_in_turn(
        site,
        wanted
            .into_iter()
            .map(|(id, url)| (Owner::Node(id), url))
            .collect(),
        warnings,
    );
}

/// Gives each node or redirect its wanted URL, in order, and returns what each got. Only then are
/// the losers numbered, so that a number never takes another's own URL.
pub fn claim_in_turn(
    site: &mut Site,
    wanted: Vec<(Owner, Url)>,
    mut warnings: Option<&mut Warnings>,
) -> Vec<Url> {
    let (mut given, mut losers) = (Vec::with_capacity(wanted.len()), Vec::new());
    for (claimant, url) in wanted {
        match site.claims.claim(&url, claimant) {
            Ok(()) => hand_over(site, claimant, url.clone()),
            Err(owner) => losers.push((given.len(), claimant, owner)),
        }
        given.push(url);
    }
    for (turn, claimant, owner) in losers {
        let wanted = &given[turn];
        let fallback = match claimant {
            // A page that asked for the home page's URL keeps the one that its path gives it.
            Owner::Node(id) if *wanted == Url::root() => &site.nodes[id].url,
            _ => wanted,
        };
        let url = site.claims.claim_like(fallback, claimant);
        hand_over(site, claimant, url.clone());
        let is_between_tags =
            matches!(owner, Owner::Node(other) | Owner::Redirect(other) if site[other].is_tag());
        if let (Owner::Node(id), Some(warnings)) =
            (claimant, warnings.as_mut().filter(|_| !is_between_tags))
        {
            warnings.add(
                Flaw::SharedUrl,
                clash(site, owner, &site[id].origin(), wanted, &url),
            );
        }
        given[turn] = url;
    }
    given
}

fn hand_over(site: &mut Site, claimant: Owner, url: Url) {
    match claimant {
        Owner::Node(id) => site[id].url = url,
        Owner::Redirect(target) => site.redirects.push((url, target)),
        Owner::Asset(_) => {}
    }
}

pub fn clash(site: &Site, owner: Owner, loser: &str, wanted: &Url, given: &Url) -> Diagnostic {
    let winner = describe(site, owner);
    Diagnostic::new(format!(
        "{winner} and {loser} both want {wanted}, so the second is at {given}"
    ))
    .remedy("rename one of them, or give a page another `slug`")
}

pub fn describe(site: &Site, owner: Owner) -> String {
    match owner {
        Owner::Node(id) => site[id].origin(),
        Owner::Asset(position) => site.assets[position].file.path.display().to_string(),
        Owner::Redirect(id) => format!("an alias of {}", site[id].origin()),
    }
}

fn asked_url(
    site: &Site,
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
            .map(slug::segment)
            .collect::<Vec<_>>()
            .join("/")
    });
    let expand = |pattern: &Pattern| {
        let name = former_name.cloned().unwrap_or_else(|| document.name());
        pattern.expand(&PatternValues {
            date: document.date(),
            slug: own_slug.as_ref().unwrap_or(&slug::segment(&name.bare)),
            title: &slug::segment(&name.title),
            filename: &slug::segment(document.file.source.page_name()),
            sections: folder.url.as_str().trim_matches('/'),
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
    match pattern_for(settings, folder.source_folder.as_deref()?).filter(|_| node.is_page()) {
        Some(pattern) => Some(expand(pattern)),
        None => own_slug
            .as_ref()
            .map(|slug| Url::parse(folder.url.child(slug).as_str())),
    }
}

/// The pattern of the nearest folder that has one.
fn pattern_for<'s>(settings: &'s Settings, folder: &str) -> Option<&'s Pattern> {
    let folder = text::fold(folder);
    let holds = |above: &str| {
        above.is_empty()
            || folder
                .strip_prefix(above)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    settings
        .permalinks
        .iter()
        .filter(|(above, _)| holds(above))
        .max_by_key(|(above, _)| above.len())
        .map(|(_, pattern)| pattern)
}

/// With `see_all = true`, gives every category but the home page a URL for the full list of its pages.
pub fn add_listings(site: &mut Site, settings: &Settings) {
    if !settings.has_listings() {
        return;
    }
    for id in site.nodes.ids().skip(1) {
        if site[id].is_category() && site[id].listing.is_none() {
            let wanted = site[id].url.child("all");
            site[id].listing = Some(site.claims.claim_like(&wanted, Owner::Node(id)));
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
    linked.dedup();
    linked.retain(|&id| !site[id].is_hidden && site[id].full_list.is_none());
    for id in linked {
        let wanted = site[id].url.child("all");
        let url = site[id]
            .listing
            .clone()
            .unwrap_or_else(|| site.claims.claim_like(&wanted, Owner::Node(id)));
        site[id].full_list = Some(url);
    }
}
