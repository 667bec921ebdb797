//! The files that a generator may make pages of, each with its language.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::rules::hugo::ask::{Answer, Row};
use super::rules::hugo::mounts::{Locator, Mount};
use super::rules::{self, Translation};
use super::site::GeneratorSite;
use crate::config::Settings;
use crate::content::publishing::{clock, head_of};
use crate::content::source::last_name_in;
use crate::content::{Document, File, SourcePath, for_generator};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{resolved, short};
use crate::url;

#[derive(Default)]
pub struct Candidates {
    pub pages: Vec<Candidate>,
    /// Whether the generator has said which are its pages.
    pub is_asked: bool,
    pub assets: Vec<File>,
    /// The addresses of the generator's pages outside the content folder.
    pub other_addresses: Vec<String>,
}

pub struct Candidate {
    /// Its source has no language in it.
    pub file: File,
    pub language: Option<String>,
    /// `None` if the generator has said nothing of it.
    pub told: Option<Told>,
}

/// What the generator has said of a page.
pub struct Told {
    pub title: String,
    /// `None` if it is not published.
    pub address: Option<String>,
}

impl Candidates {
    pub fn in_content(
        site: &GeneratorSite,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let (rules, mut found) = (rules::of(site.generator), Candidates::default());
        let skipped = rules.skipped(site);
        for file in for_generator::files(settings, warnings)? {
            if !site.is_named_by(&skipped, &file.source) {
                found.add(site, file, None);
            }
        }
        rules.relocate(
            site,
            found
                .pages
                .iter_mut()
                .map(|page| &mut page.file.source)
                .collect(),
        );
        Ok(found)
    }

    pub fn in_mounts(
        site: &GeneratorSite,
        mounts: &[Mount],
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let locator = Locator::new(mounts);
        let mut found = Candidates::default();
        let mut seen: FxHashSet<PathBuf> = FxHashSet::default();
        for mount in mounts.iter().filter(|mount| mount.folder.is_dir()) {
            let folder = short(&mount.folder).to_owned();
            for file in for_generator::files(
                &Settings {
                    content: folder,
                    ..settings.clone()
                },
                warnings,
            )? {
                let Some(location) = locator
                    .find(&file.path)
                    .filter(|_| seen.insert(file.path.clone()))
                else {
                    continue;
                };
                if let Some(below) = location.path.strip_prefix(&site.prefix) {
                    found.add(
                        site,
                        File {
                            source: SourcePath::new(below.as_ref()),
                            ..file
                        },
                        location.language,
                    );
                }
            }
        }
        Ok(found)
    }

    pub fn by_hugo(
        site: &GeneratorSite,
        answer: &Answer,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let (locator, now) = (Locator::new(&answer.mounts), clock::now()?);
        let ignored = IgnoredFiles::of(settings)?;
        let mut found = Candidates {
            is_asked: true,
            ..Candidates::default()
        };
        let mut listed: FxHashSet<PathBuf> = FxHashSet::default();
        for row in &answer.pages {
            let path = short(&site.root.join(&row.path)).to_owned();
            let real_path = resolved(&path);
            let is_ignored = ignored.has(&real_path);
            listed.insert(real_path);
            let address = row
                .is_published(&answer.config, now, settings.drafts)
                .then(|| address_of(row, site));
            let Some(location) = locator.find(&path) else {
                let problem =
                    Diagnostic::new("Hugo lists this page, but none of its mounts has it")
                        .in_file(&path);
                warnings.add(
                    Flaw::NotExported,
                    problem.remedy("mount its folder in Hugo's config"),
                );
                continue;
            };
            let Some(source) = location
                .path
                .strip_prefix(&site.prefix)
                .filter(|_| !is_ignored)
            else {
                found.other_addresses.extend(address);
                continue;
            };
            let mut page = Candidate::new(
                site,
                File {
                    source: SourcePath::of_page(source),
                    path,
                },
                location.language,
            );
            // A template that makes pages is the file of them all, and each is known by the end of its address.
            if page.file.source.stem() == "_content" {
                let name = last_name_in(row.permalink.trim_end_matches('/'));
                page.file.source = SourcePath::of_page(&format!(
                    "{}/{}.md",
                    page.file.source.folder(),
                    url::decoded(name)
                ));
            }
            found.pages.push(Candidate {
                told: Some(Told {
                    title: row.title.clone(),
                    address,
                }),
                ..page
            });
        }
        for file in ignored
            .others
            .iter()
            .filter(|source| source.is_page())
            .map(|source| settings.content.join(source.as_str()))
        {
            let Some(location) = locator
                .find(&file)
                .filter(|_| !listed.contains(&resolved(&file)))
            else {
                continue;
            };
            if let Some(source) = location
                .path
                .strip_prefix(&site.prefix)
                .map(SourcePath::of_page)
            {
                found.pages.push(Candidate::new(
                    site,
                    File { source, path: file },
                    location.language,
                ));
            }
        }
        Ok(found)
    }

    fn add(&mut self, site: &GeneratorSite, file: File, language: Option<&str>) {
        let is_other_page = file.has_extension(rules::of(site.generator).other_formats())
            && head_of(&file).is_some_and(|head| is_for_people(&head));
        if file.source.is_page() || is_other_page {
            self.pages.push(Candidate::new(
                site,
                File {
                    source: SourcePath::of_page(file.source.as_str()),
                    ..file
                },
                language,
            ));
        } else {
            self.assets.push(file);
        }
    }
}

impl Candidate {
    /// A language in the file's name wins over that of its folder.
    fn new(site: &GeneratorSite, file: File, of_folder: Option<&str>) -> Candidate {
        let rules = rules::of(site.generator);
        let (file, language) = match rules.translation(site, &file.source) {
            Some(Translation { language, source }) => (File { source, ..file }, Some(language)),
            None => (file, of_folder.map(str::to_owned)),
        };
        Candidate {
            file,
            language: language.filter(|code| Some(code) != rules.main_language(site).as_ref()),
            told: None,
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

fn address_of(row: &Row, site: &GeneratorSite) -> String {
    fn path_of(link: &str) -> &str {
        let after_scheme = link.split_once("//").map(|(_, rest)| rest);
        after_scheme.map_or(link, |rest| &rest[rest.find('/').unwrap_or(rest.len())..])
    }
    let (path, base) = (
        url::decoded(path_of(&row.permalink)),
        url::decoded(path_of(site.setting("baseURL").unwrap_or(""))),
    );
    path.strip_prefix(base.trim_end_matches('/'))
        .filter(|rest| rest.starts_with('/'))
        .unwrap_or(&path)
        .to_owned()
}

/// The files of the content folder that `.cssignore` names.
struct IgnoredFiles {
    content: PathBuf,
    others: BTreeSet<SourcePath>,
}

impl IgnoredFiles {
    fn of(settings: &Settings) -> Result<IgnoredFiles> {
        let others = for_generator::files_not_ignored(settings)?
            .into_iter()
            .map(|file| file.source)
            .collect();
        Ok(IgnoredFiles {
            content: resolved(&settings.content),
            others,
        })
    }

    fn has(&self, real_path: &Path) -> bool {
        real_path
            .strip_prefix(&self.content)
            .is_ok_and(|below| !self.others.contains(&SourcePath::new(below)))
    }
}
