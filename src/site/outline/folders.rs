//! What becomes of the folders on disk once an outline has placed their pages.

use crate::site::node::Placement;
use crate::site::{Id, Node, Site};

/// Gives a place in the outline to each folder that only bundles a run of its parent's entries, as
/// `appendix/` does. It may then shorten that list, and the order stays whole.
pub fn adopt(site: &mut Site) {
    let mut in_turn: Vec<Id> = site
        .nodes
        .ids()
        .filter(|&id| site[id].turn().is_some())
        .collect();
    in_turn.sort_by_key(|&id| (site[id].folder(), site[id].turn()));
    let is_same_run = |&a: &Id, &b: &Id| {
        site[a].folder() == site[b].folder() && site[a].disk_folder() == site[b].disk_folder()
    };
    let runs: Vec<Vec<Id>> = in_turn.chunk_by(is_same_run).map(<[Id]>::to_vec).collect();
    for run in runs.iter().filter(|run| run.len() > 1) {
        let Some(folder) = site.folder_left_behind(run[0]) else {
            continue;
        };
        let node = &site[folder];
        let listed = node
            .members
            .iter()
            .filter(|&&member| site[member].placement.is_some())
            .count();
        if node.placement.is_none() && node.folder() == site[run[0]].folder() && listed == run.len()
        {
            site[folder].placement = Some(Placement {
                disk_folder: node.folder(),
                turn: site[run[0]].turn(),
            });
        }
    }
}

impl Site {
    /// The nearest visible folder that holds the file of `id`, wherever the outline has put it.
    pub fn visible_disk_folder(&self, id: Id) -> Option<Id> {
        let mut above =
            std::iter::successors(self[id].disk_folder(), |&folder| self[folder].disk_folder());
        above.find(|&folder| !self[folder].is_hidden)
    }

    /// The folder that holds the file of `id`, if the outline has put it in another place.
    pub fn folder_left_behind(&self, id: Id) -> Option<Id> {
        if self[id].disk_folder() == self[id].folder() {
            return None;
        }
        self.visible_disk_folder(id)
            .filter(|&folder| Some(folder) != self.visible_folder(id))
    }

    /// That folder, if it has no text, and the outline has it beside `id`.
    pub fn bundle_of(&self, id: Id) -> Option<Id> {
        let is_bundle = |node: &Node| {
            node.placement.is_some() && !node.is_destination && node.folder() == self[id].folder()
        };
        self.folder_left_behind(id)
            .filter(|&folder| is_bundle(&self[folder]))
    }

    /// Whether `parent` is only where the file of `id` lies, or a range that was cut from such a
    /// folder. Readers of the outline never looked there, so it should be no step on the way to `id`.
    pub fn is_off_the_outline(&self, id: Id, parent: Id) -> bool {
        let list = self.list_of(parent);
        let has_left = self.folder_left_behind(id) == Some(list);
        if self[parent].is_group() {
            let is_its_list = self[id].turn().is_some() && self[id].folder() == Some(list);
            return has_left || (is_its_list && self.is_short_in_outline(list));
        }
        has_left
            && self.bundle_of(id) != Some(parent)
            && !self.folders_above(id).any(|above| above == parent)
    }

    /// Whether the outline keeps `id` from hanging under `step`, which its folders would allow.
    pub fn has_left_for_outline(&self, id: Id, step: Id) -> bool {
        let is_closed = |&parent: &Id| self.is_off_the_outline(id, parent);
        let leads_to_step = |parent: Id| self.way_up(parent).any(|above| above == step);
        self[id]
            .parents
            .iter()
            .copied()
            .filter(is_closed)
            .any(leads_to_step)
    }

    fn is_short_in_outline(&self, list: Id) -> bool {
        let mut entries = self[list]
            .members
            .iter()
            .filter(|&&member| self[member].folder() == Some(list));
        entries.nth(self.longest_in_outline).is_none()
    }
}
