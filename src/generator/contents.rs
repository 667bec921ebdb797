//! From a generator's files to each language's content: which files may be pages, and which of those it publishes and lists.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::urls::{address, is_unlisted_by_mkdocs};
use super::rules::{Sources, jekyll};
use super::site::HugoRow;
use super::{GeneratorSite, Inventory, Part, is_nearly_empty, nonempty_line};
use crate::config::generators::MountedFile;
use crate::config::{Generator, Settings};
use crate::content::conventions::hidden_pages;
use crate::content::publishing::{self, head_of};
use crate::content::source::{ScanScope, last_name_in, scan};
use crate::content::structure::HugoMenus;
use crate::content::visibility::Reason;
use crate::content::{self, Content, Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{has_extension, resolved, short};
use crate::url;

/// The files that a generator may make pages of.
#[derive(Default)]
pub struct Candidates {
    /// The main language has the key `None`.
    by_language: BTreeMap<Option<String>, LanguageFiles>,
    /// Whether the generator has said which are its pages.
    is_asked: bool,
    assets: Vec<File>,
    /// So far this has only the addresses of the generator's pages outside the content folder.
    inventory: Inventory,
}

#[derive(Default)]
struct LanguageFiles {
    /// A file's source has no language in it.
    files: Vec<File>,
    listed: HugoList,
}

/// What `hugo list` says of a page.
struct ListedPage {
    title: Option<String>,
    /// A page that is not published has no address.
    address: Option<String>,
}

impl Candidates {
    pub fn in_content(
        site: &GeneratorSite,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let mut found = Candidates::default();
        for file in scan(settings, ScanScope::OurFoldersToo, warnings)? {
            if !site.skips(&file) {
                let mounted = site
                    .config
                    .mounted(format!("{}{}", site.prefix, file.source), None);
                found.add(site, file, mounted);
            }
        }
        Ok(found)
    }

    pub fn in_mounts(
        site: &GeneratorSite,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let mut found = Candidates::default();
        let mut seen = FxHashSet::default();
        for mount in site.config.existing_mounts() {
            let in_mount = Settings {
                content: short(&mount.folder).to_owned(),
                ..settings.clone()
            };
            for file in scan(&in_mount, ScanScope::OurFoldersToo, warnings)? {
                if seen.insert(file.path.clone())
                    && let Some(mounted) = site.config.locate(&file.path)
                {
                    found.add(site, file, mounted);
                }
            }
        }
        Ok(found)
    }

    pub fn by_hugo(
        site: &GeneratorSite,
        rows: &[HugoRow],
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let now = publishing::now()?;
        let content = resolved(&settings.content);
        // Hugo takes no notice of `.gitignore`, so only `.cssignore` counts.
        let files = scan(settings, ScanScope::GitIgnoredToo, &mut Warnings::default())?;
        let wanted: BTreeSet<&SourcePath> = files.iter().map(|file| &file.source).collect();
        let mut found = Candidates {
            is_asked: true,
            ..Candidates::default()
        };
        let mut listed_files = FxHashSet::default();
        for row in rows {
            let path = short(&site.root.join(&row.path)).to_owned();
            let real_path = resolved(&path);
            let is_ignored = real_path
                .strip_prefix(&content)
                .is_ok_and(|below| !wanted.contains(&SourcePath::new(below)));
            listed_files.insert(real_path);
            let address = row
                .is_published(&site.config.keys, now, settings.drafts)
                .then(|| site.address_of(row));
            let Some(mounted) = site.config.locate(&path) else {
                let problem =
                    Diagnostic::new("Hugo lists this page, but none of its mounts has it");
                warnings.add(
                    Flaw::NotExported,
                    problem
                        .in_file(&path)
                        .remedy("mount its folder in Hugo's config"),
                );
                continue;
            };
            let Some(mut file) = site.page_file(path, &mounted).filter(|_| !is_ignored) else {
                found.inventory.other_addresses.extend(address);
                continue;
            };
            // A template that makes pages is the file of them all, and each is known by the end of its address.
            if file.source.stem() == "_content" {
                let name = url::decoded(last_name_in(row.permalink.trim_end_matches('/')));
                file.source = SourcePath::of_page(&format!("{}/{name}.md", file.source.folder()));
            }
            let title = nonempty_line(&row.title);
            let pages = found.pages_in(site, mounted.language);
            pages
                .listed
                .insert(file.source.clone(), ListedPage { title, address });
            pages.files.push(file);
        }
        for file in files {
            if file.source.is_page()
                && !listed_files.contains(&resolved(&file.path))
                && let Some(mounted) = site.config.locate(&file.path)
            {
                found.add(site, file, mounted);
            }
        }
        Ok(found)
    }

    fn pages_in(
        &mut self,
        site: &GeneratorSite,
        mut language: Option<String>,
    ) -> &mut LanguageFiles {
        if language == site.main_language() {
            language = None;
        }
        self.by_language.entry(language).or_default()
    }

    fn add(&mut self, site: &GeneratorSite, file: File, mounted: MountedFile) {
        let is_other_page = has_extension(&file.path, site.other_formats())
            && head_of(&file).is_some_and(|head| is_for_people(&head));
        if file.source.is_page() || is_other_page {
            if let Some(page) = site.page_file(file.path, &mounted) {
                self.pages_in(site, mounted.language).files.push(page);
            }
        } else if let Some(source) = mounted.path.strip_prefix(&site.prefix) {
            self.assets.push(File {
                source: SourcePath::new(source.as_ref()),
                ..file
            });
        }
    }
}

/// Without a title, or at an address such as `feed.xml`, a template is more likely a layout or a feed.
fn is_for_people(head: &Document) -> bool {
    let extension = head
        .front
        .url
        .as_deref()
        .filter(|url| !url.contains('{'))
        .and_then(|url| last_name_in(url).rsplit_once('.'));
    head.front.title.is_some()
        && extension.is_none_or(|(_, extension)| extension.starts_with("htm"))
}

fn path_of(link: &str) -> &str {
    let after_scheme = link.split_once("//").map(|(_, rest)| rest);
    after_scheme.map_or(link, |rest| &rest[rest.find('/').unwrap_or(rest.len())..])
}

/// What Hugo has said of each page of one language. It is empty if Hugo was not asked.
type HugoList = FxHashMap<SourcePath, ListedPage>;

/// To some themes `hidden` means less, so a build takes no notice of it.
fn is_hidden_by_theme(page: &Document) -> bool {
    let keys = &page.front.all;
    page.visibility.is_out_of_menus
        || keys.get("hidden").is_true()
        || keys.at(&["params", "hidden"]).is_true()
}

impl GeneratorSite {
    /// Reads the files that were `found`, and makes a part of each language that has pages.
    pub fn read_candidates(
        &self,
        found: Candidates,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Inventory> {
        let mut refusals = Vec::new();
        let mut left_out = Vec::new();
        let mut kept = 0;
        let mut inventory = found.inventory;
        for (language, LanguageFiles { files, listed }) in found.by_language {
            let revise = |page: &mut Document| self.hold_back(page, &listed, settings);
            let mut content =
                content::load_for_generator(files, &found.assets, &revise, settings, warnings)?;
            let sources = Sources::of(&content.documents);
            if found.is_asked {
                self.drop_unlisted_by_hugo(&mut content, &listed, &sources);
            } else {
                refusals.extend(
                    self.take_out(&mut content, |page| self.reason_against(page, &sources)),
                );
            }
            for page in &mut content.documents {
                let row = listed.get(&page.file.source);
                page.title = row.and_then(|row| row.title.clone()).or(page.title.take());
                let asked = row.and_then(|row| row.address.clone());
                page.addresses =
                    vec![asked.unwrap_or_else(|| address(self, page, language.as_deref()))];
            }
            inventory
                .other_addresses
                .extend(self.drop_hidden(&mut content));
            if self.generator == Generator::Hugo {
                self.add_hugos_own(&mut content, language.as_deref())?;
            }
            kept += content
                .documents
                .iter()
                .filter(|page| !page.file.source.bundle().is_empty())
                .count();
            if content.documents.is_empty() {
                left_out.extend(content.left_out);
            } else {
                inventory.parts.push(Part::in_folders(content, language));
            }
        }
        self.check_refusals(kept, &refusals)?;
        if inventory.parts.is_empty() {
            return Err(content::no_pages(&left_out).in_file(&self.content));
        }
        for problem in refusals {
            warnings.add(Flaw::NotExported, problem);
        }
        Ok(inventory)
    }

    /// Takes out the documents that `reason_against` refuses. Returns a warning for each Markdown file among them.
    pub fn take_out(
        &self,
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
                    self.generator.name()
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

    /// Returns `None` for a page outside the part of the site that the content folder is.
    fn page_file(&self, path: PathBuf, mounted: &MountedFile) -> Option<File> {
        let mut source = SourcePath::of_page(mounted.path.strip_prefix(&self.prefix)?);
        if self.generator == Generator::Jekyll {
            source = jekyll::relocated(self, &source).unwrap_or(source);
        }
        Some(File { source, path })
    }

    fn address_of(&self, row: &HugoRow) -> String {
        let path = url::decoded(path_of(&row.permalink));
        let base = url::decoded(path_of(self.config.text_or("baseURL", "")));
        path.strip_prefix(base.trim_end_matches('/'))
            .filter(|rest| rest.starts_with('/'))
            .unwrap_or(&path)
            .to_owned()
    }

    /// Withholds a page that we would publish and the generator would not.
    fn hold_back(&self, page: &mut Document, listed: &HugoList, settings: &Settings) {
        let is_early =
            page.visibility.is_dated_ahead && !settings.drafts && self.waits_for_date(page);
        let reason = match listed.get(&page.file.source) {
            Some(row) if row.address.is_some() => return,
            _ if is_early => Reason::DatedAhead,
            Some(_) => Reason::NotBuilt,
            None => return,
        };
        page.visibility.withheld.get_or_insert(reason.into());
    }

    /// Takes out the pages that are published but are in no menu, and returns their addresses.
    /// A theme that hides a section's page hides the whole section.
    fn drop_hidden(&self, content: &mut Content) -> Vec<String> {
        let mut by_theme = hidden_pages(&content.documents, is_hidden_by_theme).into_iter();
        let hidden = content.documents.extract_if(.., |page| {
            by_theme.next() == Some(true)
                || (self.generator == Generator::Mkdocs && is_unlisted_by_mkdocs(self, page))
        });
        let mut addresses = Vec::new();
        for page in hidden {
            content.refused.push(page.file.source);
            addresses.extend(page.addresses);
        }
        addresses
    }

    /// Fails if the generator refuses nearly all files, and keeps only `kept` pages.
    fn check_refusals(&self, kept: usize, refusals: &[Diagnostic]) -> Result<()> {
        let (name, refused) = (self.generator.name(), refusals.len());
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
    fn drop_unlisted_by_hugo(&self, content: &mut Content, listed: &HugoList, sources: &Sources) {
        let others = content.documents.extract_if(.., |page| {
            let is_local = ["build", "_build"]
                .iter()
                .any(|key| page.front.all.get(key).get("list").text() == Some("local"));
            !listed.contains_key(&page.file.source)
                && (!is_local || self.refusal(page, sources).is_some())
        });
        content.refused.extend(others.map(|page| page.file.source));
    }

    /// Hugo makes a list page of each folder at the top, even with no index file. And a language may have menus of its own.
    fn add_hugos_own(&self, content: &mut Content, language: Option<&str>) -> Result<()> {
        let code = language
            .map(str::to_owned)
            .or(self.main_language())
            .unwrap_or_default();
        if let Some(menus) = HugoMenus::under(&["languages", &code], &self.config) {
            content.structure.menus = menus;
        }
        if self.config.get("disableKinds").texts().contains(&"section") || !self.prefix.is_empty() {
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
                path: self.content.join(folder),
            };
            let mut list = Document::parse(file, String::new(), &mut Warnings::default())?;
            list.addresses = vec![address(self, &list, language)];
            content.documents.push(list);
        }
        content
            .documents
            .sort_by(|a, b| a.file.source.cmp(&b.file.source));
        Ok(())
    }
}
