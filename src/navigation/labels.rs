//! What each link says, given where the tree has put it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Navigation};
use crate::site::{Id, Kind, PerId, Site};
use crate::text;

const PAGES_IN_HINT: usize = 3;
const LONGEST_TITLE_IN_HINT: usize = 48;

impl Layout {
    /// Each node's link text. A node that is away from its folder takes its context along if it
    /// needs it: "2019" on the home page is "Posts: 2019", and two "Overview" links are told apart.
    /// Beside "March 2019" it is "Rest of 2019".
    pub fn labels(&self, site: &Site) -> PerId<String> {
        let mut labels = site.nodes.map(|node| node.title.clone());
        for &parent in self.order.iter().filter(|&&id| !self.children[id].is_empty()) {
            let children = &self.children[parent];
            let mut uses: FxHashMap<_, usize> = FxHashMap::default();
            children.iter().for_each(|&child| *uses.entry(text::fold(&site[child].title)).or_default() += 1);
            let groups = children.iter().filter(|&&child| site[child].kind == Kind::Group);
            let partly_shown: FxHashSet<Id> = groups
                .flat_map(|&group| site.folders_above(group).take_while(|&above| site[above].is_mere_range()))
                .collect();
            for &child in children {
                let is_repeated = uses[&text::fold(&site[child].title)] > 1;
                if let Some(label) = label(site, child, parent, is_repeated, partly_shown.contains(&child)) {
                    labels[child] = label;
                }
            }
        }
        labels
    }
}

/// The link text of `id` on the page of `parent`, if its title will not do.
fn label(site: &Site, id: Id, parent: Id, is_repeated: bool, is_remainder: bool) -> Option<String> {
    let (node, home) = (&site[id], owner(site, id));
    let is_at_home = home == owner_or_self(site, parent);
    match (node.short_title.as_deref(), is_at_home && parent != Id::HOME, is_remainder) {
        (Some(range), true, true) => Some(format!("Rest of {range}")),
        (Some(range), true, false) => Some(range.to_owned()),
        (Some(range), false, true) => Some(format!("{}rest of {range}", node.title.strip_suffix(range)?)),
        (Some(_), false, false) => None,
        (None, _, true) => Some("Other tags".into()),
        (None, _, false) => {
            let is_unclear = is_repeated || (node.kind == Kind::Section && !node.title.contains(char::is_alphabetic));
            (is_unclear && !is_at_home && home != Id::HOME).then(|| format!("{}: {}", site[home].title, node.title))
        }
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
