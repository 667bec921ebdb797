//! One Markdown file.

use jiff::civil::Date;

use super::front_matter::{self, FrontMatter};
use super::source::split_last;
use super::standing::{LeftOut, Standing};
use super::{File, naming};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::markdown;
use crate::text::time::Moment;
use crate::text::{self, date, slug};

#[derive(Debug)]
pub struct Document {
    pub file: File,
    pub front: FrontMatter,
    /// From the front matter, else a leading `#` heading.
    pub title: Option<String>,
    /// Of any level. Looked for only if the front matter has no title.
    pub first_heading: Option<String>,
    pub standing: Standing,
    /// From the front matter, else the file's name.
    pub moment: Option<Moment>,
    text: String,
    body_start: usize,
}

impl Document {
    pub fn parse(file: File, text: String, warnings: &mut Warnings) -> Result<Document> {
        let (front, body_start) = front_matter::read(&text, &file.path, warnings)?;
        let headings = front.title.is_none().then(|| markdown::titles(&text[body_start..], file.source.is_mdx()));
        let headings = headings.unwrap_or_default();
        let (title, first_heading) = (front.title.clone().or(headings.leading), headings.first);
        let day_in_name = || date::split_prefix(file.source.page_name()).map(|(day, _)| Moment::start_of(day));
        let moment = front.date.or_else(day_in_name);
        Ok(Document { file, front, title, first_heading, standing: Standing::PUBLISHED, moment, text, body_start })
    }

    /// What is kept of the page if it is not published.
    pub fn as_left_out(&self) -> Option<LeftOut> {
        let why = self.standing.withheld.clone()?;
        let File { source, path } = self.file.clone();
        let own_paths = [&self.front.slug, &self.front.url].into_iter().flatten();
        let names = own_paths.map(|path| split_last(path.trim_end_matches('/')).1);
        let name = source.page_name();
        let slugs =
            names.chain([name, naming::bare_name(name)]).chain(self.title.as_deref()).map(slug::segment).collect();
        Some(LeftOut { source, path, why, slugs })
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

    /// Whether there is more to read than a title.
    pub fn has_body_text(&self) -> bool {
        markdown::has_text(self.body())
    }

    pub fn first_body_line(&self) -> usize {
        text::line_at(&self.text, self.body_start)
    }

    /// `problem`, placed at the first of `keys` in the front matter.
    pub fn at_key(&self, keys: &[&str], problem: Diagnostic) -> Diagnostic {
        problem.in_file(&self.file.path).on_line(front_matter::line_of_key(&self.text[..self.body_start], keys))
    }
}
