//! An index page's links, in order, and cut into the blocks in which they are shown.
//!
//! `families` puts each link with the category that it was lifted out of, and `headings` divides a
//! long list by year, letter or folder.

mod families;
mod headings;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::site::{Id, Node, PerId, Site};
use crate::solver::LONGEST_PLAIN_LIST;

/// More pages than this would bury the categories among them, so they follow in a list of their own.
pub const MOST_PAGES_AMONG_TOPICS: usize = 12;

/// An index page shows these kinds of link apart, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BlockKind {
    /// The home page shows the newest posts.
    Latest,
    /// These were lifted for their views, and have no family to stand with.
    Popular,
    /// These are the categories, and the pages that the author has put among them.
    Topics,
    /// These are posts, or many pages that go by their titles.
    Pages,
    Dates,
    Titles,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    /// The category is no link on this page, so its name is plain text.
    Category(Id),
    Link(Id),
    /// A part of a long list is headed by its year or its letter.
    Part(String),
}

/// A block is a family or a part of a long list under its head, or else a run of links.
pub struct Block {
    pub kind: BlockKind,
    pub head: Option<Head>,
    pub links: Vec<Id>,
}

impl Block {
    /// Returns the plain list of `page` as one block, or as several under headings if it is long.
    pub fn of_listing(site: &Site, page: Id, links: Vec<Id>) -> Vec<Block> {
        let (kind, head) = (BlockKind::Pages, None);
        headings::divide(site, page, Block { kind, head, links })
    }
}

/// The links that a menu may show before the others.
pub struct Featured<'f> {
    pub latest: &'f [Id],
    /// These were lifted to the page for their views.
    pub favourites: &'f [Id],
}

/// The links of one index page.
#[derive(Clone, Default)]
pub struct Menu {
    /// These are in the order in which they are shown.
    pub links: Vec<Id>,
    /// The first so many links are the newest posts.
    latest: usize,
    /// So many links after those are the popular ones.
    popular: usize,
    /// A link's family is the category that it was lifted out of, and is shown with.
    families: FxHashMap<Id, Id>,
    has_many_pages: bool,
    is_series: bool,
    /// Whether "Tags" would stand alone above a short list of pages, and so ends that list instead.
    ends_with_tags: bool,
}

impl Menu {
    /// Puts the `links` of `page` in order, with the `featured` ones first. `parents` is the tree.
    pub fn new(
        site: &Site,
        parents: &PerId<Option<Id>>,
        page: Id,
        mut links: Vec<Id>,
        featured: Featured<'_>,
    ) -> Menu {
        links.retain(|link| !featured.latest.contains(link));
        let mut families = families::find(site, parents, page, &links);
        // A post says what it is about wherever it stands, and a family would break up a long list.
        let is_long = links.len() > LONGEST_PLAIN_LIST;
        let mut popular = featured.favourites.to_vec();
        popular.retain(|id| is_long || site[*id].is_post() || !families.contains_key(id));
        site.sort_children(page, &mut popular);
        links.retain(|link| !popular.contains(link));
        families.retain(|link, family| !popular.contains(link) && !popular.contains(family));
        let is_loose = |&&id: &&Id| site[id].is_page() && !families.contains_key(&id);
        let mut menu = Menu {
            links: [featured.latest, &popular].concat(),
            latest: featured.latest.len(),
            popular: popular.len(),
            has_many_pages: links.iter().filter(is_loose).count() > MOST_PAGES_AMONG_TOPICS,
            is_series: site[site.list_of(page)].is_series,
            ends_with_tags: families.is_empty() && is_short_list_of_pages(site, &links),
            families,
        };
        menu.add_in_order(site, page, &links);
        menu
    }

    fn add_in_order(&mut self, site: &Site, page: Id, links: &[Id]) {
        let is_link: FxHashSet<Id> = links.iter().copied().collect();
        let mut members: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        let mut heads = Vec::new();
        for &link in links {
            match self.family(link) {
                Some(family) => members.entry(family).or_default().push(link),
                None => heads.push(link),
            }
        }
        heads.extend(members.keys().filter(|family| !is_link.contains(family)));
        site.sort_children(page, &mut heads);
        heads.sort_by_key(|&head| (self.kind_of(&site[head]), site[head].is_catch_all));

        let mut pending: Vec<Id> = heads.into_iter().rev().collect();
        while let Some(id) = pending.pop() {
            self.links.extend(is_link.get(&id));
            let mut family = members.remove(&id).unwrap_or_default();
            site.sort_children(id, &mut family);
            pending.extend(family.into_iter().rev());
        }
    }

    /// Returns this menu with only some of its links.
    pub fn only(&self, is_kept: impl Fn(Id) -> bool) -> Menu {
        let mut menu = self.clone();
        menu.links.retain(|&link| is_kept(link));
        menu
    }

    fn kind_of(&self, node: &Node) -> BlockKind {
        // The chapter "Rust 2018" stays where its author put it.
        let is_placed = node.has_own_place() && node.is_page_or_section();
        if node.is_range() && !is_placed {
            return if node.is_range_of_dates() {
                BlockKind::Dates
            } else {
                BlockKind::Titles
            };
        }
        let is_listed = node.is_post() || self.has_many_pages;
        let is_loose_page = node.is_page() && is_listed && !is_placed && !self.is_series;
        if is_loose_page || (node.is_catch_all && self.ends_with_tags) {
            BlockKind::Pages
        } else {
            BlockKind::Topics
        }
    }

    /// Returns the blocks. Their links, each head first, are the menu's links in order.
    pub fn blocks(&self, site: &Site) -> Vec<Block> {
        let is_link: FxHashSet<Id> = self.links.iter().copied().collect();
        let leads: FxHashSet<Id> = self
            .links
            .iter()
            .filter_map(|&it| self.family(it))
            .collect();
        let mut blocks: Vec<Block> = Vec::new();
        for (position, &link) in self.links.iter().enumerate() {
            let top = self.families_of(link).last().unwrap_or(link);
            let head = if is_link.contains(&top) {
                (top != link || leads.contains(&link)).then_some(Head::Link(top))
            } else {
                Some(Head::Category(top))
            };
            let kind = if position < self.latest {
                BlockKind::Latest
            } else if position < self.latest + self.popular {
                BlockKind::Popular
            } else {
                self.kind_of(&site[top])
            };
            let link = Some(link).filter(|&link| head != Some(Head::Link(link)));
            match blocks.last_mut() {
                Some(last) if last.kind == kind && last.head == head => last.links.extend(link),
                _ => blocks.push(Block {
                    kind,
                    head,
                    links: link.into_iter().collect(),
                }),
            }
        }
        blocks
    }

    /// Returns the blocks of `page`, with headings in each long list.
    pub fn headed_blocks(&self, site: &Site, page: Id) -> Vec<Block> {
        let blocks = self.blocks(site).into_iter();
        blocks
            .flat_map(|block| headings::divide(site, page, block))
            .collect()
    }

    pub fn favourites(&self) -> &[Id] {
        &self.links[self.latest..self.latest + self.popular]
    }

    pub fn family(&self, link: Id) -> Option<Id> {
        self.families.get(&link).copied()
    }

    /// Returns the family of `link`, that one's family if it is a link too, and so on.
    pub fn families_of(&self, link: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.family(link), |&family| self.family(family))
    }

    /// Returns the folder that `link` stands under within its family, if it was lifted from further down.
    pub fn subheading(&self, site: &Site, link: Id) -> Option<Id> {
        let (family, folder) = (self.family(link)?, site.topic_folder(link));
        (site[family].is_topic() && site.is_in_folder(folder, family)).then_some(folder)
    }
}

/// Whether the `links`, but for "Tags", are pages that make one list with no headings.
fn is_short_list_of_pages(site: &Site, links: &[Id]) -> bool {
    let is_page_or_tags = |&id: &Id| site[id].is_page() || site[id].is_catch_all;
    let has_posts = links.iter().any(|&id| site[id].is_post());
    links.len() <= LONGEST_PLAIN_LIST
        && (has_posts || links.len() > MOST_PAGES_AMONG_TOPICS + 1)
        && links.iter().all(is_page_or_tags)
}
