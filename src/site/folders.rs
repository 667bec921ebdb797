//! Sections and pages from the content's folders. A folder that is named for a date becomes a
//! range.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::{Id, Kind, Node, PerId, Range, Site};
use crate::config::Settings;
use crate::content::front_matter::Control;
use crate::content::{Document, naming};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::language::Language;
use crate::text::casing::Casing;
use crate::text::slug;
use crate::url::Url;

/// A folder with another number is more likely a product or a standard.
const YEARS: std::ops::RangeInclusive<i16> = 1900..=2099;

/// A folder has pages somewhere below it.
#[derive(Default)]
struct Folder {
    index: Option<Document>,
    pages: Vec<Document>,
    folders: BTreeMap<String, Folder>,
}

/// Returns the home page, and then each node after its folder, with the URL that its path gives it.
pub fn nodes(
    documents: Vec<Document>,
    top_url: &Url,
    casing: Casing,
    settings: &Settings,
    warnings: &mut Warnings,
) -> PerId<Node> {
    let mut top = Folder::default();
    for document in documents {
        let mut folder = &mut top;
        let names = document.file.source.folder().split('/');
        for name in names.filter(|name| !name.is_empty()) {
            folder = folder.folders.entry(name.to_owned()).or_default();
        }
        folder.pages.push(document);
    }
    top.choose_indexes(warnings);
    top.take_folder_notes();
    let title = top
        .index
        .as_ref()
        .and_then(|index| index.title.clone())
        .or(settings.title.clone());
    let title = title.unwrap_or_else(|| settings.language.words.text("home").into());
    let mut nodes = PerId::default();
    top.add_to(
        &mut nodes,
        Node::new(Kind::Section, top_url.clone(), title, None),
        "",
        casing,
    );
    nodes
}

/// Jekyll's users keep pages in `_pages` only to tidy the repository, so it is no category.
pub fn hide_stores(nodes: &mut PerId<Node>) {
    for id in nodes.ids() {
        if nodes[id].document.is_none() && nodes[id].source_folder.as_deref() == Some("_pages") {
            nodes[id].hide();
        }
    }
}

/// How at least half of the names in a folder are numbered.
#[derive(Clone, Copy, PartialEq)]
enum Numbering {
    /// They are like `01-setup`.
    Prefixed,
    /// They are like `part-1-setup`.
    Counted,
    Mixed,
}

impl Folder {
    fn choose_indexes(&mut self, warnings: &mut Warnings) {
        let ranked = self
            .pages
            .iter()
            .enumerate()
            .filter_map(|(position, page)| Some((page.file.source.index_rank()?, position)));
        if let Some((_, position)) = ranked.min() {
            let index = self.pages.remove(position);
            for loser in self
                .pages
                .iter()
                .filter(|page| page.file.source.index_rank().is_some())
            {
                let problem = Diagnostic::new(format!(
                    "{} is this folder's own page, so this file is an ordinary page",
                    index.file.source
                ));
                warnings.add(
                    Flaw::IndexFile,
                    problem
                        .in_file(&loser.file.path)
                        .remedy("merge the two, or rename this one"),
                );
            }
            self.index = Some(index);
        }
        // `x.md` is the page of a folder `x/` that has no other.
        let mut by_slug = BTreeMap::new();
        for (name, folder) in &mut self.folders {
            folder.choose_indexes(warnings);
            if folder.index.is_none() {
                by_slug.insert(slug::segment(name), folder);
            }
        }
        if by_slug.is_empty() {
            return;
        }
        for page in std::mem::take(&mut self.pages) {
            match by_slug.remove(&slug::segment(page.file.source.stem())) {
                Some(folder) => folder.index = Some(page),
                None => self.pages.push(page),
            }
        }
    }

    /// `x/x.md` is the page of a folder that has no other.
    fn take_folder_notes(&mut self) {
        if self.index.is_none() {
            let note = self.pages.iter().position(|page| page.is_folder_note);
            self.index = note.map(|position| self.pages.remove(position));
        }
        self.folders
            .values_mut()
            .for_each(Folder::take_folder_notes);
    }

    fn numbering(&self) -> Numbering {
        let stems = self.pages.iter().map(|page| page.file.source.stem());
        let names = stems.chain(self.folders.keys().map(String::as_str));
        let half = (self.pages.len() + self.folders.len()).div_ceil(2);
        let counts: Vec<u8> = names.clone().filter_map(naming::counted).collect();
        if names.filter_map(naming::numbered).count() >= half {
            Numbering::Prefixed
        } else if counts.len() >= half && counts.contains(&1) && counts.contains(&2) {
            Numbering::Counted
        } else {
            Numbering::Mixed
        }
    }

    fn add_to(self, nodes: &mut PerId<Node>, mut node: Node, path: &str, casing: Casing) {
        let numbering = self.numbering();
        node.source_folder = Some(path.to_owned());
        let id = nodes.push(match self.index {
            Some(index) => node.with_document(index),
            None => node,
        });
        for page in self.pages {
            let name = page.file.source.stem();
            let url = nodes[id].url.child(&casing.segment(name));
            let node = child_node(url, id, Kind::Page, name, Some(&page), numbering);
            nodes.push(node.with_document(page));
        }
        for (name, folder) in self.folders {
            let kind = if folder.pages.is_empty() && folder.folders.is_empty() {
                Kind::Page
            } else {
                Kind::Section
            };
            let url = nodes[id].url.child(&casing.segment(&name));
            let node = child_node(url, id, kind, &name, folder.index.as_ref(), numbering);
            folder.add_to(
                nodes,
                node,
                format!("{path}/{name}").trim_start_matches('/'),
                casing,
            );
        }
    }
}

fn child_node(
    url: Url,
    parent: Id,
    kind: Kind,
    name: &str,
    document: Option<&Document>,
    siblings: Numbering,
) -> Node {
    let own_title = document.and_then(|document| document.title.as_deref());
    let mut node = Node::new(kind, url, naming::title(own_title, name), Some(parent));
    // Among unnumbered pages, a post or a title such as "10 tips" is no tenth chapter.
    let is_post = document.and_then(Document::date).is_some();
    let is_in_title = own_title.is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()));
    if siblings == Numbering::Prefixed || !(is_post || is_in_title) {
        node.position = naming::numbered(name).map(|numbered| numbered.position);
    }
    if siblings == Numbering::Counted {
        node.position = naming::counted(name).map(f64::from).or(node.position);
    }
    node
}

/// Makes a range of each folder that is named for a year, or for a month or a day within one.
pub fn mark_dated_folders(site: &mut Site) {
    for id in site.nodes.ids().skip(1) {
        let node = &site[id];
        let Some(NamedPeriod { start, title }) =
            named_period(node.url.as_str(), &site.language).filter(|_| node.is_section())
        else {
            continue;
        };
        // A range has to hang under its owner, which a pin or a hidden folder can rule out.
        let is_pinned_away =
            node.controls().contains(&Control::Pin) && site.owner(node.parents[0]) != Id::HOME;
        if node.is_hidden || is_pinned_away || site[node.parents[0]].is_hidden {
            continue;
        }
        let is_bare_number = !node.title.contains(char::is_alphabetic);
        site[id].range = Some(Range::Period(start));
        site[id].short_title = is_bare_number.then_some(title);
    }
}

struct NamedPeriod {
    start: Date,
    title: String,
}

/// Returns the period that a URL ends in: `/2019/`, `/2019/03/` or `/2019/03/14/`.
fn named_period(url: &str, language: &Language) -> Option<NamedPeriod> {
    let names: Vec<&str> = url.strip_suffix('/')?.split('/').collect();
    let last = names.iter().rposition(|name| !is_number(name, 2))?;
    let within = &names[last + 1..];
    let year = Some(names[last])
        .filter(|name| is_number(name, 4))?
        .parse()
        .ok()
        .filter(|year| YEARS.contains(year))?;
    let mut numbers = within.iter().filter_map(|name| name.parse().ok());
    let start = Date::new(
        year,
        numbers.next().unwrap_or(1),
        numbers.next().unwrap_or(1),
    );
    let title = match (within.len(), &start) {
        (0, _) => year.to_string(),
        (1, Ok(start)) => language.month(*start),
        (2, Ok(start)) => language.day(*start),
        // These are probably the weeks or issues of a year.
        (1 | 2, Err(_)) => format!("{year}/{}", within.join("/")),
        _ => return None,
    };
    Some(NamedPeriod {
        start: start.or_else(|_| Date::new(year, 12, 31)).ok()?,
        title,
    })
}

fn is_number(name: &str, digits: usize) -> bool {
    name.len() == digits && name.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::{Language, named_period};

    #[test]
    fn a_url_names_a_period_only_at_its_end() {
        let english = Language::new("en".into(), Default::default());
        let title = |url| named_period(url, &english).map(|named| named.title);
        assert_eq!(title("/2019/").unwrap(), "2019");
        assert_eq!(title("/posts/2019/03/").unwrap(), "March 2019");
        assert_eq!(title("/posts/1999/03/04/").unwrap(), "4 March 1999");
        assert_eq!(title("/letters/2019/45/").unwrap(), "2019/45");
        for url in [
            "/",
            "/03/",
            "/2019/news/",
            "/2019/3/",
            "/iso/9001/",
            "/2019/03/04/05/",
            "/x2019/",
            "/2019",
        ] {
            assert_eq!(title(url), None, "{url}");
        }
    }
}
