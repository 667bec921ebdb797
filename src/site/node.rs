//! One node of the site graph.

use jiff::civil::Date;

use super::Id;
use crate::content::front_matter::Control;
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

/// When the pages of a category were written, or how their titles begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// One year, month or day, by its start.
    Period(Date),
    /// Several periods.
    Span,
    Titles,
}

/// What an outline has done with a node.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// Its first parent before that.
    pub disk_folder: Option<Id>,
    /// Its place in an outline that lists the whole site in order.
    pub turn: Option<usize>,
}

/// The pages before and after one, for those who read on.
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
    /// What links call it, if not its title.
    pub label: Option<String>,
    /// A range's title where its section or tag is plain from the context.
    pub short_title: Option<String>,
    pub range: Option<Range>,
    pub document: Option<Box<Document>>,
    /// The content folder of a section, or of a page with files of its own.
    pub source_folder: Option<String>,
    /// Graph edges. The first is its [folder](Node::folder).
    pub parents: Vec<Id>,
    /// The visible nodes directly below, groups aside, in the author's order.
    pub members: Vec<Id>,
    /// The author's number for the order among siblings.
    pub position: Option<f64>,
    pub placement: Option<Placement>,
    /// Where it would stand among any siblings: by the outline, its number, its date and its name.
    pub sibling_rank: usize,
    /// The place in the author's order of the whole site.
    pub rank: usize,
    pub neighbours: Neighbours,
    /// The series and other terms that the front matter names, tags aside.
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
    /// Where such a node leads, if it has no page.
    pub link: Option<String>,
    /// Whether another generator's theme shows it beside the shortcuts, so that it needs none.
    pub is_in_sight: bool,
    /// Where the full list of the pages below is, if `see_all` is on.
    pub listing: Option<Url>,
    /// The same for a tag or a term, whose pages link there even without `see_all`.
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

    /// For a page that gets nodes under it.
    pub fn make_section(&mut self) {
        self.kind = Kind::Section;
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

    /// What a link to it says, before any context.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.title)
    }

    /// The same below `parent`. A range of titles shows titles, since that is what it is sorted by.
    pub fn name_under(&self, parent: &Node) -> &str {
        if parent.is_range_of_titles() {
            &self.title
        } else {
            self.name()
        }
    }

    /// Where the author has put it: under an entry of the outline, or else in a folder. For a tag or
    /// a group, what it lies under.
    pub fn folder(&self) -> Option<Id> {
        self.parents.first().copied()
    }

    /// Its [folder](Node::folder) if there were no outline.
    pub fn disk_folder(&self) -> Option<Id> {
        self.placement
            .map_or(self.folder(), |placement| placement.disk_folder)
    }

    pub fn turn(&self) -> Option<usize> {
        self.placement?.turn
    }

    /// The same edges as `parents`, with the folder of its file first.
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

    /// A taxonomy, its terms and `/tags/` count too.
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

    /// Whether it is one year, month or day.
    pub fn is_one_period(&self) -> bool {
        self.period_start().is_some()
    }

    /// The first day of a node that is [one period](Node::is_one_period).
    pub fn period_start(&self) -> Option<Date> {
        match self.range? {
            Range::Period(start) => Some(start),
            Range::Span | Range::Titles => None,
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

    /// Where all of its pages are listed, if anywhere.
    pub fn list_url(&self) -> Option<&Url> {
        self.listing.as_ref().or(self.full_list.as_ref())
    }

    pub fn source(&self) -> Option<&SourcePath> {
        self.document.as_ref().map(|document| &document.file.source)
    }

    /// The default for a node with no file.
    pub fn visibility(&self) -> &Visibility {
        self.document
            .as_ref()
            .map_or(&Visibility::PUBLISHED, |document| &document.visibility)
    }

    /// When it was last changed, if the front matter says.
    pub fn updated(&self) -> Option<Moment> {
        self.document.as_ref()?.front.updated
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

    /// Whether it is a dated page, as a blog has them.
    pub fn is_post(&self) -> bool {
        self.is_page() && self.is_destination && self.date().is_some()
    }

    pub fn has_body_text(&self) -> bool {
        self.document
            .as_ref()
            .is_some_and(|document| document.has_body_text())
    }

    /// The value of a front-matter key; `Null` if there is none.
    pub fn front(&self, key: &str) -> &Value {
        self.document
            .as_ref()
            .map_or(&Value::Null, |document| document.front.all.get(key))
    }

    pub fn description(&self) -> Option<&str> {
        self.document.as_ref()?.front.description.as_deref()
    }

    /// Where another generator publishes it.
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

    /// What to call the node in a message: its file, its folder or its URL.
    pub fn origin(&self) -> String {
        match (self.source(), &self.source_folder, self.kind) {
            (Some(source), ..) => source.to_string(),
            (_, Some(folder), _) if !folder.is_empty() => format!("the folder {folder}/"),
            (.., Kind::Section) if self.parents.is_empty() => "the home page".into(),
            _ => format!("the {} \"{}\"", self.kind.name(), self.title),
        }
    }
}
