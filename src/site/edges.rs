//! Changes to a graph that is connected already. None of them makes a cycle.

use super::claims::Owner;
use super::{Id, Kind, Node, Site, order, urls};
use crate::config::Settings;
use crate::url::Url;

impl Site {
    /// Adds a category that has no file, at `wanted` or else at a numbered URL.
    pub(super) fn add_category(
        &mut self,
        kind: Kind,
        wanted: &Url,
        title: String,
        parent: Id,
    ) -> Id {
        let id = self
            .nodes
            .push(Node::new(kind, wanted.clone(), title, None));
        self[id].url = self.claims.claim_like(wanted, Owner::Node(id));
        self.add_parent(id, parent);
        id
    }

    /// Adds an edge unless it would close a cycle, and says whether `id` now has that parent.
    /// A page that gets a child becomes a section.
    pub fn add_parent(&mut self, id: Id, parent: Id) -> bool {
        if self[id].parents.contains(&parent) {
            return true;
        }
        if id == parent || (self[id].is_category() && self.ancestors(parent).contains(&id)) {
            return false;
        }
        self[id].parents.push(parent);
        if self[parent].is_page() {
            self[parent].make_section();
        }
        true
    }

    /// Takes nodes that were [retired](Site::retire) back into the navigation.
    pub fn reinstate(&mut self, ids: &[Id], settings: &Settings) {
        for &id in ids {
            self[id].reinstate();
            for member in self[id].members.clone() {
                self.add_parent(member, id);
            }
        }
        order::list_members(self);
        order::rank(self);
        if settings.reading_links {
            urls::add_full_lists(self);
        }
    }

    /// Takes a node and its groups out of the navigation. They keep their URLs, and a tag its list.
    pub(super) fn retire(&mut self, id: Id) {
        self[id].retire();
        for group in self.ancestors(id) {
            self[group].members.retain(|&member| member != id);
        }
        for member in self[id].members.clone() {
            let is_its_group = |&above: &Id| self[above].is_group() && self.list_of(above) == id;
            let groups: Vec<Id> = self
                .ancestors(member)
                .into_iter()
                .filter(is_its_group)
                .collect();
            groups.iter().for_each(|&group| self[group].retire());
            let folder = self[member].folder();
            self[member].parents.retain(|&parent| {
                Some(parent) == folder || !(parent == id || groups.contains(&parent))
            });
        }
    }
}
