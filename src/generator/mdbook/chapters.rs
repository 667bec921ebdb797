//! A book's chapters, as mdBook sends them, made into pages and an outline.

use std::path::Path;

use serde_json::Value;

use crate::content::front_matter::Control;
use crate::content::publishing::Policy;
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::generator::outlines::OutlineItem;
use crate::text::{decode, slug};
use crate::url::Url;

/// Keys that show a block at the top of a chapter to be front matter, and not text between two rules.
const TELLING_KEYS: [&str; 12] = [
    "title",
    "description",
    "tags",
    "nav",
    "views",
    "date",
    "draft",
    "author",
    "layout",
    "weight",
    "slug",
    "publish",
];

/// Where an item of the outline is in mdBook's list: an index for each level.
pub type ChapterPlace = Vec<usize>;

/// Where the outline's items are in the book.
#[derive(Default)]
pub struct BookLayout {
    /// Each item has a place, before those of its children. A part's place is `None`.
    pub places: Vec<Option<ChapterPlace>>,
    /// The item of the first chapter, which mdBook also publishes as the book's front page.
    pub landing: Option<usize>,
}

pub struct Chapters<'c> {
    source_folder: &'c Path,
    policy: Policy<'c>,
    pub documents: Vec<Document>,
    pub layout: BookLayout,
}

impl<'c> Chapters<'c> {
    pub fn new(source_folder: &'c Path, policy: Policy<'c>) -> Chapters<'c> {
        Chapters {
            source_folder,
            policy,
            documents: Vec::new(),
            layout: BookLayout::default(),
        }
    }

    /// Reads the chapters in `list`, and takes the front matter out of each, since mdBook would show it as text.
    pub fn read(
        &mut self,
        list: &mut Value,
        above: &[usize],
        warnings: &mut Warnings,
    ) -> Result<Vec<OutlineItem>> {
        let mut items: Vec<OutlineItem> = Vec::new();
        // A part becomes an item with its first chapter, so that an empty one is none.
        let mut new_part: Option<String> = None;
        let mut is_in_part = false;
        for (index, element) in list.as_array_mut().into_iter().flatten().enumerate() {
            if let Some(title) = element["PartTitle"].as_str() {
                new_part = Some(title.to_owned());
                continue;
            }
            let Some(chapter) = element
                .get_mut("Chapter")
                .filter(|chapter| chapter.is_object())
            else {
                continue;
            };
            let is_numbered = chapter["number"].is_array();
            if let Some(title) = new_part.take_if(|_| is_numbered) {
                let key = Url::root().child("part").child(&slug::segment(&title));
                items.push(OutlineItem {
                    label: Some(title),
                    key: Some(key),
                    ..OutlineItem::default()
                });
                self.layout.places.push(None);
                is_in_part = true;
            }
            is_in_part &= is_numbered;
            let item = self.chapter(chapter, &[above, &[index]].concat(), is_in_part, warnings)?;
            match items.last_mut().filter(|_| is_in_part) {
                Some(part) => part.children.get_or_insert_default().push(item),
                None => items.push(item),
            }
        }
        Ok(items)
    }

    fn chapter(
        &mut self,
        chapter: &mut Value,
        place: &[usize],
        is_in_part: bool,
        warnings: &mut Warnings,
    ) -> Result<OutlineItem> {
        let title = chapter["name"].as_str().unwrap_or("").to_owned();
        let path = chapter["path"].as_str().map(SourcePath::of_page);
        let source = chapter["source_path"]
            .as_str()
            .map(SourcePath::of_page)
            .or(path.clone());
        let source = source
            .unwrap_or_else(|| SourcePath::new(&Path::new("draft").join(slug::segment(&title))));
        let key = source
            .without_extension()
            .split('/')
            .fold(Url::root(), |url, name| url.child(&slug::segment(name)));
        let mut item = OutlineItem {
            label: Some(title),
            key: Some(key),
            ..OutlineItem::default()
        };
        if let Some(path) = path {
            item.source = Some(source.to_string());
            let mut document = self.document(source, chapter, warnings)?;
            document.addresses.push(address(&path));
            if self.layout.landing.is_none() {
                self.layout.landing = Some(self.layout.places.len());
                document.addresses.push("/".into());
                let is_at_top = place.len() == 1 && !is_in_part;
                if !is_at_top && document.front.controls.is_empty() {
                    document.front.controls.push(Control::Pin);
                }
            }
            self.documents.push(document);
        }
        self.layout.places.push(Some(place.to_vec()));
        if let Some(below) = chapter.get_mut("sub_items") {
            item.children = Some(self.read(below, place, warnings)?);
        }
        Ok(item)
    }

    fn document(
        &self,
        source: SourcePath,
        chapter: &mut Value,
        warnings: &mut Warnings,
    ) -> Result<Document> {
        let file = File {
            path: self.source_folder.join(source.as_str()),
            source,
        };
        let text = decode::decoded(chapter["content"].as_str().unwrap_or("").into());
        let mut flaws = Warnings::default();
        let mut document = Document::parse(file, text, &mut flaws)?;
        if !document.has_front_matter() || is_prose(document.front_matter_text()) {
            return Ok(Document::blank(document.file));
        }
        warnings.append(flaws);
        chapter["content"] = document.body().into();
        if document.front.has(Control::Hidden) {
            let problem = Diagnostic::new(
                "mdBook renders only what is in its navigation, so `hidden` is ignored",
            )
            .remedy("remove `nav: hidden`");
            warnings.add(Flaw::Value, document.at_key(&["nav"], problem));
            document
                .front
                .controls
                .retain(|&control| control != Control::Hidden);
        }
        if self.policy.visibility_alone(&document).withheld.is_some() {
            let problem = Diagnostic::new(
                "this chapter is marked as unpublished, but mdBook publishes all that it lists",
            )
            .remedy("take it out of SUMMARY.md");
            warnings.add(Flaw::Doubt, problem.in_file(&document.file.path).on_line(1));
        }
        Ok(document)
    }
}

fn address(path: &SourcePath) -> String {
    let page = match path.stem().eq_ignore_ascii_case("readme") {
        true => format!("{}/index", path.folder()),
        false => path.without_extension().into(),
    };
    format!("/{}.html", page.trim_start_matches('/'))
}

/// Whether a block that reads as YAML is more likely a note, such as "Warning: this is out of date".
fn is_prose(block: &str) -> bool {
    let keys: Vec<&str> = block.lines().filter_map(crate::data::key_of).collect();
    if !block.trim_start().starts_with('-') || keys.iter().any(|key| TELLING_KEYS.contains(key)) {
        return false;
    }
    // Without a blank line before it, the second rule would make a heading of the text.
    let ends_in_blank_line = block
        .trim_end()
        .lines()
        .nth_back(1)
        .is_some_and(|line| line.trim().is_empty());
    let is_like_a_key = |key: &&str| key.starts_with(char::is_lowercase) && !key.contains(' ');
    ends_in_blank_line || keys.is_empty() || !keys.iter().all(is_like_a_key)
}

#[cfg(test)]
mod tests {
    use super::is_prose;

    #[test]
    fn text_between_rules_is_told_from_front_matter() {
        let prose = [
            "---\nWarning: old.\n\n---\n",
            "---\nWarning: old.\n---\n",
            "---\nnote: old\n\n---\n",
            "---\n# Title\n---\n",
        ];
        let front_matter = [
            "---\ntitle: A\n\n---\n",
            "---\nowner: me\n---\n",
            "---\nNote: x\nnav: pin\n---\n",
            "+++\nA = 1\n+++\n",
        ];
        assert_eq!(prose.map(is_prose), [true; 4]);
        assert_eq!(front_matter.map(is_prose), [false; 4]);
    }
}
