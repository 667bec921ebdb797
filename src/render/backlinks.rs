//! The pages of a wiki that link to each page.

use rayon::prelude::*;

use super::{Id, Links};
use crate::markdown::{self, Link};
use crate::site::PerId;

/// A site is a wiki if one page in so many has a wiki link. In any other, only wiki links count.
const PAGES_PER_WIKI_LINK: usize = 10;

#[derive(Clone, Copy)]
struct PageLink {
    from: Id,
    to: Id,
    is_wiki: bool,
}

/// An unlisted page is never among them, since only those who have its URL may find it.
pub fn backlinks(links: &Links<'_>) -> PerId<Vec<Id>> {
    let site = links.site;
    let listed = site
        .documents()
        .filter(|&(id, _)| site[id].is_destination || id == Id::HOME);
    let (mut with_brackets, mut others) = (Vec::new(), Vec::new());
    for (id, document) in listed {
        match document.body().contains("[[") {
            true => with_brackets.push(id),
            false => others.push(id),
        }
    }
    let mut found = links_of(links, &with_brackets);
    let by_page = found.chunk_by(|one, other| one.from == other.from);
    let wiki_pages = by_page
        .filter(|page| page.iter().any(|link| link.is_wiki))
        .count();
    if wiki_pages * PAGES_PER_WIKI_LINK >= with_brackets.len() + others.len() {
        found.extend(links_of(links, &others));
    } else {
        found.retain(|link| link.is_wiki);
    }
    found.sort_by_key(|link| site[link.from].rank);
    let mut backlinks = site.nodes.map(|_| Vec::new());
    for PageLink { from, to, .. } in found {
        if from != to && backlinks[to].last() != Some(&from) {
            backlinks[to].push(from);
        }
    }
    backlinks
}

fn links_of(links: &Links<'_>, pages: &[Id]) -> Vec<PageLink> {
    let of_page = |&from: &Id| {
        let mut found = Vec::new();
        let mut follow = |link: Link<'_>| {
            let is_wiki = link.is_wiki;
            found.extend(
                links
                    .linked_page(from, link)
                    .map(|to| PageLink { from, to, is_wiki }),
            );
            false
        };
        markdown::prose(&links.site.markdown(from, links.settings), &mut follow);
        found
    };
    pages.par_iter().flat_map_iter(of_page).collect()
}
