//! One node of the site graph.

use std::ops::{Index, IndexMut};

use jiff::civil::Date;

use super::Range;
use crate::content::front_matter::Control;
use crate::content::{Document, SourcePath};
use crate::markdown;
use crate::url::Url;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

impl Id {
    pub const HOME: Id = Id(0);
}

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

#[derive(Debug)]
pub struct Node {
    pub kind: Kind,
    pub url: Url,
    pub title: String,
    /// A range's title where its section or tag is plain from the context.
    pub short_title: Option<String>,
    pub range: Option<Range>,
    pub document: Option<Box<Document>>,
    /// The content folder of a section, or of a page with files of its own.
    pub source_folder: Option<String>,
    /// Graph edges. The first is the folder, or what a tag or a group lies under.
    pub parents: Vec<Id>,
    /// The visible nodes directly below, groups aside, in the author's order.
    pub members: Vec<Id>,
    /// The author's number for the order among siblings.
    pub position: Option<f64>,
    /// The place in the author's order of the whole site.
    pub rank: usize,
    /// Whether visitors come for this node itself.
    pub is_destination: bool,
    pub is_hidden: bool,
    /// Where the full list of the pages below is, if `see_all` is on.
    pub listing: Option<Url>,
}

impl Node {
    pub fn new(kind: Kind, url: Url, title: String, parent: Option<Id>) -> Node {
        Node {
            kind,
            url,
            title,
            short_title: None,
            range: None,
            document: None,
            source_folder: None,
            parents: parent.into_iter().collect(),
            members: Vec::new(),
            position: None,
            rank: 0,
            is_destination: false,
            is_hidden: false,
            listing: None,
        }
    }

    pub fn with_document(mut self, document: Document) -> Node {
        let is_home = self.parents.is_empty();
        self.is_hidden = !is_home && document.front.has(Control::Hidden);
        self.is_destination = !is_home && !self.is_hidden && (self.kind == Kind::Page || document.has_body_text());
        self.position = document.front.position.or(self.position);
        self.document = Some(Box::new(document));
        self
    }

    pub fn hide(&mut self) {
        (self.is_hidden, self.is_destination) = (true, false);
    }

    pub fn folder(&self) -> Option<Id> {
        self.parents.first().copied()
    }

    /// Whether it is `/tags/`, which holds the tags that have no better place.
    pub fn is_catch_all(&self) -> bool {
        self.kind == Kind::Tag && self.folder() == Some(Id::HOME)
    }

    /// Whether its name says what the pages below it are about.
    pub fn is_topic(&self) -> bool {
        self.kind != Kind::Page && self.range.is_none() && !self.is_catch_all()
    }

    /// Whether it is a group or `/tags/`: made to hold other nodes, with no pages of its own.
    pub fn is_holder(&self) -> bool {
        self.kind == Kind::Group || self.is_catch_all()
    }

    pub fn source(&self) -> Option<&SourcePath> {
        self.document.as_ref().map(|document| &document.file.source)
    }

    /// The text to render; empty if the node has no file.
    pub fn markdown(&self) -> markdown::Source<'_> {
        let body = self.document.as_ref().map_or("", |document| document.body());
        markdown::Source { body, title: &self.title, is_mdx: self.source().is_some_and(SourcePath::is_mdx) }
    }

    pub fn date(&self) -> Option<Date> {
        self.document.as_ref()?.date
    }

    pub fn description(&self) -> Option<&str> {
        self.document.as_ref()?.front.description.as_deref()
    }

    pub fn controls(&self) -> &[Control] {
        self.document.as_ref().map_or(&[], |document| &document.front.controls)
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

/// One value for each node of a site.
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
        self.0.iter().enumerate().map(|(index, value)| (Id(index as u32), value))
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
