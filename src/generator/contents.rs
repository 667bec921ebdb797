//! From the files that were found to each language's content.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, Candidates, ListedPage};
use super::inventory::{Inventory, Pages, Part, is_nearly_empty};
use super::rules::Sources;
use super::site::GeneratorSite;
use crate::config::{Generator, Settings};

use crate::content::source::folders_above;
use crate::content::standing::Reason;
use crate::content::structure::Menus;
use crate::content::{self, Content, Document, File, SourcePath, for_generator};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::{text, url};

/// The keys by which well-known themes keep a page out of their menus.
const HIDING_KEYS: [&str; 4] = ["nav_exclude", "bookHidden", "toc_hide", "hidden"];

pub fn read(
    site: &GeneratorSite,
    found: Candidates,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Inventory> {
    let mut by_language: BTreeMap<Option<String>, Vec<Candidate>> = BTreeMap::new();
    for page in found.pages {
        by_language
            .entry(page.language.clone())
            .or_default()
            .push(page);
    }
    let mut reader = Reader {
        site,
        is_asked: found.is_asked,
        assets: found.assets,
        other_addresses: found.other_addresses,
        refusals: Vec::new(),
    };
    let mut contents = Vec::new();
    for (language, pages) in by_language {
        contents.push((
            reader.content(pages, language.as_deref(), settings, warnings)?,
            language,
        ));
    }
    reader.check_not_empty(contents.iter().map(|(content, _)| content))?;
    reader
        .refusals
        .into_iter()
        .for_each(|problem| warnings.add(Flaw::NotExported, problem));
    contents.retain(|(content, _)| !content.documents.is_empty());
    let part = |(content, language)| Part {
        name: None,
        language,
        pages: Pages::InFolders(Box::new(content)),
    };
    Ok(Inventory {
        parts: contents.into_iter().map(part).collect(),
        other_addresses: reader.other_addresses,
        ..Inventory::default()
    })
}

/// Takes out the documents that `reason_against` refuses. Returns a warning for each Markdown file among them.
pub fn take_out(
    site: &GeneratorSite,
    content: &mut Content,
    reason_against: impl Fn(&Document) -> Option<&'static str>,
) -> Vec<Diagnostic> {
    let mut refusals = Vec::new();
    content.documents.retain(|document| {
        let Some(reason) = reason_against(document) else {
            return true;
        };
        content.refused.push(document.file.source.clone());
        if document.file.source.is_page() {
            refusals.push(refusal(site, document, reason));
        }
        false
    });
    refusals
}

fn refusal(site: &GeneratorSite, document: &Document, reason: &str) -> Diagnostic {
    Diagnostic::new(format!(
        "{} makes no page of this file: {reason}",
        site.generator.name()
    ))
    .in_file(&document.file.path)
    .remedy("list it in .cssignore if that is meant")
}

/// The page's address by the generator's rules.
pub fn address(site: &GeneratorSite, document: &Document, language: Option<&str>) -> String {
    let is_main_in_folder = site.config.get("defaultContentLanguageInSubdir").is_true();
    let main = site.main_language().filter(|_| is_main_in_folder);
    let below = site.rules().url(site, document);
    let path = url::join(language.or(main.as_deref()).unwrap_or(""), &below).unwrap_or_default();
    let ending = if below.ends_with('/') && !path.is_empty() {
        "/"
    } else {
        ""
    };
    format!("/{path}{ending}")
}

struct Reader<'r> {
    site: &'r GeneratorSite,
    is_asked: bool,
    assets: Vec<File>,
    other_addresses: Vec<String>,
    refusals: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn content(
        &mut self,
        pages: Vec<Candidate>,
        language: Option<&str>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Content> {
        let (site, rules) = (self.site, self.site.rules());
        let files = pages.iter().map(|page| page.file.clone()).collect();
        let listed: FxHashMap<SourcePath, ListedPage> = pages
            .into_iter()
            .filter_map(|page| Some((page.file.source, page.listed?)))
            .collect();
        let hold_back = |document: &mut Document| {
            let is_early = document.standing.is_dated_ahead
                && !settings.drafts
                && rules.waits_for_date(site, document);
            let reason = match listed.get(&document.file.source) {
                Some(ListedPage {
                    address: Some(_), ..
                }) => None,
                _ if is_early => Some(Reason::DatedAhead),
                Some(_) => Some(Reason::NotBuilt),
                None => None,
            };
            document.standing.withheld =
                document.standing.withheld.take().or(reason.map(Into::into));
        };
        let documents = for_generator::documents(files, settings, warnings)?;
        let mut content =
            for_generator::content(documents, &self.assets, &hold_back, settings, warnings)?;
        match self.is_asked {
            true => drop_unlisted_by_hugo(site, &mut content, &listed),
            false => self.drop_refused(&mut content),
        }
        for document in &mut content.documents {
            let listed = listed.get(&document.file.source);
            let title = listed
                .map(|listed| text::one_line(&listed.title))
                .filter(|title| !title.is_empty());
            document.title = title.or(document.title.take());
            let asked = listed.and_then(|listed| listed.address.clone());
            document.addresses = vec![asked.unwrap_or_else(|| address(site, document, language))];
        }
        self.drop_unlisted(&mut content);
        if site.generator == Generator::Hugo {
            add_hugos_own(site, &mut content, language)?;
        }
        Ok(content)
    }

    fn drop_refused(&mut self, content: &mut Content) {
        let (rules, sources) = (self.site.rules(), Sources::of(&content.documents));
        let refusals = take_out(self.site, content, |document| {
            let reason = rules
                .refusal(self.site, document, &sources)
                .filter(|_| !rules.includes(self.site, document));
            reason.or_else(|| rules.omission(document, &sources))
        });
        self.refusals.extend(refusals);
    }

    /// A theme that hides a section's page hides the whole section.
    fn drop_unlisted(&mut self, content: &mut Content) {
        let is_section =
            |source: &&SourcePath| source.index_rank().is_some() && !source.folder().is_empty();
        let hidden = content
            .documents
            .iter()
            .filter(|document| is_hidden_by_theme(document));
        let sections = hidden
            .map(|document| &document.file.source)
            .filter(is_section);
        let hidden_folders: FxHashSet<String> =
            sections.map(|source| source.folder().to_owned()).collect();
        let hidden_parents = hidden_parents(&content.documents);
        let rules = self.site.rules();
        let unlisted_files = rules.unlisted(self.site);
        content.documents.retain(|document| {
            let source = &document.file.source;
            let is_unlisted = has_parent_among(document, &hidden_parents)
                || (is_hidden_by_theme(document) && !source.bundle().is_empty())
                || folders_above(source.as_str()).any(|folder| hidden_folders.contains(folder))
                || unlisted_files
                    .matched_path_or_any_parents(self.site.path_of(document), false)
                    .is_ignore()
                || rules.leaves_unlisted(self.site, document);
            if is_unlisted {
                content.refused.push(source.clone());
                self.other_addresses
                    .extend(document.addresses.iter().cloned());
            }
            !is_unlisted
        });
    }

    fn check_not_empty<'c>(
        &self,
        contents: impl Iterator<Item = &'c Content> + Clone,
    ) -> Result<()> {
        let documents = contents.clone().flat_map(|content| &content.documents);
        let kept = documents
            .filter(|document| !document.file.source.bundle().is_empty())
            .count();
        if let Some(first) = self
            .refusals
            .first()
            .filter(|_| is_nearly_empty(kept, self.refusals.len()))
        {
            let (name, refused) = (self.site.generator.name(), self.refusals.len());
            let problem = format!(
                "the navigation would be {}empty, since {name} refuses {refused} of {} files, such as\n    {}",
                if kept > 0 { "nearly " } else { "" },
                refused + kept,
                first.headline()
            );
            return Err(Diagnostic::new(problem).remedy(format!(
                "check that the site is {name}'s and that CONTENT is its folder of pages, or list those files in .cssignore"
            )));
        }
        if contents.clone().all(|content| content.documents.is_empty()) {
            let left_out: Vec<_> = contents
                .flat_map(|content| content.left_out.iter().cloned())
                .collect();
            return Err(content::no_pages(&left_out).in_file(&self.site.content));
        }
        Ok(())
    }
}

/// Hugo's list lacks the pages that only their own section lists, and the files that are no pages.
fn drop_unlisted_by_hugo(
    site: &GeneratorSite,
    content: &mut Content,
    listed: &FxHashMap<SourcePath, ListedPage>,
) {
    let (rules, sources) = (site.rules(), Sources::of(&content.documents));
    let is_local = |page: &Document| {
        let says_so = ["build", "_build"]
            .iter()
            .any(|key| page.front.all.get(key).get("list").text() == Some("local"));
        says_so && rules.refusal(site, page, &sources).is_none()
    };
    content.documents.retain(|page| {
        let is_page = listed.contains_key(&page.file.source) || is_local(page);
        content
            .refused
            .extend((!is_page).then(|| page.file.source.clone()));
        is_page
    });
}

/// The titles that only hidden pages have, and those of the pages that name one of them as their `parent`.
fn hidden_parents(documents: &[Document]) -> FxHashSet<String> {
    let mut titles = FxHashSet::default();
    loop {
        let is_hidden =
            |page: &&Document| is_hidden_by_theme(page) || has_parent_among(page, &titles);
        let (hidden, shown): (Vec<&Document>, Vec<&Document>) =
            documents.iter().partition(is_hidden);
        let shown: FxHashSet<&String> = shown
            .iter()
            .filter_map(|page| page.title.as_ref())
            .collect();
        let found = hidden
            .iter()
            .filter_map(|page| page.title.clone())
            .filter(|title| !shown.contains(title));
        let found: FxHashSet<String> = found.collect();
        if found.len() == titles.len() {
            return titles;
        }
        titles = found;
    }
}

fn has_parent_among(page: &Document, titles: &FxHashSet<String>) -> bool {
    page.front
        .all
        .get("parent")
        .text()
        .is_some_and(|parent| titles.contains(parent))
}

fn is_hidden_by_theme(document: &Document) -> bool {
    let tables = [&document.front.all, document.front.all.get("params")];
    let switches = tables
        .iter()
        .flat_map(|keys| HIDING_KEYS.map(|key| keys.get(key)));
    switches
        .chain([document.front.all.get("sidebar").get("exclude")])
        .any(|value| value.truth() == Some(true))
}

/// Hugo makes a list page of each folder at the top, even with no index file. And a language may have menus of its own.
fn add_hugos_own(
    site: &GeneratorSite,
    content: &mut Content,
    language: Option<&str>,
) -> Result<()> {
    let code = language
        .map(str::to_owned)
        .or(site.main_language())
        .unwrap_or_default();
    if let Some(menus) = Menus::under(&["languages", &code], &site.config) {
        content.structure.menus = menus;
    }
    let has_lists = !site.config.get("disableKinds").texts().contains(&"section");
    let sources = || {
        content
            .documents
            .iter()
            .map(|document| &document.file.source)
    };
    let mut bare: BTreeSet<&str> = sources()
        .filter_map(|source| Some(source.as_str().split_once('/')?.0))
        .collect();
    for source in sources()
        .chain(content.left_out.iter().map(|page| &page.source))
        .chain(&content.refused)
    {
        bare.remove(source.bundle());
    }
    let mut lists = Vec::new();
    for folder in bare
        .into_iter()
        .filter(|_| has_lists && site.prefix.is_empty())
    {
        let source = SourcePath::of_page(&format!("{folder}/_index.md"));
        let file = File {
            path: site.content.join(folder),
            source,
        };
        let mut list = Document::parse(file, String::new(), &mut Warnings::default())?;
        list.addresses = vec![address(site, &list, language)];
        lists.push(list);
    }
    content.documents.extend(lists);
    content
        .documents
        .sort_by(|a, b| a.file.source.cmp(&b.file.source));
    Ok(())
}
