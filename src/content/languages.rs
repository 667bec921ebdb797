//! Which language each file is in: by a name such as `about.de.md`, or by its folder.
//!
//! A page's source loses the language of its name at once, so that `index.de.md` is an index file.
//! It loses its language's folder only when the content is [split](Translations::split).

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::publishing::Policy;
use super::source::{self, ScanScope};
use super::visibility::LeftOut;
use super::{Content, Document, File, SourcePath};
use crate::config::{Settings, is_same_code};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::language::is_known_code;
use crate::paths::{is_within, prefix};
use crate::text::slug;
use crate::url::Url;

/// The languages of a site other than its main one.
pub struct Translations<'s> {
    settings: &'s Settings,
    others: Vec<Translation<'s>>,
    /// The main language may have a folder within the content too. This ends in a slash.
    main_folder: Option<String>,
}

struct Translation<'s> {
    code: &'s str,
    /// The sources of the language's own folder start with this, which ends in a slash.
    folder: Option<String>,
    /// This is its folder, if that lies outside the content folder.
    outer_folder: Option<PathBuf>,
}

impl<'s> Translations<'s> {
    pub fn of(settings: &'s Settings) -> Result<Translations<'s>> {
        let mut others = Vec::new();
        for code in settings.translated_codes() {
            let folder = settings.language_folder(code);
            if let Some(folder) = &folder
                && (!folder.is_dir() || is_within(&settings.content, folder))
            {
                let problem = Diagnostic::new(format!(
                    "{} is no folder for the language `{code}` alone",
                    folder.display()
                ))
                .remedy("give the path of its pages from this file, such as \"content/de\"");
                return Err(settings.at_key(&["languages", code, "content"], problem));
            }
            let inner = folder
                .as_ref()
                .and_then(|folder| prefix(folder, &settings.content));
            others.push(Translation {
                code,
                outer_folder: folder.clone().filter(|_| inner.is_none()),
                folder: folder.map(|_| inner.unwrap_or(format!("{code}/"))),
            });
        }
        let main_codes = [settings.main_code(), settings.language.code()];
        let main_folder = main_codes
            .iter()
            .filter(|_| !others.is_empty())
            .find_map(|code| {
                let folder = settings
                    .language_folder(code)
                    .filter(|_| settings.is_main_language(code))?;
                prefix(&folder, &settings.content).filter(|inner| !inner.is_empty())
            });
        Ok(Translations {
            settings,
            others,
            main_folder,
        })
    }

    /// Returns the files of the folders outside the content folder, as if each lay within it.
    pub fn outer_files(&self, warnings: &mut Warnings) -> Result<Vec<File>> {
        let mut files = Vec::new();
        for Translation {
            code, outer_folder, ..
        } in &self.others
        {
            let Some(folder) = outer_folder else { continue };
            let in_folder = Settings {
                content: folder.clone(),
                languages: Default::default(),
                ..self.settings.clone()
            };
            for File { source, path } in source::scan(&in_folder, ScanScope::Content, warnings)? {
                let source = SourcePath::new(format!("{code}/{source}").as_ref());
                files.push(File { source, path });
            }
        }
        Ok(files)
    }

    /// Takes the language out of the page's name, and returns it unless it is the main one.
    pub fn take_language(&self, page: &mut File) -> Option<String> {
        if self.others.is_empty() {
            return None;
        }
        let mut language = self.by_folder(&page.source);
        if let Some((plain, suffix)) = page.source.split_language() {
            let named = self
                .others
                .iter()
                .find(|other| is_same_code(other.code, suffix));
            if named.is_some() || self.settings.is_main_language(suffix) {
                language = named;
                page.source = plain;
            }
        }
        language.map(|language| language.code.to_owned())
    }

    fn by_folder(&self, source: &SourcePath) -> Option<&Translation<'s>> {
        let holds = |folder: &String| source.as_str().starts_with(folder);
        self.others
            .iter()
            .find(|other| other.folder.as_ref().is_some_and(holds))
    }

    /// Judges each language apart, so that a draft does not hold its translations back. Where a
    /// language has no index file of its own, that of the main language still speaks for the folder.
    pub fn judge(
        &self,
        documents: &mut Vec<Document>,
        assets: &[File],
        policy: &Policy<'_>,
        warnings: &mut Warnings,
    ) -> Vec<LeftOut> {
        let is_index = |page: &&Document| page.file.source.index_rank().is_some();
        let mut translated = Vec::new();
        for Translation { code, .. } in &self.others {
            let mut own = Vec::from_iter(
                documents.extract_if(.., |page| page.language.as_deref() == Some(code)),
            );
            let indexed: FxHashSet<&str> = own
                .iter()
                .filter(is_index)
                .map(|page| page.file.source.folder())
                .collect();
            let of_main = documents
                .iter()
                .filter(is_index)
                .filter(|page| page.language.is_none());
            let stand_ins = Vec::from_iter(
                of_main
                    .filter(|page| !indexed.contains(page.file.source.folder()))
                    .cloned(),
            );
            let count = own.len();
            own.extend(stand_ins);
            policy.judge(&mut own, assets, warnings);
            translated.extend(own.into_iter().take(count));
        }
        let left_out = policy.judge(documents, assets, warnings);
        documents.extend(translated);
        left_out
    }

    /// Returns the content of each language that has pages, the main one first.
    pub fn split(&self, mut main: Content, warnings: &mut Warnings) -> Result<Vec<Content>> {
        let mut contents = Vec::new();
        for Translation { code, folder, .. } in &self.others {
            let is_own = |language: &Option<String>| language.as_deref() == Some(code);
            let in_folder = |file: &mut File| {
                self.by_folder(&file.source)
                    .is_some_and(|it| it.code == *code)
            };
            let home = url_of_folder(folder.as_deref().unwrap_or(code));
            let mut content = Content {
                language: Some((*code).to_owned()),
                documents: main
                    .documents
                    .extract_if(.., |page| is_own(&page.language))
                    .collect(),
                left_out: main
                    .left_out
                    .extract_if(.., |page| is_own(&page.language))
                    .collect(),
                assets: main.assets.extract_if(.., in_folder).collect(),
                pages_url: home.clone(),
                home,
                ..Content::default()
            };
            strip_folder(&mut content, folder.as_deref().unwrap_or(""));
            if !content.documents.is_empty() {
                contents.push(content);
            } else if content.left_out.is_empty() {
                let problem = Diagnostic::new(format!("no page is in the language `{code}`"))
                    .remedy(format!(
                        "name a page such as about.{code}.md, or put it in a folder {code}/"
                    ));
                warnings.add(
                    Flaw::Setting,
                    self.settings.at_key(&["languages", code], problem),
                );
            } else {
                main.left_out.extend(content.left_out);
            }
        }
        if main.documents.is_empty() {
            let problem = Diagnostic::new(format!(
                "no page is in the main language, `{}`",
                self.settings.language.tag
            ))
            .remedy("set `language` to the language whose pages are at the top of the site");
            return Err(self.settings.at_key(&["language"], problem));
        }
        self.start_from_main_folder(&mut main, warnings);
        contents.insert(0, main);
        Ok(contents)
    }

    /// If the main language's pages lie in a folder of their own, its menu starts there. A page beside that
    /// folder, such as `404.md`, joins them and keeps its URL.
    fn start_from_main_folder(&self, main: &mut Content, warnings: &mut Warnings) {
        let Some(folder) = &self.main_folder else {
            return;
        };
        let is_inside = |file: &File| file.source.as_str().starts_with(folder);
        let can_join =
            |file: &File| file.source.folder().is_empty() && file.source.index_rank().is_none();
        let mut files = main.documents.iter().map(|page| &page.file);
        if !files.clone().any(is_inside) {
            return;
        }
        if let Some(stray) = files.find(|file| !is_inside(file) && !can_join(file)) {
            let problem = Diagnostic::new(format!(
                "this page lies outside {folder}, so that folder is only one section of the main language"
            ));
            return warnings.add(
                Flaw::Doubt,
                problem
                    .in_file(&stray.path)
                    .remedy(format!("move it into {folder}")),
            );
        }
        for page in main
            .documents
            .iter_mut()
            .filter(|page| !is_inside(&page.file))
        {
            let name = page
                .front
                .slug
                .clone()
                .unwrap_or_else(|| slug::segment(page.file.source.stem()));
            page.front
                .url
                .get_or_insert(format!("/{}/", name.trim_matches('/')));
        }
        // The files that the languages share keep their URLs.
        main.static_files
            .extend(main.assets.extract_if(.., |file| !is_inside(file)));
        main.pages_url = url_of_folder(folder);
        strip_folder(main, folder);
    }
}

fn url_of_folder(folder: &str) -> Url {
    folder
        .split_terminator('/')
        .fold(Url::root(), |url, name| url.child(&slug::segment(name)))
}

fn strip_folder(content: &mut Content, folder: &str) {
    let pages = content
        .documents
        .iter_mut()
        .map(|page| &mut page.file.source);
    let left_out = content.left_out.iter_mut().map(|page| &mut page.source);
    let assets = content.assets.iter_mut().map(|file| &mut file.source);
    for source in pages.chain(left_out).chain(assets) {
        if let Some(rest) = source.as_str().strip_prefix(folder) {
            *source = SourcePath::new(rest.as_ref());
        }
    }
    content
        .documents
        .sort_by(|one, other| one.file.source.cmp(&other.file.source));
}

/// Tells of the pages that seem to be translations, though their language has no table.
pub fn note_on_translations(documents: &[Document], settings: &Settings) -> Option<String> {
    /// A page that has a language's code in its name or as its top folder.
    struct Marked<'d> {
        code: &'d str,
        plain: String,
    }
    let mut marked = Vec::new();
    for source in documents.iter().map(|page| &page.file.source) {
        let by_name = source.split_language().map(|(plain, code)| Marked {
            code,
            plain: plain.to_string(),
        });
        let by_folder = source
            .as_str()
            .split_once('/')
            .filter(|(code, _)| is_known_code(code));
        let by_folder = || {
            by_folder.map(|(code, plain)| Marked {
                code,
                plain: plain.to_owned(),
            })
        };
        marked.extend(
            by_name
                .filter(|page| is_known_code(page.code))
                .or_else(by_folder),
        );
    }
    marked.sort_by(|one, other| one.plain.cmp(&other.plain));
    let mut codes = BTreeSet::new();
    for versions in marked.chunk_by(|one, other| one.plain == other.plain) {
        let original =
            documents.binary_search_by(|page| page.file.source.as_str().cmp(&versions[0].plain));
        // Any folder may have an index file, and `it/` may be about computers.
        let is_index = SourcePath::new(versions[0].plain.as_ref())
            .page_name()
            .is_empty();
        if (versions.len() > 1 || original.is_ok()) && !is_index {
            codes.extend(versions.iter().map(|page| page.code.to_owned()));
        }
    }
    if let Some(config) = settings
        .generators_config()
        .filter(|_| settings.languages.is_empty())
    {
        let listed = config
            .get("languages")
            .entries()
            .iter()
            .map(|(code, _)| code.clone());
        codes.extend(listed.filter(|code| Some(code) != config.main_language().as_ref()));
    }
    codes.retain(|code| !settings.is_main_language(code));
    let first = codes.first()?;
    let all = Vec::from_iter(codes.iter().map(String::as_str)).join(", ");
    Some(format!(
        "The site seems to have pages in other languages ({all}). To give each its own menus, feed and search, add a table such as [languages.{first}] to css-build.toml."
    ))
}
