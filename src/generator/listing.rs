//! The pages and outlines that a generator has, as it tells of them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Deserialize;

use super::inventory::{Inventory, Pages, Part};
use super::outlines::{self, Matches, Outline};
use crate::config::{JsonKeys, Settings};
use crate::content::front_matter::Value;
use crate::content::limits::MAX_PAGE_BYTES;
use crate::content::publishing::Policy;
use crate::content::structure::Structure;
use crate::content::{Content, Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::text::time::Moment;
use crate::text::{self, decode};
use crate::url;

pub struct Listing {
    /// The site's main language, as the generator calls it.
    pub language: Option<String>,
    pub pages: Vec<Page>,
    pub outlines: Vec<Outline>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    pub source: String,
    pub url: String,
    title: Option<String>,
    label: Option<String>,
    tags: Option<Vec<String>>,
    date: Option<String>,
    pub language: Option<String>,
    listed: Option<bool>,
    front_matter: Option<JsonKeys>,
}

impl Listing {
    pub fn read(&self, settings: &Settings, warnings: &mut Warnings) -> Result<Inventory> {
        let by_language = self.documents(settings, warnings)?;
        let mut inventory = Inventory::default();
        let mut matches = Matches::default();
        for (index, outline) in self.outlines.iter().enumerate() {
            let language = self.other_language(outline.language.as_deref());
            let documents = by_language.get(&language).map_or(&[][..], Vec::as_slice);
            let outlined = outlines::resolve(outline, index, documents, &mut matches)?;
            let is_of_language =
                |other: &&Outline| self.other_language(other.language.as_deref()) == language;
            let pages = match self.outlines.iter().filter(is_of_language).count() {
                _ if settings.outline => None,
                1 => in_folders(documents.to_vec(), settings),
                _ => in_folders(
                    outlined
                        .entries
                        .iter()
                        .filter_map(|entry| entry.role.page())
                        .cloned()
                        .collect(),
                    settings,
                ),
            };
            let pages = pages.unwrap_or(Pages::InOutline(outlined));
            inventory.parts.push(Part {
                name: outline.name.clone(),
                language,
                pages,
            });
        }
        matches.check()?;
        if !self.outlines.is_empty()
            && self.outlines.iter().all(|outline| outline.items.is_empty())
            && settings.outline
        {
            let problem =
                Diagnostic::new("no outline has any items, so the navigation would be empty");
            return Err(problem
                .remedy("list the pages in the generator's navigation, or set outline = false"));
        }
        for source in matches.missing_sources {
            let problem =
                Diagnostic::new(format!("the outline names `{source}`, which is no page"));
            warnings.add(
                Flaw::Doubt,
                problem.remedy("correct the path, or remove the entry"),
            );
        }
        for (language, documents) in by_language {
            inventory.other_addresses.extend(
                documents
                    .iter()
                    .flat_map(|document| document.addresses.iter().cloned()),
            );
            if inventory.parts.iter().all(|part| part.language != language) {
                inventory
                    .parts
                    .extend(in_folders(documents, settings).map(|pages| Part {
                        name: None,
                        language,
                        pages,
                    }));
            }
        }
        if inventory.parts.is_empty() {
            let problem = Diagnostic::new(
                "every page is unlisted or a draft, so the navigation would be empty",
            );
            return Err(problem.remedy("publish and list one"));
        }
        Ok(inventory)
    }

    /// `None` if it is the main language.
    pub fn other_language(&self, language: Option<&str>) -> Option<String> {
        let is_main =
            |tag: &&str| tag.eq_ignore_ascii_case(self.language.as_deref().unwrap_or("en"));
        language
            .filter(|tag| !tag.is_empty() && !is_main(tag))
            .map(str::to_owned)
    }

    /// Each language's pages, sorted by source.
    fn documents(
        &self,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<BTreeMap<Option<String>, Vec<Document>>> {
        if self.pages.is_empty() {
            return Err(Diagnostic::new(
                "the generator lists no pages, so the navigation would be empty",
            )
            .remedy("check that it finds your content, and builds it without css-build"));
        }
        let policy = Policy::new(settings)?;
        let read = |page: &Page| {
            let mut flaws = Warnings::default();
            page.document(&settings.content, &policy, &mut flaws)
                .map(|document| (document, flaws))
        };
        let results: Vec<Result<(Document, Warnings)>> = self.pages.par_iter().map(read).collect();
        let mut by_language: BTreeMap<Option<String>, Vec<Document>> = BTreeMap::new();
        for (page, result) in self.pages.iter().zip(results) {
            let (document, flaws) = result?;
            warnings.append(flaws);
            by_language
                .entry(self.other_language(page.language.as_deref()))
                .or_default()
                .push(document);
        }
        for documents in by_language.values_mut() {
            documents.sort_by(|a, b| a.file.source.cmp(&b.file.source));
            if let Some(pair) = documents
                .windows(2)
                .find(|pair| pair[0].file.source == pair[1].file.source)
            {
                let problem = format!(
                    "two pages of one language have the source `{}`",
                    pair[0].file.source
                );
                return Err(Diagnostic::new(problem).remedy("give each page a `source` of its own"));
            }
        }
        Ok(by_language)
    }
}

impl Page {
    pub fn path_in(&self, content: &Path) -> PathBuf {
        content.join(SourcePath::of_page(&self.source).as_str())
    }

    fn document(
        &self,
        content: &Path,
        policy: &Policy<'_>,
        warnings: &mut Warnings,
    ) -> Result<Document> {
        let source = SourcePath::of_page(&self.source);
        if source.as_str().is_empty() {
            let problem = format!(
                "the page at `{}` has an empty source",
                text::shorten(&self.url, 100)
            );
            return Err(Diagnostic::new(problem)
                .remedy("give it the path of its file, or any path of its own"));
        }
        let mut flaws = Warnings::default();
        let file = File {
            path: self.path_in(content),
            source,
        };
        let mut document = match &self.front_matter {
            Some(keys) => {
                let keys = keys
                    .iter()
                    .map(|(key, value)| (key.clone(), Value::from(value)))
                    .collect();
                Document::with_keys(file, keys, &mut flaws)?
            }
            None if file.source.is_page() && file.path.is_file() => {
                let text = decode::read(&file.path, MAX_PAGE_BYTES, &mut flaws)?;
                Document::parse(file, text, &mut flaws)?
            }
            None => Document::blank(file),
        };
        // The generator has taken the page as it is, so only a fault in one of our own keys is worth a word.
        flaws.retain(|flaw| flaw == Flaw::OwnKey);
        warnings.append(flaws);
        let standing = policy.standing_alone(&document);
        document.standing.is_unlisted =
            self.listed == Some(false) || standing.is_unlisted || standing.withheld.is_some();
        self.describe(&mut document, warnings);
        Ok(document)
    }

    /// What the generator says wins over what the file does.
    fn describe(&self, document: &mut Document, warnings: &mut Warnings) {
        let line = |typed: &Option<String>| {
            typed
                .as_deref()
                .map(text::one_line)
                .filter(|line| !line.is_empty())
        };
        document.title = line(&self.title).or(document.title.take());
        document.front.label = line(&self.label).or(document.front.label.take());
        if let Some(tags) = &self.tags {
            document.front.tags = tags
                .iter()
                .map(|tag| text::one_line(tag))
                .filter(|tag| !tag.is_empty())
                .collect();
        }
        if let Some(typed) = line(&self.date) {
            document.moment = Moment::parse(&typed);
            if document.moment.is_none() {
                let problem = Diagnostic::new(format!(
                    "the date `{}` cannot be read",
                    text::shorten(&typed, 40)
                ));
                warnings.add(
                    Flaw::Value,
                    problem
                        .in_file(&document.file.path)
                        .remedy("write it as 2025-03-31"),
                );
            }
        }
        document.front.url = None;
        document.front.slug = None;
        document.addresses = vec![format!(
            "/{}",
            url::decoded(&self.url).trim_start_matches('/')
        )];
    }
}

/// `None` if none is listed. A folder that holds them all, such as a language's, is their top.
fn in_folders(mut documents: Vec<Document>, settings: &Settings) -> Option<Pages> {
    documents.retain(|document| !document.standing.is_unlisted);
    let top = outlines::common_folder(&documents)?.len();
    for document in &mut documents {
        document.file.source = SourcePath::of_page(&document.file.source.as_str()[top..]);
    }
    documents.sort_by(|a, b| a.file.source.cmp(&b.file.source));
    let structure = Structure {
        taxonomies: settings.taxonomies.clone().unwrap_or_default(),
        ..Structure::default()
    };
    Some(Pages::InFolders(Box::new(Content {
        documents,
        structure,
        is_for_generator: true,
        ..Content::default()
    })))
}
