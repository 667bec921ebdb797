//! What each link says, given where the tree has put it.

use rustc_hash::FxHashMap;

use super::{Layout, Navigation};
use crate::site::{Id, Kind, PerId, Site};
use crate::text;

const PAGES_IN_HINT: usize = 3;
const LONGEST_TITLE_IN_HINT: usize = 48;

impl Layout {
    /// Each node's link text. A node that is away from its folder takes its context along if it
    /// needs it: "2019" on the home page is "Posts: 2019", and two "Overview" links are told apart.
    pub fn labels(&self, site: &Site) -> PerId<String> {
        let mut labels = site.nodes.map(|node| node.title.clone());
        for &parent in self.order.iter().filter(|&&id| !self.children[id].is_empty()) {
            let mut uses: FxHashMap<_, usize> = FxHashMap::default();
            self.children[parent]
                .iter()
                .for_each(|&child| *uses.entry(text::fold(&site[child].title)).or_default() += 1);
            for &child in &self.children[parent] {
                let (node, home) = (&site[child], owner(site, child));
                let is_at_home = home == owner_or_self(site, parent);
                let is_unclear = uses[&text::fold(&node.title)] > 1
                    || (node.kind == Kind::Section && !node.title.contains(char::is_alphabetic));
                match &node.short_title {
                    Some(short) if is_at_home && parent != Id::HOME => labels[child].clone_from(short),
                    None if is_unclear && !is_at_home && home != Id::HOME => {
                        labels[child] = format!("{}: {}", site[home].title, node.title)
                    }
                    _ => {}
                }
            }
        }
        labels
    }
}

/// The section or tag that `id` lies in.
fn owner(site: &Site, id: Id) -> Id {
    site.folders_above(id).find(|&above| site[above].kind != Kind::Group && !site[above].is_hidden).unwrap_or(Id::HOME)
}

fn owner_or_self(site: &Site, id: Id) -> Id {
    if site[id].kind == Kind::Group { owner(site, id) } else { id }
}

impl Navigation {
    /// For each category, the most visited pages below it, as plain text.
    pub fn hints(&self, site: &Site) -> PerId<Option<String>> {
        let shares = &self.weights.shares;
        let mut top: PerId<Vec<Id>> = shares.map(|_| Vec::new());
        let mut counts = shares.map(|_| 0);
        for &id in self.chosen.order.iter().rev() {
            let mut below = Vec::new();
            for &child in &self.chosen.children[id] {
                below.extend(top[child].iter().copied().chain(site[child].is_destination.then_some(child)));
                counts[id] += counts[child] + usize::from(site[child].is_destination);
            }
            below.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]).then(site[a].rank.cmp(&site[b].rank)));
            top[id] = below.into_iter().take(PAGES_IN_HINT).collect();
        }
        let hint = |(id, pages): (Id, &Vec<Id>)| {
            let titles: Vec<_> =
                pages.iter().map(|&page| text::shorten(&site[page].title, LONGEST_TITLE_IN_HINT)).collect();
            match counts[id] - pages.len() {
                _ if pages.is_empty() => None,
                0 => Some(titles.join(" · ")),
                more => Some(format!("{} · {} more", titles.join(" · "), text::number::grouped(more as u64))),
            }
        };
        top.iter().map(hint).collect()
    }
}
