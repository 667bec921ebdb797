//! The nodes of the site graph, and the ids by which they are found.

use std::ops::{Index, IndexMut};

use jiff::civil::Date;

use crate::content::front_matter::Control;
use crate::content::source::shown_path;
use crate::content::visibility::Visibility;
use crate::content::{Document, SourcePath};
use crate::data::Value;
use crate::text::time::{Moment, MomentKey};
use crate::url::Url;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Section,
    Tag,
    Group,
    Page,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Section => "section",
            Kind::Tag => "tag",
            Kind::Group => "group",
            Kind::Page => "page",
        }
    }
}

/// A range says when the pages of a category were written, or how their titles begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// The range is the year, month or day that starts on this date.
    Period(Date),
    /// The range covers several periods.
    Span,
    Titles,
    /// The range is a run of pages in the author's order.
    Run,
}

/// A placement records where a node was before an outline placed it.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// This was the node's first parent until then.
    pub disk_folder: Option<Id>,
    /// This is the node's index in an outline that lists the whole site in order.
    pub turn: Option<usize>,
}

/// The neighbours of a page are the targets of its "previous" and "next" links.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Neighbours {
    pub previous: Option<Id>,
    pub next: Option<Id>,
}

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub url: Url,
    pub title: String,
    /// Links show the label instead of the title.
    pub label: Option<String>,
    /// A range has this title where the context shows its section or tag.
    pub short_title: Option<String>,
    pub range: Option<Range>,
    pub document: Option<Box<Document>>,
    /// A section has a content folder, and so has a page with files of its own.
    pub source_folder: Option<String>,
    /// These are the edges of the graph. The first leads to the node's [folder](Node::folder).
    pub parents: Vec<Id>,
    /// The members are the visible nodes directly below, groups aside, in the author's order.
    pub members: Vec<Id>,
    /// The author orders siblings by this number.
    pub position: Option<f64>,
    pub placement: Option<Placement>,
    /// This rank orders any set of siblings: by the outline, position, date and name.
    pub sibling_rank: usize,
    /// This rank is the node's place in the author's order of the whole site.
    pub rank: usize,
    pub neighbours: Neighbours,
    /// These are the series and other terms that the front matter names, tags aside.
    pub terms: Vec<Id>,
    pub is_series: bool,
    /// Whether it is `/tags/`, which holds the tags that have no better place.
    pub is_catch_all: bool,
    /// Whether visitors come for this node itself.
    pub is_destination: bool,
    pub is_hidden: bool,
    /// Whether it is hidden since the outline or a taxonomy has taken its place.
    pub is_retired: bool,
    /// Whether it stays where the outline has it, though nobody looks for it: an outside link, or the start page.
    pub is_fixture: bool,
    /// A fixture that has no page leads to this address.
    pub link: Option<String>,
    /// Whether another generator's theme shows it beside the shortcuts, so that it needs none.
    pub is_in_sight: bool,
    /// With `see_all`, this URL lists all pages below the node.
    pub listing: Option<Url>,
    /// This URL lists all pages of a tag or a term, which link to it even without `see_all`.
    pub full_list: Option<Url>,
}

impl Node {
    pub fn new(kind: Kind, url: Url, title: String, parent: Option<Id>) -> Node {
        Node {
            kind,
            url,
            title,
            label: None,
            short_title: None,
            range: None,
            document: None,
            source_folder: None,
            parents: parent.into_iter().collect(),
            members: Vec::new(),
            position: None,
            placement: None,
            sibling_rank: 0,
            rank: 0,
            neighbours: Neighbours::default(),
            terms: Vec::new(),
            is_series: false,
            is_catch_all: false,
            is_destination: false,
            is_hidden: false,
            is_retired: false,
            is_fixture: false,
            link: None,
            is_in_sight: false,
            listing: None,
            full_list: None,
        }
    }

    pub fn with_document(mut self, mut document: Document) -> Node {
        let is_home = self.parents.is_empty();
        if document.visibility.is_unlisted && !is_home {
            document.front.controls = vec![Control::Hidden];
        }
        self.is_hidden = !is_home && document.front.has(Control::Hidden);
        self.is_destination =
            !is_home && !self.is_hidden && (self.is_page() || document.has_body_text());
        self.position = document.front.position.or(self.position);
        self.label = document.front.label.clone().filter(|_| !is_home);
        self.document = Some(Box::new(document));
        self
    }

    /// Records that an outline places the node. This must come before the node is moved.
    pub(super) fn mark_placed(&mut self, turn: Option<usize>) {
        let disk_folder = self.folder();
        self.placement = Some(Placement { disk_folder, turn });
    }

    pub fn hide(&mut self) {
        (self.is_hidden, self.is_destination) = (true, false);
    }

    pub fn make_fixture(&mut self) {
        (self.is_fixture, self.is_destination) = (true, false);
    }

    pub fn retire(&mut self) {
        self.hide();
        self.is_retired = true;
    }

    pub fn reinstate(&mut self) {
        self.is_hidden = false;
        self.is_retired = false;
        self.is_destination = self.document.is_some();
    }

    pub fn stop_being_a_range(&mut self) {
        (self.range, self.short_title) = (None, None);
    }

    /// Returns the text of a link to the node, without any context.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.title)
    }

    /// Returns what the node's own page is headed by. A tag's page may have a title of its own.
    pub fn heading(&self) -> &str {
        let own = self
            .document
            .as_ref()
            .and_then(|page| page.title.as_deref());
        own.filter(|_| self.is_tag()).unwrap_or(&self.title)
    }

    /// Returns the node's name below `parent`. A range of titles shows titles, since it is sorted
    /// by them.
    pub fn name_under(&self, parent: &Node) -> &str {
        if parent.is_range_of_titles() {
            &self.title
        } else {
            self.name()
        }
    }

    /// Returns where the author has put the node: under an entry of the outline, or else in a
    /// folder. For a tag or a group, that is what it lies under.
    pub fn folder(&self) -> Option<Id> {
        self.parents.first().copied()
    }

    /// Returns the [folder](Node::folder) that the node would have without an outline.
    pub fn disk_folder(&self) -> Option<Id> {
        self.placement
            .map_or(self.folder(), |placement| placement.disk_folder)
    }

    pub fn turn(&self) -> Option<usize> {
        self.placement?.turn
    }

    /// Whether the author has given it a place among its siblings, by a number or in an outline.
    pub fn has_own_place(&self) -> bool {
        self.position.is_some() || self.turn().is_some()
    }

    /// Returns the parents, with the folder of the node's file first.
    pub fn parents_from_disk(&self) -> Vec<Id> {
        let mut parents = self.parents.clone();
        parents.sort_by_key(|&parent| Some(parent) != self.disk_folder());
        parents
    }

    /// Whether nothing can hang under it.
    pub fn is_page(&self) -> bool {
        self.kind == Kind::Page
    }

    /// Whether it can be a step on the way to other nodes: a section, a tag or a group.
    pub fn is_category(&self) -> bool {
        !self.is_page()
    }

    pub fn is_section(&self) -> bool {
        self.kind == Kind::Section
    }

    /// A taxonomy, its terms and `/tags/` count as tags too.
    pub fn is_tag(&self) -> bool {
        self.kind == Kind::Tag
    }

    /// Whether it is a range that was made for a long list, and not a folder such as `2019/`.
    pub fn is_group(&self) -> bool {
        self.kind == Kind::Group
    }

    pub fn is_range(&self) -> bool {
        self.range.is_some()
    }

    pub fn is_range_of_titles(&self) -> bool {
        self.range == Some(Range::Titles)
    }

    pub fn is_range_of_dates(&self) -> bool {
        matches!(self.range, Some(Range::Period(_) | Range::Span))
    }

    /// Returns the first day of a node that is one year, month or day.
    pub fn period_start(&self) -> Option<Date> {
        match self.range? {
            Range::Period(start) => Some(start),
            Range::Span | Range::Titles | Range::Run => None,
        }
    }

    /// Whether all below it is to stay as the folders have it.
    pub fn is_frozen(&self) -> bool {
        self.is_section() && self.controls().contains(&Control::Frozen)
    }

    /// Whether no navigation may leave it out: visitors come for it, or an editor has given it a place.
    pub fn must_be_in_the_tree(&self) -> bool {
        self.is_destination || (!self.is_hidden && !self.controls().is_empty())
    }

    pub fn is_page_or_section(&self) -> bool {
        matches!(self.kind, Kind::Page | Kind::Section)
    }

    /// Whether its name says what the pages below it are about.
    pub fn is_topic(&self) -> bool {
        self.is_category() && !self.is_range() && !self.is_catch_all
    }

    /// Whether it is a group or `/tags/`: made to hold other nodes, with no pages of its own.
    pub fn is_holder(&self) -> bool {
        self.is_group() || self.is_catch_all
    }

    /// Returns the URL that lists all pages below the node, if there is one.
    pub fn list_url(&self) -> Option<&Url> {
        self.listing.as_ref().or(self.full_list.as_ref())
    }

    pub fn source(&self) -> Option<&SourcePath> {
        Some(&self.document.as_ref()?.file.source)
    }

    /// Returns the node's content folder and the path of its file, where it has them.
    pub fn source_paths(&self) -> impl Iterator<Item = &str> {
        let folder = self.source_folder.as_deref();
        folder
            .into_iter()
            .chain(self.source().map(SourcePath::as_str))
    }

    /// Counts the links on the node's page: one for each child, and one to its listing.
    pub fn link_count(&self, children: &[Id]) -> usize {
        children.len() + usize::from(self.listing.is_some())
    }

    /// A node that has no file counts as published.
    pub fn visibility(&self) -> &Visibility {
        self.document
            .as_ref()
            .map_or(&Visibility::PUBLISHED, |document| &document.visibility)
    }

    /// Returns the time of the last change, if the front matter gives one.
    pub fn updated(&self) -> Option<Moment> {
        self.document.as_ref()?.front.updated
    }

    /// Returns the later of the page's date and its [update](Node::updated).
    pub fn last_change(&self) -> Option<Moment> {
        let moments = self.moment().into_iter().chain(self.updated());
        moments.max_by_key(|moment| moment.seconds())
    }

    pub fn date(&self) -> Option<Date> {
        self.document.as_ref()?.date()
    }

    pub fn moment(&self) -> Option<Moment> {
        self.document.as_ref()?.moment
    }

    pub fn moment_key(&self) -> Option<MomentKey> {
        self.moment().map(Moment::key)
    }

    /// Whether it is a page that visitors come for, and so is neither unlisted nor a fixture.
    pub fn is_listed_page(&self) -> bool {
        self.is_page() && self.is_destination
    }

    /// Whether it is a dated page, as a blog has them.
    pub fn is_post(&self) -> bool {
        self.is_listed_page() && self.date().is_some()
    }

    pub fn has_body_text(&self) -> bool {
        self.document
            .as_deref()
            .is_some_and(Document::has_body_text)
    }

    /// Returns the value of a front-matter key, or `Null` if there is none.
    pub fn front(&self, key: &str) -> &Value {
        self.document
            .as_ref()
            .map_or(&Value::Null, |document| document.front.all.get(key))
    }

    pub fn description(&self) -> Option<&str> {
        self.document.as_ref()?.front.description.as_deref()
    }

    /// Returns the addresses at which another generator publishes the page.
    pub fn addresses(&self) -> &[String] {
        self.document
            .as_ref()
            .map_or(&[], |document| &document.addresses)
    }

    pub fn controls(&self) -> &[Control] {
        if self.is_fixture {
            return &[Control::Stay];
        }
        self.document
            .as_ref()
            .map_or(&[], |document| &document.front.controls)
    }

    /// Returns what a message calls the node: its file, its folder or its title.
    pub fn origin(&self) -> String {
        match (&self.document, &self.source_folder, self.kind) {
            (Some(page), ..) => {
                shown_path(&page.file.source, &page.file.path, page.language.as_deref())
            }
            (_, Some(folder), _) if !folder.is_empty() => format!("the folder {folder}/"),
            (.., Kind::Section) if self.parents.is_empty() => "the home page".into(),
            _ => format!("the {} \"{}\"", self.kind.name(), self.title),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub const HOME: Id = Id(0);

    /// Returns the node of an entry, in a site that was [made of an
    /// outline](super::Site::from_outline).
    pub fn of_entry(index: usize) -> Id {
        Id(index as u32 + 1)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A `PerId` holds one value for each node of a site.
#[derive(Clone, Debug, PartialEq)]
pub struct PerId<T>(Vec<T>);

impl<T> Default for PerId<T> {
    fn default() -> Self {
        PerId(Vec::new())
    }
}

impl<T> PerId<T> {
    pub fn push(&mut self, value: T) -> Id {
        self.0.push(value);
        Id(self.0.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<T> {
        (0..self.0.len() as u32).map(Id)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, &T)> {
        self.ids().map(|id| (id, &self[id]))
    }

    pub fn ids_where(&self, is_wanted: impl Fn(&T) -> bool) -> impl Iterator<Item = Id> {
        self.ids().filter(move |&id| is_wanted(&self[id]))
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> PerId<U> {
        self.0.iter().map(convert).collect()
    }
}

impl<T> FromIterator<T> for PerId<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        PerId(values.into_iter().collect())
    }
}

impl<T> Index<Id> for PerId<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.0[id.0 as usize]
    }
}

impl<T> IndexMut<Id> for PerId<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id.0 as usize]
    }
}
