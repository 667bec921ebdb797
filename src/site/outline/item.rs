//! An outline as a list of items, whatever form it was written in.

use crate::content::limits::MAX_FOLDER_DEPTH;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::{Id, Site};

#[derive(Clone, Default)]
pub struct Item {
    pub above: Above,
    /// `None` for a heading.
    pub page: Option<Id>,
    pub text: Option<String>,
    /// Where it leads, if that may be to no page of the graph.
    pub outside_link: Option<String>,
    pub order: Order,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Above {
    #[default]
    Home,
    /// Another item, by its place in the list.
    Item(usize),
    /// The author has not said, so the page stays where it is.
    Folder,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Order {
    /// As the items are listed.
    Written,
    Number(f64),
    #[default]
    Unknown,
}

impl Above {
    pub fn item(self) -> Option<usize> {
        if let Above::Item(index) = self {
            Some(index)
        } else {
            None
        }
    }
}

impl Order {
    /// The first number that there is: the item's own, or its page's.
    pub fn of(own: Option<f64>, page: Option<Id>, site: &Site) -> Order {
        own.or(page.and_then(|page| site[page].position))
            .map_or(Order::Unknown, Order::Number)
    }
}

/// Sorts items that name their parents into the order of a table of contents. A cycle is cut,
/// with a warning at the front matter's `key`.
pub fn in_reading_order(
    site: &Site,
    mut items: Vec<Item>,
    key: &str,
    warnings: &mut Warnings,
) -> Vec<Item> {
    cut_cycles(site, &mut items, key, warnings);
    let mut sorted: Vec<usize> = (0..items.len()).collect();
    sorted.sort_by_key(|&index| items[index].page.map(|page| site[page].sibling_rank));
    let number = |index: usize| {
        if let Order::Number(number) = items[index].order {
            number
        } else {
            f64::INFINITY
        }
    };
    sorted.sort_by(|&a, &b| number(a).total_cmp(&number(b)));

    struct Pending {
        index: usize,
        above: Above,
        depth: usize,
    }
    let (mut children, mut pending) = (vec![Vec::new(); items.len()], Vec::new());
    for index in sorted.into_iter().rev() {
        match items[index].above {
            Above::Item(parent) => children[parent].push(index),
            above => pending.push(Pending {
                index,
                above,
                depth: 1,
            }),
        }
    }
    let mut ordered = Vec::with_capacity(items.len());
    while let Some(Pending {
        index,
        above,
        depth,
    }) = pending.pop()
    {
        let above_children = if depth < MAX_FOLDER_DEPTH {
            Above::Item(ordered.len())
        } else {
            above
        };
        pending.extend(children[index].iter().map(|&index| Pending {
            index,
            above: above_children,
            depth: depth + 1,
        }));
        ordered.push(Item {
            above,
            ..std::mem::take(&mut items[index])
        });
    }
    ordered
}

fn cut_cycles(site: &Site, items: &mut [Item], key: &str, warnings: &mut Warnings) {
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
        if let Some(document) = items[on_cycle]
            .page
            .and_then(|page| site[page].document.as_ref())
        {
            let problem =
                Diagnostic::new("this page's parents lead back to it, so it stays in its folder");
            warnings.add(
                Flaw::Outline,
                document.at_key(&[key], problem.remedy("give one of them another parent")),
            );
        }
    }
}
