//! One change that the owner could make to the site's tags.

use crate::site::Id;

#[derive(Clone)]
pub struct Change {
    pub kind: ChangeKind,
    /// The topic or the tag, by which `--apply` names the change.
    pub name: String,
    /// The pages that get the tag, or that have the tag which is merged or ignored.
    pub pages: Vec<Id>,
    /// A new page that has one of these in its title is to join.
    pub words: Vec<String>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum ChangeKind {
    NewTopic,
    /// The tag exists, and these pages lack it.
    MissingTag,
    Merge {
        into: String,
    },
    Ignore,
}

impl ChangeKind {
    /// Returns what the JSON calls it.
    pub fn name(&self) -> &'static str {
        match self {
            ChangeKind::NewTopic => "topic",
            ChangeKind::MissingTag => "pages",
            ChangeKind::Merge { .. } => "merge",
            ChangeKind::Ignore => "ignore",
        }
    }

    pub fn group(&self) -> Group {
        match self {
            ChangeKind::NewTopic => Group::Topics,
            ChangeKind::MissingTag => Group::Pages,
            ChangeKind::Merge { .. } | ChangeKind::Ignore => Group::Rules,
        }
    }
}

/// Small changes are weighed in these groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Topics,
    Pages,
    Rules,
}

impl Group {
    pub const ALL: [Group; 3] = [Group::Topics, Group::Pages, Group::Rules];

    /// Returns the name by which `--apply` takes the group's small changes.
    pub fn name(self) -> &'static str {
        match self {
            Group::Topics => "more-topics",
            Group::Pages => "more-pages",
            Group::Rules => "more-rules",
        }
    }

    /// Returns the name by which `--apply` takes the group's changes that save nothing.
    pub fn name_of_left_out(self) -> &'static str {
        match self {
            Group::Topics => "other-topics",
            Group::Pages => "other-pages",
            Group::Rules => "other-rules",
        }
    }
}
