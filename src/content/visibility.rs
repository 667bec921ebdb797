//! Whether a page is published, and where it may be mentioned.

use std::fmt;
use std::path::PathBuf;

use super::SourcePath;
use crate::text::time::Moment;

#[derive(Clone, Debug)]
pub struct Visibility {
    /// Why the page is not published, if it is not.
    pub withheld: Option<Withheld>,
    /// Whether the page has a `publishDate`, and so may come to be published with no change to the content.
    pub is_scheduled: bool,
    /// Whether the page is only for those who have its URL.
    pub is_unlisted: bool,
    pub is_noindex: bool,
    pub is_out_of_sitemap: bool,
    pub is_out_of_search: bool,
    /// Whether it has a key by which another generator's theme keeps a page out of its menus.
    pub is_out_of_menus: bool,
    /// Whether the files of its bundle are published only where a page names them.
    pub keeps_files_back: bool,
    pub is_dated_ahead: bool,
}

#[derive(Clone, Debug)]
pub struct Withheld {
    pub reason: Reason,
    /// The file that says so, if that is not the page's own.
    pub set_in: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// This key and value make the page a draft.
    Draft(&'static str),
    InDraftsFolder,
    /// A part of the front matter that might keep the page back cannot be read.
    Unreadable,
    Embargoed(Moment),
    Expired(Moment),
    Private(&'static str),
    /// This key and value say that the file is only data for other pages.
    NoPage(&'static str),
    Partial,
    /// This key of the generator's config excludes the page.
    Excluded(&'static str),
    /// The page lies in a folder that Jekyll does not write.
    NoCollection,
    /// The site's generator publishes nothing before its date.
    DatedAhead,
    /// The site's generator says that it makes no page of the file.
    NotBuilt,
}

/// A page that is not published.
#[derive(Clone, Debug)]
pub struct LeftOut {
    pub source: SourcePath,
    pub path: PathBuf,
    pub why: Withheld,
    /// This is `None` for the site's main language.
    pub language: Option<String>,
    /// The names that the page's URL may end in.
    pub slugs: Vec<String>,
}

impl Visibility {
    pub const PUBLISHED: Visibility = Visibility {
        withheld: None,
        is_scheduled: false,
        is_unlisted: false,
        is_noindex: false,
        is_out_of_sitemap: false,
        is_out_of_search: false,
        is_out_of_menus: false,
        keeps_files_back: false,
        is_dated_ahead: false,
    };
}

impl Reason {
    /// Whether the page is on its way to being published, so that `--drafts` shows it.
    pub fn is_draft(self) -> bool {
        matches!(
            self,
            Reason::Draft(_) | Reason::InDraftsFolder | Reason::Unreadable | Reason::Embargoed(_)
        )
    }
}

impl From<Reason> for Withheld {
    fn from(reason: Reason) -> Withheld {
        Withheld {
            reason,
            set_in: None,
        }
    }
}

impl fmt::Display for Withheld {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let why = match self.reason {
            Reason::Draft(setting) => &format!("it is a draft, by `{setting}`"),
            Reason::InDraftsFolder => "it is a draft, since it lies in _drafts/",
            Reason::Unreadable => "it may be a draft, by front matter that cannot be read",
            Reason::Embargoed(due) => &format!("it is not due until {due}, by `publishDate`"),
            Reason::Expired(end) => &format!("it expired at {end}, by `expiryDate`"),
            Reason::Private(setting) => &format!("it is private, by `{setting}`"),
            Reason::NoPage(setting) => &format!("it is to have no page, by `{setting}`"),
            Reason::Partial => {
                "it is a partial, since a name in its path starts with an underscore"
            }
            Reason::Excluded(key) => &format!("it is excluded, by `{key}`"),
            Reason::DatedAhead => "its date has not come, and the site's generator waits for that",
            Reason::NotBuilt => "the site's generator does not publish it",
            Reason::NoCollection => {
                "it lies in an underscore folder that is no collection with `output: true`"
            }
        };
        match &self.set_in {
            Some(path) => write!(out, "{why} in {}", path.display()),
            None => out.write_str(why),
        }
    }
}
