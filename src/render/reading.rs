//! The links for reading on: the previous and the next page, and the full list of each tag.

use crate::config::Settings;
use crate::navigation::Labels;
use crate::site::{Id, Node, Site};
use crate::text::{self, tag};
use crate::url::Url;

#[derive(Default, Hash)]
pub struct Reading<'s> {
    pub previous: Option<Neighbour<'s>>,
    pub next: Option<Neighbour<'s>>,
    pub tags: Vec<TagLink<'s>>,
}

#[derive(Hash)]
pub struct Neighbour<'s> {
    pub title: String,
    pub url: &'s Url,
}

#[derive(Hash)]
pub struct TagLink<'s> {
    pub title: String,
    pub url: Option<&'s Url>,
    /// "Series", for a term that is no tag.
    pub taxonomy: Option<&'s str>,
}

impl<'s> Reading<'s> {
    /// A page that `has_children` in the tree links to those alone.
    pub fn of(
        site: &'s Site,
        id: Id,
        has_children: bool,
        labels: &Labels<'_>,
        settings: &Settings,
    ) -> Reading<'s> {
        let mut tags = tag_links(site, id, settings);
        if has_children || !settings.reading_links {
            tags.iter_mut().for_each(|tag| tag.url = None);
            return Reading {
                tags,
                ..Reading::default()
            };
        }
        let neighbour = |other: Id| Neighbour {
            title: labels.beside(other, id).to_string(),
            url: &site[other].url,
        };
        let neighbours = site[id].neighbours;
        Reading {
            previous: neighbours.previous.map(neighbour),
            next: neighbours.next.map(neighbour),
            tags,
        }
    }
}

fn tag_links<'s>(site: &'s Site, id: Id, settings: &Settings) -> Vec<TagLink<'s>> {
    let term_link = |&term: &Id| TagLink {
        title: site[term].title.clone(),
        url: site[term].full_list.as_ref(),
        taxonomy: site[term]
            .parents
            .last()
            .map(|&root| site[root].title.as_str()),
    };
    let mut links: Vec<TagLink<'s>> = site[id].terms.iter().map(term_link).collect();
    for title in tag_names(&site[id], settings) {
        let tag = site.tags.get(&tag::key(&title)).map(|&tag| &site[tag]);
        let is_shown_as_term = links
            .iter()
            .any(|link| text::fold(&link.title) == text::fold(&title));
        if !(is_shown_as_term && tag.is_some_and(|tag| tag.is_hidden)) {
            let url = tag.map(|tag| tag.full_list.as_ref().unwrap_or(&tag.url));
            links.push(TagLink {
                title,
                url,
                taxonomy: None,
            });
        }
    }
    links
}

/// Two tags that a rename has merged are shown once.
pub fn tag_names(node: &Node, settings: &Settings) -> Vec<String> {
    let typed = node
        .document
        .iter()
        .flat_map(|document| &document.front.tags);
    let mut names: Vec<String> = Vec::new();
    for name in typed.map(|tag| settings.tags.name_of(tag)) {
        let spelling = settings.tags.spelling(&tag::key(&name));
        if spelling
            .as_ref()
            .is_none_or(|spelling| !names.contains(spelling))
        {
            names.push(spelling.unwrap_or_else(|| name.into_owned()));
        }
    }
    names
}
