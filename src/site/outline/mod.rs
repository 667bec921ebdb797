//! The author's outline, in whichever form: more parents, labels, and an order to read in.

mod categories;
mod file;
mod folders;
mod front_matter;
mod item;
mod lookup;
mod menus;
mod place;

use super::{Id, Site};
use crate::content::structure::Structure;
use crate::diagnostic::Warnings;

/// Returns the runs of pages that are read one after another. Where two forms place one page, the
/// first gives it its main place.
pub fn add(site: &mut Site, structure: &Structure, warnings: &mut Warnings) -> Vec<Vec<Id>> {
    let mut outlines = Vec::new();
    outlines.extend(
        structure
            .outline
            .as_ref()
            .map(|outline| file::items(site, outline, warnings)),
    );
    outlines.push(front_matter::by_title(site, warnings));
    outlines.push(front_matter::by_eleventy_key(site, warnings));
    outlines.extend(menus::items(site, &structure.menus, warnings));
    outlines.push(categories::items(site, &structure.categories, warnings));
    let source = structure
        .outline
        .as_ref()
        .and_then(|outline| outline.source.as_ref());
    site.outline_page = source.and_then(|source| {
        site.nodes
            .ids()
            .find(|&id| site[id].source() == Some(source))
    });
    let runs = outlines
        .iter()
        .flat_map(|items| place::all(site, items))
        .collect();
    folders::adopt(site);
    runs
}

impl Site {
    pub fn has_outline(&self) -> bool {
        self.nodes.values().any(|node| node.placement.is_some())
    }
}
