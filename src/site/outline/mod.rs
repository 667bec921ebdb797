//! The author's outline, in whichever form: more parents, labels, and an order to read in.

mod categories;
mod file;
mod front_matter;
mod item;
mod lookup;
mod menus;
mod place;

use super::{Id, Kind, Site};
use crate::content::structure::Structure;
use crate::diagnostic::Warnings;

/// Returns the runs of pages that are read one after another. Where two forms place one page, the
/// first gives it its main place.
pub fn add(site: &mut Site, structure: &Structure, warnings: &mut Warnings) -> Vec<Vec<Id>> {
    let mut outlines = Vec::new();
    outlines.extend(structure.outline.as_ref().map(|outline| file::items(site, outline, warnings)));
    outlines.push(front_matter::by_title(site, warnings));
    outlines.push(front_matter::by_eleventy_key(site, warnings));
    outlines.extend(menus::items(site, &structure.menus, warnings));
    outlines.push(categories::items(site, &structure.categories, warnings));
    let source = structure.outline.as_ref().and_then(|outline| outline.source.as_ref());
    site.outline_page = source.and_then(|source| site.nodes.ids().find(|&id| site[id].source() == Some(source)));
    outlines.iter().flat_map(|items| place::all(site, items)).collect()
}

impl Site {
    pub fn has_outline(&self) -> bool {
        self.nodes.values().any(|node| node.placement.is_some())
    }

    /// The nearest visible folder that holds the file of `id`, wherever the outline has put it.
    pub fn visible_disk_folder(&self, id: Id) -> Option<Id> {
        let mut above = std::iter::successors(self[id].disk_folder(), |&folder| self[folder].disk_folder());
        above.find(|&folder| !self[folder].is_hidden)
    }

    /// The folder that holds the file of `id`, if the outline has put it in another place.
    pub fn folder_left_behind(&self, id: Id) -> Option<Id> {
        if self[id].disk_folder() == self[id].folder() {
            return None;
        }
        self.visible_disk_folder(id).filter(|&folder| Some(folder) != self.visible_folder(id))
    }

    /// Whether `parent` is only where the file of `id` lies, or a group of that folder. Readers of
    /// the outline never saw such a name, so it should be no step on the way to `id`.
    pub fn is_off_the_outline(&self, id: Id, parent: Id) -> bool {
        let Some(folder) = self.folder_left_behind(id).filter(|_| parent != Id::HOME) else { return false };
        let node = &self[parent];
        let is_unnamed = node.placement.is_none() && !node.is_destination && node.controls().is_empty();
        self.list_of(parent) == folder && (node.kind == Kind::Group || is_unnamed)
    }
}
