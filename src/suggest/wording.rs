//! Suggestions in words, which the command and the report share.

use super::change::{Change, ChangeKind, Group};
use super::measure::{Advice, Suggestion};
use crate::project::PartPlan;
use crate::site::{Id, Site};
use crate::text::number::counted;

impl Change {
    /// "New topic “SQLite”, with 66 pages".
    pub fn headline(&self) -> String {
        let (name, pages) = (&self.name, counted(self.pages.len(), "page"));
        match &self.kind {
            ChangeKind::NewTopic => format!("New topic “{name}”, with {pages}"),
            ChangeKind::MissingTag => format!("Add {pages} to “{name}”"),
            ChangeKind::Merge { into } => {
                format!("Merge the tag “{name}”, with {pages}, into “{into}”")
            }
            ChangeKind::Ignore => format!("Ignore the tag “{name}”, with {pages}"),
        }
    }

    /// Returns the change as one of a list: "SQLite (66)".
    pub fn in_brief(&self) -> String {
        match &self.kind {
            ChangeKind::NewTopic | ChangeKind::MissingTag => {
                format!("{} ({})", self.name, self.pages.len())
            }
            ChangeKind::Merge { into } => format!("merge {} into {into}", self.name),
            ChangeKind::Ignore => format!("ignore {}", self.name),
        }
    }

    /// Returns the pages in the order of their titles.
    pub fn sorted_pages(&self, site: &Site) -> Vec<Id> {
        let mut pages = self.pages.clone();
        pages.sort_by_cached_key(|&page| crate::text::fold(&site[page].title).into_owned());
        pages
    }
}

impl Suggestion {
    pub fn headline(&self) -> String {
        match &self.changes[..] {
            [only] => only.headline(),
            changes => format!("{} ({})", headline_of_group(changes), self.name()),
        }
    }
}

/// Says what some changes of one group would do.
fn headline_of_group(changes: &[Change]) -> String {
    let mut pages = Vec::from_iter(changes.iter().flat_map(|change| &change.pages));
    pages.sort_unstable();
    pages.dedup();
    let (count, pages) = (changes.len(), counted(pages.len(), "page"));
    match changes.first().map(|change| change.kind.group()) {
        Some(Group::Topics) => format!("{}, with {pages}", counted(count, "new topic")),
        Some(Group::Pages) => format!("Add {pages} to {}", counted(count, "tag")),
        Some(Group::Rules) | None => format!("Merge or ignore {}", counted(count, "tag")),
    }
}

/// The changes of one group that save nothing.
pub struct LeftOut {
    pub headline: String,
    pub changes: Vec<Change>,
}

impl Advice {
    /// Says what all suggestions together would do.
    pub fn verdict(&self, part: &PartPlan) -> String {
        if part.navigation.shortcuts.is_some() {
            return "The outline stays as it is, so topics would not show. To have them, set layout = \"tree\".".into();
        }
        if self.is_settled {
            return "Nothing has changed since the suggestions were accepted. -v lists any changes that were left out.".into();
        }
        let before = part.fine_price(self.cost);
        if self.suggestions.is_empty() {
            return format!(
                "Finding a page costs {before} in the model, and no topic or tag was found that would lower that."
            );
        }
        format!(
            "Finding a page costs {before} in the model. With all suggestions it would cost {}, which saves {}.",
            part.fine_price(self.cost - self.saving),
            part.fine_price(self.saving)
        )
    }

    /// Returns the single changes, the best first, and then the groups. Many small changes may save
    /// more than the best one, but a reader wants to see that one first.
    pub fn in_reading_order(&self) -> impl Iterator<Item = &Suggestion> {
        let singles = self.suggestions.iter().filter(|it| it.changes.len() == 1);
        singles.chain(self.suggestions.iter().filter(|it| it.changes.len() > 1))
    }

    pub fn left_out_by_group(&self) -> Vec<LeftOut> {
        let mut groups = Vec::new();
        for group in Group::ALL {
            let own = self
                .left_out
                .iter()
                .filter(|change| change.kind.group() == group);
            let changes = Vec::from_iter(own.cloned());
            let headline = format!(
                "{} ({})",
                headline_of_group(&changes),
                group.name_of_left_out()
            );
            groups.extend((!changes.is_empty()).then_some(LeftOut { headline, changes }));
        }
        groups
    }
}
