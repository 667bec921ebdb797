//! One Markdown file.

use jiff::civil::Date;

use super::File;
use super::front_matter::{self, FrontMatter};
use super::limits::MAX_PAGE_BYTES;
use super::naming::{self, PageName};
use super::source::last_name_in;
use super::visibility::{LeftOut, Visibility};
use crate::config::JsonKeys;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::markdown;
use crate::text::time::Moment;
use crate::text::{self, date, decode, slug};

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
    /// The date comes from the front matter, or else from the file's name.
    pub moment: Option<Moment>,
    /// Where another generator publishes it, below the base path and not percent-encoded. The first
    /// is the usual one.
    pub addresses: Vec<String>,
    text: String,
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
        Ok(Document::with_front(file, front, text, body_start))
    }

    /// A page whose front matter another generator has read. Its text is not known.
    pub fn with_keys(file: File, keys: &JsonKeys, warnings: &mut Warnings) -> Result<Document> {
        let keys = keys
            .iter()
            .map(|(key, value)| (key.clone(), value.into()))
            .collect();
        let front =
            FrontMatter::from_entries(keys, &|_, problem| problem.in_file(&file.path), warnings)?;
        Ok(Document {
            is_text_known: false,
            ..Document::with_front(file, front, String::new(), 0)
        })
    }

    /// A page of which nothing is known but its path.
    pub fn blank(file: File) -> Document {
        Document {
            is_text_known: false,
            ..Document::with_front(file, FrontMatter::default(), String::new(), 0)
        }
    }

    fn with_front(file: File, front: FrontMatter, text: String, body_start: usize) -> Document {
        let headings = front
            .title
            .is_none()
            .then(|| markdown::titles(&text[body_start..], file.source.is_mdx()));
        let headings = headings.unwrap_or_default();
        let (title, first_heading) = (front.title.clone().or(headings.leading), headings.first);
        let day_in_name =
            || date::split_prefix(file.source.page_name()).map(|(day, _)| Moment::start_of(day));
        let moment = front.date.or_else(day_in_name);
        let (visibility, addresses) = (Visibility::PUBLISHED, Vec::new());
        Document {
            file,
            front,
            title,
            first_heading,
            former_name: None,
            visibility,
            moment,
            addresses,
            text,
            body_start,
            is_text_known: true,
        }
    }

    /// What is kept of the page if it is not published.
    pub fn as_left_out(&self) -> Option<LeftOut> {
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
