//! The groups of the site as it was, for a lock that today's are cut differently from.

use super::ranges::{Gap, Group};
use super::{insert, titles};
use crate::config::Settings;
use crate::site::{Id, PerId, Site, order, urls};

struct Former<'f> {
    site: &'f Site,
    /// Each node's id in today's site, if it is still in the navigation.
    counterparts: &'f PerId<Option<Id>>,
    /// The groups directly below each node.
    groups: PerId<Vec<Id>>,
}

impl Site {
    /// For a site that was made with no groups. A group with no page left is not taken, and none is
    /// labelled by a page that has gone.
    pub fn adopt_groups(
        &mut self,
        former: &Site,
        counterparts: &PerId<Option<Id>>,
        settings: &Settings,
    ) {
        let mut groups: PerId<Vec<Id>> = former.nodes.map(|_| Vec::new());
        for (id, node) in former.nodes.iter().filter(|(_, node)| node.is_group()) {
            node.folder()
                .into_iter()
                .for_each(|above| groups[above].push(id));
        }
        let former = Former {
            site: former,
            counterparts,
            groups,
        };
        for (old_owner, _) in former
            .site
            .nodes
            .iter()
            .filter(|(_, node)| !node.is_group())
        {
            let Some(owner) = counterparts[old_owner] else {
                continue;
            };
            let folder = self[owner].url.clone();
            for group in former.groups_below(old_owner, old_owner, self) {
                insert(self, owner, owner, &folder, group);
            }
        }
        self.longest_in_outline = former.site.longest_in_outline;
        urls::add_listings(self, settings);
        order::rank(self);
    }
}

impl Former<'_> {
    fn groups_below(&self, above: Id, owner: Id, today: &Site) -> Vec<Group> {
        let mut groups: Vec<Group> = self.groups[above]
            .iter()
            .filter_map(|&id| self.group(id, owner, today))
            .collect();
        if !self.site[above].is_group() || !self.site[above].is_range_of_titles() {
            let period = self.site[above]
                .short_title
                .as_deref()
                .filter(|_| above != owner);
            titles::relabel(today, &mut groups, period);
        }
        groups
    }

    fn group(&self, id: Id, owner: Id, today: &Site) -> Option<Group> {
        let node = &self.site[id];
        let subgroups = self.groups_below(id, owner, today);
        let own_members = node
            .members
            .iter()
            .filter(|&&member| self.site[member].parents.contains(&id));
        let members: Vec<Id> = own_members
            .filter_map(|&member| self.counterparts[member])
            .collect();
        if members.is_empty() && subgroups.is_empty() {
            return None;
        }
        let slug = node
            .url
            .as_str()
            .strip_prefix(self.site[owner].url.folder())?
            .trim_end_matches('/')
            .to_owned();
        let label = node.short_title.clone()?;
        Some(Group {
            slug,
            from: label.clone(),
            to: label,
            gap_before: Gap::default(),
            range: node.range?,
            members,
            subgroups,
        })
    }
}
