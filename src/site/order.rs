//! The author's order. Links are shown in it, so that they do not shuffle when stats change.

use std::cmp::Reverse;

use jiff::civil::Date;

use super::{Id, Kind, Node, PerId, Range, Site};
use crate::text::order::sort_key;

/// By position, then newest first, then by title.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SiblingKey {
    lacks_position: bool,
    position: i64,
    date: Reverse<Option<Date>>,
    title: String,
}

fn sibling_key(node: &Node) -> SiblingKey {
    let position = node.position.map_or(0, |position| (position * 1e6) as i64);
    SiblingKey {
        lacks_position: node.position.is_none(),
        position,
        date: Reverse(match node.range {
            Some(Range::Period(start)) => Some(start),
            _ => node.date(),
        }),
        title: sort_key(&node.title),
    }
}

pub fn list_members(site: &mut Site) {
    let mut visible: Vec<Id> = site.nodes.ids().filter(|&id| !site[id].is_hidden).collect();
    // `/tags/` comes after the home page's own members.
    visible.sort_by_cached_key(|&id| (site[id].is_holder(), sibling_key(&site[id])));
    for id in visible {
        for parent in site.visible_parents(id) {
            site[parent].members.push(id);
        }
    }
    // An ignored tag is no page's parent, and has its members already.
    for id in site.nodes.ids() {
        if site[id].is_hidden {
            let mut members = std::mem::take(&mut site[id].members);
            members.sort_by_cached_key(|&member| sibling_key(&site[member]));
            site[id].members = members;
        }
    }
}

/// Numbers the nodes depth first: a category, then its groups, then what its folder holds.
/// A group, or `/tags/`, comes after its groups instead, since beside them it holds the rest.
pub fn rank(site: &mut Site) {
    enum Step {
        Enter(Id),
        Number(Id),
    }
    let mut groups: PerId<Vec<Id>> = site.nodes.map(|_| Vec::new());
    for (id, node) in site.nodes.iter() {
        if let Some(owner) = node.folder().filter(|_| node.kind == Kind::Group) {
            groups[owner].push(id);
        }
    }
    let mut stack = vec![Step::Enter(Id::HOME)];
    let mut next = 0;
    while let Some(step) = stack.pop() {
        match step {
            Step::Number(id) => (site[id].rank, next) = (next, next + 1),
            Step::Enter(id) => {
                let held = site[id].members.iter().filter(|&&member| site.visible_folder(member) == Some(id));
                stack.extend(held.rev().map(|&member| Step::Enter(member)));
                stack.extend(site[id].is_holder().then_some(Step::Number(id)));
                stack.extend(groups[id].iter().rev().map(|&group| Step::Enter(group)));
                stack.extend((!site[id].is_holder()).then_some(Step::Number(id)));
            }
        }
    }
}

impl Site {
    /// Puts the children of `parent` in the order in which they are shown.
    pub fn sort_children(&self, parent: Id, children: &mut [Id]) {
        children.sort_unstable_by_key(|&child| self[child].rank);
        // A tag's pages come from many folders, whose order means nothing there.
        if std::iter::once(parent).chain(self.folders_above(parent)).any(|id| self[id].kind == Kind::Tag) {
            let is_listed = |node: &Node| matches!(node.kind, Kind::Page | Kind::Section);
            children.sort_by_cached_key(|&child| is_listed(&self[child]).then(|| sibling_key(&self[child])));
        }
    }

    /// The nearest folder above `id` that is not hidden.
    pub fn visible_folder(&self, id: Id) -> Option<Id> {
        self.folders_above(id).find(|&above| !self[above].is_hidden)
    }

    /// The graph's parents, with a hidden section giving way to its folder.
    pub fn visible_parents(&self, id: Id) -> Vec<Id> {
        let mut parents = Vec::with_capacity(self[id].parents.len());
        for &parent in &self[id].parents {
            let shown = if self[parent].is_hidden { self.visible_folder(parent) } else { Some(parent) };
            parents.extend(shown.filter(|shown| !parents.contains(shown)));
        }
        parents
    }
}
