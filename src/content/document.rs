//! One Markdown file.

use jiff::civil::Date;

use super::File;
use super::front_matter::{self, FrontMatter};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::markdown;
use crate::text::time::Moment;
use crate::text::{self, date};

#[derive(Debug)]
pub struct Document {
    pub file: File,
    pub front: FrontMatter,
    /// From the front matter, else the first heading.
    pub title: Option<String>,
    /// From the front matter, else the file's name.
    pub moment: Option<Moment>,
    text: String,
    body_start: usize,
}

impl Document {
    pub fn parse(file: File, text: String, warnings: &mut Warnings) -> Result<Document> {
        let (front, body_start) = front_matter::read(&text, &file.path, warnings)?;
        let title = front.title.clone().or_else(|| markdown::first_heading(&text[body_start..], file.source.is_mdx()));
        let day_in_name = || date::split_prefix(file.source.page_name()).map(|(day, _)| Moment::start_of(day));
        let moment = front.date.or_else(day_in_name);
        Ok(Document { file, front, title, moment, text, body_start })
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
