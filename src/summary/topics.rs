//! When a build names `css-build suggest`, and why a tree is new once its topics have been accepted.

use crate::project::PartPlan;
use crate::site::{Id, Node};
use crate::solver::LONGEST_PLAIN_LIST;
use crate::text::number::counted;

/// Topics would clearly help if this share of the pages are in long lists and have no other category.
const UNSORTED_SHARE: f64 = 0.3;

impl PartPlan {
    /// Goes by the graph alone, since a build does not read the pages for their subjects.
    pub fn suggest_line(&self) -> Option<String> {
        let site = &self.site;
        let has_been_run = self.settings.topics.records().next().is_some();
        if has_been_run || self.navigation.shortcuts.is_some() {
            return None;
        }
        let mut unsorted_in = site.nodes.map(|_| 0);
        for id in site
            .nodes
            .ids_where(|node| node.is_listed_page() && !node.has_own_place())
        {
            let list = site.topic_folder(id);
            let is_other = |&parent: &Id| site.owner(parent) != list && !site[parent].is_hidden;
            unsorted_in[list] += usize::from(!site[id].parents.iter().any(is_other));
        }
        let long_lists = unsorted_in
            .values()
            .filter(|&&pages| pages > LONGEST_PLAIN_LIST);
        let unsorted: usize = long_lists.sum();
        let all_pages = site.nodes.ids_where(Node::is_listed_page).count();
        (unsorted > 0 && unsorted as f64 >= UNSORTED_SHARE * all_pages as f64).then(|| {
            format!(
                "{} have no tag, and can be found only in a long list. `css-build suggest` looks for topics in their text.",
                counted(unsorted, "page")
            )
        })
    }

    pub fn new_topics_line(&self) -> Option<String> {
        let navigation = &self.navigation;
        (navigation.has_new_topics && !navigation.changes.is_empty()).then(|| {
            "The tree was chosen anew, because the topics of many pages have changed.".into()
        })
    }
}
