//! The author's outline, in whichever form it was written.
//!
//! In go a site and what its content says of its structure. `paths` and `front_matter` turn each
//! form into a list of items, and `place` puts those into the graph. Out come more parents, labels,
//! and an order to read in.

mod front_matter;
mod paths;
mod place;

use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::content::structure::Structure;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Site};
use crate::text;

/// Returns the runs of pages that are read one after another. Where two forms place one page, the
/// first gives it its main place.
pub fn add(site: &mut Site, structure: &Structure, warnings: &mut Warnings) -> Vec<Vec<Id>> {
    let mut outlines = Vec::new();
    if let Some(outline) = &structure.outline {
        outlines.push(paths::of_file(site, outline, warnings));
        let own_file = site
            .documents()
            .find(|(_, document)| Some(&document.file.source) == outline.source.as_ref());
        site.outline_page = own_file.map(|(id, _)| id);
    }
    outlines.push(front_matter::by_title(site, warnings));
    outlines.push(front_matter::by_eleventy_key(site, warnings));
    outlines.extend(paths::of_menus(site, &structure.menus, warnings));
    outlines.push(paths::of_categories(site, &structure.categories, warnings));
    let runs = outlines
        .iter()
        .flat_map(|items| place::all(site, items))
        .collect();
    place::adopt_folders(site);
    runs
}

fn name_key(name: &str) -> String {
    text::fold(&text::one_line(name)).into_owned()
}

/// An outline is a list of items, whatever form it was written in.
#[derive(Default)]
struct Item {
    above: Above,
    /// A heading has no page.
    page: Option<Id>,
    text: Option<String>,
    /// This is the item's link, if that may lead to no page of the graph.
    outside_link: Option<String>,
    order: Order,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Above {
    #[default]
    Home,
    /// The item stands under the one with this index.
    Item(usize),
    /// The author has not said, so the page stays where it is.
    Folder,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Order {
    /// The items go in the order in which they are listed.
    Written,
    Number(f64),
    #[default]
    Unknown,
}

impl Above {
    fn item(self) -> Option<usize> {
        if let Above::Item(index) = self {
            Some(index)
        } else {
            None
        }
    }
}

impl Item {
    /// Makes an item at the top that goes by its own `number`, or else by that of its page.
    fn numbered(site: &Site, page: Option<Id>, text: Option<String>, number: Option<f64>) -> Item {
        let number = number.or(page.and_then(|page| site[page].position));
        Item {
            page,
            text,
            order: number.map_or(Order::Unknown, Order::Number),
            ..Item::default()
        }
    }
}

/// Sorts items that name their parents into the order of a table of contents. A cycle is cut, with
/// a warning.
fn in_reading_order(site: &Site, mut items: Vec<Item>, warnings: &mut Warnings) -> Vec<Item> {
    cut_cycles(site, &mut items, warnings);
    let mut sorted: Vec<usize> = (0..items.len()).collect();
    sorted.sort_by_key(|&index| items[index].page.map(|page| site[page].sibling_rank));
    let number = |index: usize| match items[index].order {
        Order::Number(number) => number,
        _ => f64::INFINITY,
    };
    sorted.sort_by(|&a, &b| number(a).total_cmp(&number(b)));

    let (mut children, mut pending) = (vec![Vec::new(); items.len()], Vec::new());
    for index in sorted.into_iter().rev() {
        match items[index].above {
            Above::Item(parent) => children[parent].push(index),
            _ => pending.push((index, 1)),
        }
    }
    let mut ordered = Vec::with_capacity(items.len());
    while let Some((index, depth)) = pending.pop() {
        let item = std::mem::take(&mut items[index]);
        for &child in &children[index] {
            items[child].above = if depth < MAX_FOLDER_DEPTH {
                Above::Item(ordered.len())
            } else {
                item.above
            };
            pending.push((child, depth + 1));
        }
        ordered.push(item);
    }
    ordered
}

fn cut_cycles(site: &Site, items: &mut [Item], warnings: &mut Warnings) {
    let mut reached_from = vec![None; items.len()];
    for start in 0..items.len() {
        let mut next = Some(start);
        while let Some(index) = next.filter(|&index| reached_from[index].is_none()) {
            reached_from[index] = Some(start);
            next = items[index].above.item();
        }
        let Some(on_cycle) = next.filter(|&index| reached_from[index] == Some(start)) else {
            continue;
        };
        items[on_cycle].above = Above::Folder;
        if let Some(page) = items[on_cycle].page
            && let Some(document) = &site[page].document
        {
            let problem =
                Diagnostic::new("this page's parents lead back to it, so it stays in its folder");
            warnings.add(
                Flaw::Outline,
                document.at_key(
                    &["parent"],
                    problem.remedy("give one of them another parent"),
                ),
            );
        }
    }
}
