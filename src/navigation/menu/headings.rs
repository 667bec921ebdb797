//! The headings of a long list. They follow the order that the list already has, and never change it.

use jiff::civil::Date;

use super::{Block, BlockKind, Head};
use crate::site::{Id, Site, by_initials};
use crate::solver::LONGEST_PLAIN_LIST;

/// Headings over fewer links than this on average would only make the list longer.
const LEAST_LINKS_UNDER_A_HEADING: usize = 2;

/// Some links that follow one another, and what they share.
struct Part {
    head: Head,
    links: usize,
}

/// Returns `block` cut into parts under headings, if it is a long list.
pub fn divide(site: &Site, page: Id, block: Block) -> Vec<Block> {
    let is_list = matches!(block.kind, BlockKind::Topics | BlockKind::Pages);
    let is_long = block.links.len() > LONGEST_PLAIN_LIST;
    // A folder for each year shows that the author thinks in years.
    let is_in_dated_folder = |&id: &Id| {
        let folder = site[id].folder().filter(|&folder| folder != page);
        folder.is_some_and(|it| site[it].period_start().is_some() && site.is_in_folder(it, page))
    };
    let has_years = page != Id::HOME && block.links.iter().all(is_in_dated_folder);
    if !is_list || block.head.is_some() || !(is_long || has_years) {
        return vec![block];
    }
    let links = &block.links;
    let parts = by_period(site, links)
        .or_else(|| by_folder(site, page, links).filter(|_| is_long))
        .or_else(|| by_letter(site, page, links).filter(|_| is_long));
    let Some(parts) = parts else {
        return vec![block];
    };
    let mut links = block.links.into_iter();
    let to_block = |part: Part| Block {
        kind: block.kind,
        head: Some(part.head),
        links: links.by_ref().take(part.links).collect(),
    };
    parts.into_iter().map(to_block).collect()
}

/// Goes by years, or by months within one year. The few undated pages come last, under a heading of their own.
fn by_period(site: &Site, links: &[Id]) -> Option<Vec<Part>> {
    let date_of = |id: Id| {
        let of_folder = site[id].folder().and_then(|it| site[it].period_start());
        site[id].date().or(of_folder)
    };
    let dates: Vec<Option<Date>> = links.iter().map(|&id| date_of(id)).collect();
    if 2 * dates.iter().flatten().count() < links.len() {
        return None;
    }
    let undated = || site.language.words.text("other_pages").to_owned();
    let year = |date: Date| date.year().to_string();
    let month = |date: Date| site.language.month(date);
    let heads = |name: &dyn Fn(Date) -> String| {
        let names = dates.iter().map(|date| date.map_or_else(undated, name));
        parts(names.map(Head::Part))
    };
    heads(&year).or_else(|| heads(&month))
}

/// A tag's numbered pages come folder by folder.
fn by_folder(site: &Site, page: Id, links: &[Id]) -> Option<Vec<Part>> {
    let folders = links.iter().map(|&id| site.topic_folder(id));
    let says_nothing = |it: Id| it == Id::HOME || it == site.owner(page) || site[it].is_tag();
    if folders.clone().any(says_nothing) {
        return None;
    }
    parts(folders.map(|folder| Head::Part(site[folder].name().to_owned())))
}

/// The few dated pages come first, under a heading of their own.
fn by_letter(site: &Site, page: Id, links: &[Id]) -> Option<Vec<Part>> {
    let alphabet = &site.language.alphabet;
    let name = |&id: &Id| site[id].name_under(&site[page]);
    let names: Vec<&str> = links.iter().map(name).collect();
    let are_sorted = |names: &[&str]| names.is_sorted_by_key(|name| alphabet.sort_key(name));
    let mut dated = 0;
    if !are_sorted(&names) {
        let is_dated = |id: &&Id| site[**id].date().is_some();
        dated = links.iter().take_while(is_dated).count();
        if dated == 0 || !are_sorted(&names[dated..]) {
            return None;
        }
    }
    let mut heads = vec![Head::Part(site.language.words.text("latest").to_owned()); dated];
    for initials in by_initials(alphabet, &names[dated..]) {
        heads.resize(dated + initials.places.end, Head::Part(initials.label()));
    }
    parts(heads.into_iter())
}

/// Joins the links that have the same head. It returns nothing if the list is not in the order of
/// the heads, or if they would be too few or too many to help.
fn parts(heads: impl Iterator<Item = Head>) -> Option<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::new();
    let mut links = 0;
    for head in heads {
        links += 1;
        match parts.iter().rposition(|part| part.head == head) {
            Some(last) if last + 1 == parts.len() => parts[last].links += 1,
            Some(_) => return None,
            None => parts.push(Part { head, links: 1 }),
        }
    }
    (parts.len() > 1 && links >= LEAST_LINKS_UNDER_A_HEADING * parts.len()).then_some(parts)
}
