//! A book's chapters, as mdBook sends them, made into nodes.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::content::front_matter::Control;
use crate::content::publishing::Policy;
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::site::{Id, Kind, Node, PerId};
use crate::stats::HostUrls;
use crate::text::{decode, slug};
use crate::url::Url;

#[derive(Default)]
pub struct Outline {
    pub source_folder: PathBuf,
    pub nodes: PerId<Node>,
    /// Each node's chapter as mdBook sent it; null for a part.
    pub chapters: PerId<Value>,
    pub host: HostUrls,
    /// The first chapter, which mdBook also publishes as the book's front page.
    pub landing: Option<Id>,
}

impl Outline {
    /// mdBook renders all that its outline lists, whatever the front matter says.
    pub fn warn_of_private_chapters(&self, policy: &Policy, warnings: &mut Warnings) {
        let documents = self.nodes.ids().filter_map(|id| self.nodes[id].document.as_ref());
        for document in documents.filter(|document| policy.withholds_on_its_own(document)) {
            let problem =
                Diagnostic::new("this chapter is marked as unpublished, but mdBook publishes all that it lists")
                    .remedy("take it out of SUMMARY.md");
            warnings.add(Flaw::Doubt, problem.in_file(&document.file.path).on_line(1));
        }
    }

    pub fn add_items(&mut self, items: Value, parent: Id, warnings: &mut Warnings) -> Result<()> {
        let Value::Array(items) = items else { return Ok(()) };
        let mut part = None;
        for (position, mut item) in items.into_iter().enumerate() {
            let id = if let Some(title) = item["PartTitle"].as_str() {
                self.chapters.push(Value::Null);
                *part.insert(self.nodes.push(Node::new(
                    Kind::Section,
                    Url::root().child("part").child(&slug::segment(title)),
                    title.into(),
                    Some(parent),
                )))
            } else if let Some(chapter) = item.get_mut("Chapter").filter(|chapter| chapter.is_object()) {
                let parent = part.filter(|_| chapter["number"].is_array()).unwrap_or(parent);
                self.add_chapter(chapter.take(), parent, warnings)?
            } else {
                continue;
            };
            self.nodes[id].position = Some(position as f64);
        }
        Ok(())
    }

    fn add_chapter(&mut self, mut chapter: Value, parent: Id, warnings: &mut Warnings) -> Result<Id> {
        let (items, title) = (chapter["sub_items"].take(), chapter["name"].as_str().unwrap_or("").to_owned());
        let kind = if items.as_array().is_some_and(|items| !items.is_empty()) { Kind::Section } else { Kind::Page };
        let path = chapter["path"]
            .as_str()
            .map(|path| SourcePath::new(path.replace('\\', "/").trim_start_matches("./").as_ref()));
        let source = chapter["source_path"].as_str().map(|path| SourcePath::new(path.as_ref())).or(path.clone());
        let source = source.unwrap_or_else(|| SourcePath::new(&Path::new("draft").join(slug::segment(&title))));
        let url = source
            .without_extension()
            .split('/')
            .filter(|&name| name != ".")
            .fold(Url::root(), |url, name| url.child(&slug::segment(name)));
        let text = decode::decode(chapter["content"].as_str().unwrap_or("").into()).0;
        let mut document =
            Document::parse(File { path: self.source_folder.join(source.as_str()), source }, text, warnings)?;
        // mdBook would show the front matter as text.
        if document.has_front_matter() {
            chapter["content"] = document.body().into();
        }
        if document.front.has(Control::Hidden) {
            let problem = Diagnostic::new("mdBook renders only what is in its navigation, so `hidden` is ignored")
                .remedy("remove `nav: hidden`");
            warnings.add(Flaw::Value, document.at_key(&["nav"], problem));
            document.front.controls.retain(|&control| control != Control::Hidden);
        }
        let is_landing = path.is_some() && self.landing.is_none();
        if is_landing && parent != Id::HOME && document.front.controls.is_empty() {
            document.front.controls.push(Control::Pin);
        }
        // A chapter that is not written yet holds its place in the outline.
        if path.is_none() && kind == Kind::Page {
            document.front.controls.push(Control::Stay);
        }
        let mut node = Node::new(kind, url, title, Some(parent)).with_document(document);
        node.is_destination = path.is_some();
        // The outline's text is the label.
        node.label = None;
        let id = self.nodes.push(node);
        self.chapters.push(chapter);
        if let Some(path) = path {
            let page = if path.stem().eq_ignore_ascii_case("readme") {
                format!("{}/index", path.folder())
            } else {
                path.without_extension().into()
            };
            self.host.paths.push((format!("/{}.html", page.trim_start_matches('/')), id));
        }
        if is_landing {
            self.landing = Some(id);
            self.host.paths.push(("/".into(), id));
        }
        self.add_items(items, id, warnings)?;
        Ok(id)
    }
}
