//! The values that a flag or a key can choose among.

use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LockUse {
    /// Start from the lock, and move nodes when that gains enough.
    #[default]
    Update,
    /// Use the lock as it is, and fail if it does not fit.
    Locked,
    /// Start from the lock, move only what the content forces, and leave the file alone.
    Keep,
    Fresh,
}

impl LockUse {
    /// Whether the lock decides the tree, whatever the stats and the settings say, and is not written.
    pub fn is_read_only(self) -> bool {
        matches!(self, LockUse::Locked | LockUse::Keep)
    }
}

/// Whom the tree is chosen for.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    serde::Deserialize,
    serde::Serialize,
    clap::ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Visitor {
    /// Goes by what a link says, and can take wrong turns
    #[default]
    Fallible,
    /// Always knows the way, as in the paper
    Ideal,
}

/// What an export or a plugin does with the navigation that the site has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Arrangement {
    /// Rearranges it.
    #[default]
    Tree,
    /// Leaves it whole, and offers a few pages once more.
    Shortcuts,
}

impl Arrangement {
    pub fn other(self) -> Arrangement {
        match self {
            Arrangement::Tree => Arrangement::Shortcuts,
            Arrangement::Shortcuts => Arrangement::Tree,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Arrangement::Tree => "tree",
            Arrangement::Shortcuts => "shortcuts",
        }
    }
}

/// Another generator that publishes the site, and whose URLs the stats therefore hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Generator {
    Hugo,
    Zola,
    Jekyll,
    Eleventy,
    Mkdocs,
    Docusaurus,
}

impl Generator {
    /// As the config and `export --to` have it.
    pub fn key(self) -> String {
        self.name().to_lowercase()
    }

    pub fn name(self) -> &'static str {
        match self {
            Generator::Hugo => "Hugo",
            Generator::Zola => "Zola",
            Generator::Jekyll => "Jekyll",
            Generator::Eleventy => "Eleventy",
            Generator::Mkdocs => "MkDocs",
            Generator::Docusaurus => "Docusaurus",
        }
    }
}

/// The path and count columns of a stats table, each by name or by number from 1.
#[derive(Clone, Debug)]
pub struct Columns {
    pub path: String,
    /// `None` if each row is one view.
    pub count: Option<String>,
}

impl FromStr for Columns {
    type Err = &'static str;

    fn from_str(typed: &str) -> Result<Columns, Self::Err> {
        let (path, count) = typed
            .split_once(',')
            .map_or((typed, None), |(path, count)| (path, Some(count.trim())));
        if count.is_none() && path.trim().is_empty() {
            return Err(
                "name two columns, as in \"Page,Views\" or \"1,3\"; or the path's alone, to count rows",
            );
        }
        Ok(Columns {
            path: path.trim().into(),
            count: count.map(str::to_owned),
        })
    }
}
