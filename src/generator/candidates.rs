//! The files that a generator may make pages of, each with its language.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::GeneratorSite;
use super::rules::ask_hugo::HugoRow;
use crate::config::Settings;
use crate::config::generators::MountedFile;
use crate::content::publishing::{self, head_of};
use crate::content::scan::{self, ScanScope};
use crate::content::source::last_name_in;
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::paths::{has_extension, resolved, short};
use crate::url;

#[derive(Default)]
pub struct Candidates {
    pub pages: Vec<CandidatePage>,
    /// Whether the generator has said which are its pages.
    pub is_asked: bool,
    pub assets: Vec<File>,
    /// The addresses of the generator's pages outside the content folder.
    pub other_addresses: Vec<String>,
}

pub struct CandidatePage {
    /// The file's source has no language in it.
    pub file: File,
    /// This is `None` for the main language.
    pub language: Option<String>,
    pub listed: Option<ListedPage>,
}

/// What `hugo list` says of a page.
pub struct ListedPage {
    pub title: String,
    /// A page that is not published has no address.
    pub address: Option<String>,
}

impl Candidates {
    pub fn in_content(
        site: &GeneratorSite,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Candidates> {
        let mut found = Candidates::default();
        for file in scan::files(settings, ScanScope::OurFoldersToo, warnings)? {
            if !site.rules().skips(site, &file) {
                let mounted = site
                    .config
                    .mounted(format!("{}{}", site.prefix, file.source), None);
                found.add(site, file, &mounted);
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
        for mount in site
            .config
            .mounts
            .iter()
            .filter(|mount| mount.folder.is_dir())
        {
            let in_mount = Settings {
                content: short(&mount.folder).to_owned(),
                ..settings.clone()
            };
            for file in scan::files(&in_mount, ScanScope::OurFoldersToo, warnings)? {
                if seen.insert(file.path.clone())
                    && let Some(mounted) = site.config.locate(&file.path)
                {
                    found.add(site, file, &mounted);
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
        let files = scan::files(settings, ScanScope::GitIgnoredToo, &mut Warnings::default())?;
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
                .then(|| address_of(row, site));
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
            let Some(mut page) = CandidatePage::new(site, path, &mounted).filter(|_| !is_ignored)
            else {
                found.other_addresses.extend(address);
                continue;
            };
            // A template that makes pages is the file of them all, and each is known by the end of its address.
            if page.file.source.stem() == "_content" {
                let name = url::decoded(last_name_in(row.permalink.trim_end_matches('/')));
                page.file.source =
                    SourcePath::of_page(&format!("{}/{name}.md", page.file.source.folder()));
            }
            page.listed = Some(ListedPage {
                title: row.title.clone(),
                address,
            });
            found.pages.push(page);
        }
        for file in files {
            if file.source.is_page()
                && !listed_files.contains(&resolved(&file.path))
                && let Some(mounted) = site.config.locate(&file.path)
            {
                found.add(site, file, &mounted);
            }
        }
        Ok(found)
    }

    fn add(&mut self, site: &GeneratorSite, file: File, mounted: &MountedFile) {
        let is_other_page = has_extension(&file.path, site.rules().other_formats())
            && head_of(&file).is_some_and(|head| is_for_people(&head));
        if file.source.is_page() || is_other_page {
            self.pages
                .extend(CandidatePage::new(site, file.path, mounted));
        } else if let Some(source) = mounted.path.strip_prefix(&site.prefix) {
            self.assets.push(File {
                source: SourcePath::new(source.as_ref()),
                ..file
            });
        }
    }
}

impl CandidatePage {
    /// Returns `None` for a page outside the part of the site that the content folder is.
    fn new(site: &GeneratorSite, path: PathBuf, mounted: &MountedFile) -> Option<CandidatePage> {
        let source = SourcePath::of_page(mounted.path.strip_prefix(&site.prefix)?);
        let source = site.rules().relocated(site, &source).unwrap_or(source);
        Some(CandidatePage {
            file: File { source, path },
            language: mounted
                .language
                .clone()
                .filter(|_| mounted.language != site.main_language()),
            listed: None,
        })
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

fn address_of(row: &HugoRow, site: &GeneratorSite) -> String {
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
