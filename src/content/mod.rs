//! The first stage. The content folder goes in, and [`Content`] comes out: the published pages with
//! their front matter, the files beside them, and the author's outline. `source` finds the files, and
//! `publishing` decides which of them any later stage may see.

pub mod conventions;
pub mod front_matter;
pub mod includes;
pub mod languages;
pub mod limits;
pub mod naming;
pub mod publishing;
mod slips;
pub mod source;
pub mod structure;
pub mod visibility;

pub use source::{File, SourcePath, check_folder, is_hidden, is_litter};

use std::sync::Arc;

use jiff::civil::Date;
use rayon::prelude::*;

use crate::config::{JsonKeys, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::markdown;
use crate::paths::has_extension;
use crate::text::casing::Casing;
use crate::text::time::Moment;
use crate::text::{self, date, decode, slug};
use crate::url::Url;
use front_matter::FrontMatter;
use languages::Translations;
use limits::MAX_PAGE_BYTES;
use naming::PageName;
use publishing::Policy;
use source::last_name_in;
use structure::Structure;
use visibility::{LeftOut, Visibility};

/// Each list is sorted by path.
#[derive(Clone, Default)]
pub struct Content {
    /// The pages that are published.
    pub documents: Vec<Document>,
    pub left_out: Vec<LeftOut>,
    /// The files of shared folders that only those pages use.
    pub private_attachments: Vec<SourcePath>,
    /// The pages that the site's own generator makes nothing of.
    pub refused: Vec<SourcePath>,
    pub assets: Vec<File>,
    pub static_files: Vec<File>,
    pub structure: Structure,
    /// This is `None` for the site's main language.
    pub language: Option<String>,
    /// The home page's URL, below which all that the language has lies.
    pub home: Url,
    /// A page's path is added to this URL. It is not the home page's if the main language has a folder.
    pub pages_url: Url,
    pub casing: Casing,
    /// Whether a page at a tag's URL is that tag's page.
    pub has_tag_pages: bool,
    /// Whether another generator makes the pages, and we only their navigation.
    pub is_for_generator: bool,
}

/// One page.
#[derive(Clone, Debug)]
pub struct Document {
    pub file: File,
    pub front: FrontMatter,
    /// The title comes from the front matter, or else from a leading `#` heading.
    pub title: Option<String>,
    /// The first heading of any level. It is looked for only if the front matter has no title.
    pub first_heading: Option<String>,
    /// The name that the page once had, if that was another. What it led to then, it still does.
    pub former_name: Option<PageName>,
    pub visibility: Visibility,
    /// This is `None` for the site's main language.
    pub language: Option<String>,
    /// Whether it is `x/x.md`, and may be its folder's page.
    pub is_folder_note: bool,
    /// The date comes from the front matter, or else from the file's name.
    pub moment: Option<Moment>,
    /// Where another generator publishes it, below the base path and not percent-encoded. The first
    /// is the usual one.
    pub addresses: Vec<String>,
    /// The text is shared, since each trial of a suggestion has a copy of the page.
    text: Arc<String>,
    body_start: usize,
    is_text_known: bool,
}

impl Document {
    pub fn read(file: File, warnings: &mut Warnings) -> Result<Document> {
        let text = decode::read(&file.path, MAX_PAGE_BYTES, warnings)?;
        Document::parse(file, text, warnings)
    }

    pub fn parse(file: File, text: String, warnings: &mut Warnings) -> Result<Document> {
        let (front, body_start) = front_matter::read(&text, &file.path, warnings)?;
        markdown::check_size(&text[body_start..]).map_err(|problem| problem.in_file(&file.path))?;
        Ok(Document {
            is_text_known: true,
            ..Document::with_front(file, front, text, body_start)
        })
    }

    /// A page whose front matter another generator has read. Its text is not known.
    pub fn with_keys(file: File, keys: &JsonKeys, warnings: &mut Warnings) -> Result<Document> {
        let keys = keys
            .iter()
            .map(|(key, value)| (key.clone(), value.into()))
            .collect();
        let front =
            FrontMatter::from_entries(keys, &|_, problem| problem.in_file(&file.path), warnings)?;
        Ok(Document::with_front(file, front, String::new(), 0))
    }

    /// A page of which nothing is known but its path.
    pub fn blank(file: File) -> Document {
        Document::with_front(file, FrontMatter::default(), String::new(), 0)
    }

    fn with_front(file: File, front: FrontMatter, text: String, body_start: usize) -> Document {
        let headings = match front.title {
            Some(_) => Default::default(),
            None => markdown::titles(&text[body_start..], file.source.is_mdx()),
        };
        let (title, first_heading) = (front.title.clone().or(headings.leading), headings.first);
        let day_in_name =
            || date::split_prefix(file.source.page_name()).map(|(day, _)| Moment::start_of(day));
        let moment = front.date.or_else(day_in_name);

        Document {
            file,
            front,
            title,
            first_heading,
            former_name: None,
            visibility: Visibility::PUBLISHED,
            language: None,
            is_folder_note: false,
            moment,
            addresses: Vec::new(),
            text: Arc::new(text),
            body_start,
            is_text_known: false,
        }
    }

    /// What is kept of the page if it is not published.
    fn as_left_out(&self) -> Option<LeftOut> {
        let why = self.visibility.withheld.clone()?;
        let File { source, path } = self.file.clone();
        let own_paths = [&self.front.slug, &self.front.url].into_iter().flatten();
        let names = own_paths.map(|path| last_name_in(path.trim_end_matches('/')));
        let name = source.page_name();
        let slugs = names
            .chain([name, naming::bare_name(name)])
            .chain(self.title.as_deref())
            .map(slug::segment)
            .collect();
        Some(LeftOut {
            source,
            path,
            why,
            language: self.language.clone(),
            slugs,
        })
    }

    pub fn name(&self) -> PageName {
        PageName::new(
            naming::bare_name(self.file.source.page_name()),
            self.title.as_deref(),
        )
    }

    pub fn date(&self) -> Option<Date> {
        self.moment.map(|moment| moment.day)
    }

    /// The whole file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Docusaurus's name for the page, which links may use in place of the file's.
    pub fn id(&self) -> Option<&str> {
        self.front.all.get("id").text()
    }

    /// Where `redirect_to` sends the page's visitors.
    pub fn redirect_target(&self) -> Option<&str> {
        let targets = self.front.all.get("redirect_to").texts();
        targets
            .first()
            .map(|target| target.trim())
            .filter(|target| !target.is_empty())
    }

    pub fn body(&self) -> &str {
        &self.text[self.body_start..]
    }

    pub fn front_matter_text(&self) -> &str {
        &self.text[..self.body_start]
    }

    pub fn has_front_matter(&self) -> bool {
        self.body_start > 0
    }

    /// Whether there is, or may be, more to read than a title.
    pub fn has_body_text(&self) -> bool {
        !self.is_text_known || markdown::has_text(self.body())
    }

    pub fn first_body_line(&self) -> usize {
        text::line_at(&self.text, self.body_start)
    }

    /// Places `problem` at the first of `keys` in the front matter.
    pub fn at_key(&self, keys: &[&str], problem: Diagnostic) -> Diagnostic {
        front_matter::at_key(
            self.front_matter_text(),
            keys,
            problem.in_file(&self.file.path),
        )
    }
}

/// Has the last word on whether a page is published.
pub type Revise<'r> = &'r dyn Fn(&mut Document);

/// Returns the content of each language, the main one first.
pub fn load(
    settings: &Settings,
    revise: Revise<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<Content>> {
    let mut files = source::scan(settings, source::ScanScope::Content, warnings)?;
    let translations = Translations::of(settings)?;
    files.extend(translations.outer_files(warnings)?);
    let (mut pages, mut assets): (Vec<File>, _) =
        files.into_iter().partition(|file| file.source.is_page());
    let languages = Vec::from_iter(
        pages
            .iter_mut()
            .map(|page| translations.take_language(page)),
    );
    let mut documents = read_all(pages, settings, warnings)?;
    for (document, language) in documents.iter_mut().zip(languages) {
        document.language = language;
    }
    let static_files = source::static_files(settings, warnings)?;
    // A well-known file has the same URL in both places, and a site may have a copy in each.
    assets.retain(|asset| {
        !asset.source.is_well_known() || static_files.iter().all(|file| file.source != asset.source)
    });
    let policy = Policy::new(settings)?;
    let mut left_out = translations.judge(&mut documents, &assets, &policy, warnings);
    left_out.extend(take_left_out(&mut documents, revise));
    left_out.sort_by(|a, b| a.source.cmp(&b.source));
    if documents.is_empty() {
        return Err(no_pages(&left_out).in_file(&settings.content));
    }
    policy.drop_files(&mut assets, &documents, &left_out);
    let mut content = Content {
        documents,
        left_out,
        assets,
        static_files,
        ..Content::default()
    };
    publishing::drop_private_attachments(&mut content, settings)?;
    let mut contents = translations.split(content, warnings)?;
    for content in &mut contents {
        content.structure =
            Structure::read(&content.documents, &content.assets, settings, warnings);
    }
    if let [main, others @ ..] = &mut contents[..] {
        for other in others {
            other
                .structure
                .translate(&main.structure, other.language.as_deref(), settings);
        }
    }
    Ok(contents)
}

/// Reads the `pages` of another generator, which may be in any format and have the keys that they inherit.
/// `revise` has the last word on which are published.
pub fn load_for_generator(
    pages: Vec<File>,
    assets: &[File],
    revise: Revise<'_>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Content> {
    let mut documents = read_all(pages, settings, warnings)?;
    documents.sort_by(|a, b| a.file.source.cmp(&b.file.source));
    let policy = Policy::new(settings)?;
    policy.judge(&mut documents, assets, warnings);
    policy.add_inherited_keys(&mut documents, assets);

    Ok(Content {
        left_out: take_left_out(&mut documents, revise),
        structure: Structure::read(&documents, assets, settings, warnings),
        documents,
        is_for_generator: true,
        ..Content::default()
    })
}

fn take_left_out(documents: &mut Vec<Document>, revise: Revise<'_>) -> Vec<LeftOut> {
    documents.iter_mut().for_each(revise);
    let left_out = documents.iter().filter_map(Document::as_left_out).collect();
    documents.retain(|document| document.visibility.withheld.is_none());
    left_out
}

/// Of a page that is not Markdown, only the front matter is read.
fn read_all(
    pages: Vec<File>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Vec<Document>> {
    let bar = settings.progress.bar("Reading", Some(pages.len() as u64));
    read_in_parallel(pages, warnings, |file, warnings| {
        bar.advance(1);
        if file.source.is_page() && has_extension(&file.path, &source::PAGE_EXTENSIONS) {
            return Document::read(file, warnings);
        }
        Ok(publishing::head_of(&file).unwrap_or(Document::blank(file)))
    })
}

/// The documents and the warnings keep the order of `items`, and the error does not depend on timing.
pub fn read_in_parallel<T: Send>(
    items: Vec<T>,
    warnings: &mut Warnings,
    read: impl Fn(T, &mut Warnings) -> Result<Document> + Sync,
) -> Result<Vec<Document>> {
    let results: Vec<_> = items
        .into_par_iter()
        .map(|item| {
            let mut flaws = Warnings::default();
            (read(item, &mut flaws), flaws)
        })
        .collect();
    let mut documents = Vec::with_capacity(results.len());
    for (document, flaws) in results {
        documents.push(document?);
        warnings.append(flaws);
    }
    Ok(documents)
}

pub fn no_pages(left_out: &[LeftOut]) -> Diagnostic {
    match left_out.iter().find(|page| !page.why.reason.is_draft()) {
        Some(LeftOut { source, why, .. }) => Diagnostic::new(format!(
            "every page in the content folder is left out, such as {source}: {why}"
        ))
        .remedy("publish one"),
        None if left_out.is_empty() => Diagnostic::new("the content folder has no pages")
            .remedy("add a .md file to it, or name another folder"),
        None => Diagnostic::new("every page in the content folder is a draft")
            .remedy("publish one, or build with --drafts"),
    }
}
