//! Links that mislead: "Chicken" does not lead to a chicken recipe that was placed under "Soup".

use super::{Layout, Weights};
use crate::site::{Id, Site};

/// The share of visits that pass such a link. On its last step a visit sees its own page's title,
/// so only the steps before it count. Groups and `/tags/` name no topic.
pub fn share(site: &Site, tree: &Layout, weights: &Weights) -> f64 {
    let mut seen_for = site.nodes.map(|_| Id::HOME);
    let mut is_misled = |page: Id| {
        let path = tree.path_to(page);
        let passed = &path[..path.len().saturating_sub(1)];
        let mut above = site[page].parents.clone();
        while let Some(topic) = above.pop() {
            if site[topic].is_group() || std::mem::replace(&mut seen_for[topic], page) == page {
                continue;
            }
            if !site[topic].is_holder()
                && tree.parents[topic].is_some_and(|holder| passed.contains(&holder))
                && !path.contains(&topic)
            {
                return true;
            }
            above.extend(&site[topic].parents);
        }
        false
    };
    weights
        .shares
        .iter()
        .filter(|&(id, &share)| share > 0.0 && is_misled(id))
        .fold(0.0, |sum, (_, share)| sum + share)
}
