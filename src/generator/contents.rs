//! From the files that were found to each language's content.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{CandidatePage, Candidates, ListedPage};
use super::rules::Sources;
use super::{GeneratorSite, Inventory, Pages, Part, is_nearly_empty, nonempty_line};
use crate::config::{Generator, Settings};
use crate::content::source::folders_above;
use crate::content::structure::HugoMenus;
use crate::content::visibility::Reason;
use crate::content::{self, Content, Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::url;

/// The keys by which well-known themes keep a page out of their menus.
const HIDING_KEYS: [&str; 4] = ["nav_exclude", "bookHidden", "toc_hide", "hidden"];

pub fn read(
    site: &GeneratorSite,
    mut found: Candidates,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Inventory> {
    let mut by_language: BTreeMap<_, Vec<CandidatePage>> = BTreeMap::new();
    for page in std::mem::take(&mut found.pages) {
        by_language
            .entry(page.language.clone())
            .or_default()
            .push(page);
    }
    let mut refusals = Vec::new();
    let mut left_out = Vec::new();
    let mut kept = 0;
    let mut parts = Vec::new();
    for (language, pages) in by_language {
        let files = pages.iter().map(|page| page.file.clone()).collect();
        let listed: HugoList = pages
            .into_iter()
            .filter_map(|page| Some((page.file.source, page.listed?)))
            .collect();
        let revise = |page: &mut Document| hold_back(site, page, &listed, settings);
        let mut content =
            content::load_for_generator(files, &found.assets, &revise, settings, warnings)?;
        let sources = Sources::of(&content.documents);
        if found.is_asked {
            drop_unlisted_by_hugo(site, &mut content, &listed, &sources);
        } else {
            refusals.extend(take_out(site, &mut content, |page| {
                reason_against(site, page, &sources)
            }));
        }
        for page in &mut content.documents {
            let row = listed.get(&page.file.source);
            page.title = row
                .and_then(|row| nonempty_line(&row.title))
                .or(page.title.take());
            let asked = row.and_then(|row| row.address.clone());
            page.addresses =
                vec![asked.unwrap_or_else(|| address(site, page, language.as_deref()))];
        }
        found
            .other_addresses
            .extend(drop_hidden(site, &mut content));
        if site.generator == Generator::Hugo {
            add_hugos_own(site, &mut content, language.as_deref())?;
        }
        kept += content
            .documents
            .iter()
            .filter(|page| !page.file.source.bundle().is_empty())
            .count();
        if content.documents.is_empty() {
            left_out.extend(content.left_out);
        } else {
            parts.push(Part {
                name: None,
                language,
                pages: Pages::InFolders(Box::new(content)),
            });
        }
    }
    check_refusals(site, kept, &refusals)?;
    if parts.is_empty() {
        return Err(content::no_pages(&left_out).in_file(&site.content));
    }
    for problem in refusals {
        warnings.add(Flaw::NotExported, problem);
    }
    Ok(Inventory {
        parts,
        other_addresses: found.other_addresses,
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
            let problem = format!(
                "{} makes no page of this file: {reason}",
                site.generator.name()
            );
            refusals.push(
                Diagnostic::new(problem)
                    .in_file(&document.file.path)
                    .remedy("list it in .cssignore if that is meant"),
            );
        }
        false
    });
    refusals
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

/// What Hugo has said of each page of one language. It is empty if Hugo was not asked.
type HugoList = FxHashMap<SourcePath, ListedPage>;

/// Withholds a page that we would publish and the generator would not.
fn hold_back(site: &GeneratorSite, page: &mut Document, listed: &HugoList, settings: &Settings) {
    let is_early = page.visibility.is_dated_ahead
        && !settings.drafts
        && site.rules().waits_for_date(site, page);
    let reason = match listed.get(&page.file.source) {
        Some(row) if row.address.is_some() => return,
        _ if is_early => Reason::DatedAhead,
        Some(_) => Reason::NotBuilt,
        None => return,
    };
    page.visibility.withheld.get_or_insert(reason.into());
}

fn reason_against(
    site: &GeneratorSite,
    page: &Document,
    sources: &Sources,
) -> Option<&'static str> {
    let rules = site.rules();
    let refusal = rules
        .refusal(site, page, sources)
        .filter(|_| !rules.includes(site, page));
    refusal.or_else(|| rules.omission(page, sources))
}

/// Takes out the pages that are published but are in no menu, and returns their addresses.
/// A theme that hides a section's page hides the whole section.
fn drop_hidden(site: &GeneratorSite, content: &mut Content) -> Vec<String> {
    let mut hidden_folders = FxHashSet::default();
    for page in content
        .documents
        .iter()
        .filter(|page| is_hidden_by_theme(page))
    {
        let source = &page.file.source;
        if source.index_rank().is_some() && !source.folder().is_empty() {
            hidden_folders.insert(source.folder().to_owned());
        }
    }
    let hidden_parents = hidden_parents(&content.documents);
    let hidden = content.documents.extract_if(.., |page| {
        has_parent_among(page, &hidden_parents)
            || (is_hidden_by_theme(page) && !page.file.source.bundle().is_empty())
            || folders_above(page.file.source.as_str())
                .any(|folder| hidden_folders.contains(folder))
            || site.rules().leaves_unlisted(site, page)
    });
    let mut addresses = Vec::new();
    for page in hidden {
        content.refused.push(page.file.source);
        addresses.extend(page.addresses);
    }
    addresses
}

/// Fails if the generator refuses nearly all files, and keeps only `kept` pages.
fn check_refusals(site: &GeneratorSite, kept: usize, refusals: &[Diagnostic]) -> Result<()> {
    let (name, refused) = (site.generator.name(), refusals.len());
    if !is_nearly_empty(kept, refused) {
        return Ok(());
    }
    let problem = format!(
        "the navigation would be {}empty, since {name} refuses {refused} of {} files, such as\n    {}",
        if kept > 0 { "nearly " } else { "" },
        refused + kept,
        refusals[0].headline()
    );
    Err(Diagnostic::new(problem).remedy(format!("check that the site is {name}'s and that CONTENT is its folder of pages, or list those files in .cssignore")))
}

/// Hugo's list lacks the files that are no pages, but also the pages that only their own section lists.
fn drop_unlisted_by_hugo(
    site: &GeneratorSite,
    content: &mut Content,
    listed: &HugoList,
    sources: &Sources,
) {
    let others = content.documents.extract_if(.., |page| {
        let is_local = ["build", "_build"]
            .iter()
            .any(|key| page.front.all.get(key).get("list").text() == Some("local"));
        !listed.contains_key(&page.file.source)
            && (!is_local || site.rules().refusal(site, page, sources).is_some())
    });
    content.refused.extend(others.map(|page| page.file.source));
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
        .any(|value| value.is_true())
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
    if let Some(menus) = HugoMenus::under(&["languages", &code], &site.config) {
        content.structure.menus = menus;
    }
    if site.config.get("disableKinds").texts().contains(&"section") || !site.prefix.is_empty() {
        return Ok(());
    }
    let published = content.documents.iter().map(|page| &page.file.source);
    let mut bare: BTreeSet<String> = published
        .clone()
        .filter_map(|source| Some(source.as_str().split_once('/')?.0.into()))
        .collect();
    for source in published
        .chain(content.left_out.iter().map(|page| &page.source))
        .chain(&content.refused)
    {
        bare.remove(source.bundle());
    }
    for folder in bare {
        let file = File {
            source: SourcePath::of_page(&format!("{folder}/_index.md")),
            path: site.content.join(folder),
        };
        let mut list = Document::parse(file, String::new(), &mut Warnings::default())?;
        list.addresses = vec![address(site, &list, language)];
        content.documents.push(list);
    }
    content
        .documents
        .sort_by(|a, b| a.file.source.cmp(&b.file.source));
    Ok(())
}
