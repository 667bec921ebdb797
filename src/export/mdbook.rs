//! The mdBook preprocessor. The book's own outline is the constraint graph.
//!
//! The book is edited as untyped JSON, since mdBook 0.4 and 0.5 name its list differently.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::config::{CONFIG_FILE, ConfigFile, Overrides, SeeAll, Settings};
use crate::content::front_matter::Control;
use crate::content::{Document, File, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::project::Project;
use crate::site::{Id, Kind, Node, PerId, Site};
use crate::stats::HostUrls;
use crate::text::{decode, slug};
use crate::url::Url;

/// The keys of our table in `book.toml` that are mdBook's own.
const HOST_KEYS: [&str; 6] = ["command", "renderers", "renderer", "before", "after", "optional"];

/// Takes mdBook's `[context, book]`, and returns the book in the chosen order.
pub fn preprocess(input: &[u8], overrides: &Overrides, warnings: &mut Warnings) -> Result<(Project, Value)> {
    let not_mdbook = |reason: String| {
        Diagnostic::new(format!("the input is not what mdBook sends: {reason}"))
            .remedy("add [preprocessor.css-build] with command = \"css-build mdbook\" to book.toml, and run mdbook")
    };
    let (context, mut book): (Value, Value) =
        serde_json::from_slice(input).map_err(|error| not_mdbook(error.to_string()))?;
    let settings = settings(&context, overrides, warnings)?;
    let list = ["items", "sections"]
        .into_iter()
        .find(|&key| book[key].is_array())
        .ok_or_else(|| not_mdbook("the book has no chapters".into()))?;
    let mut outline = Outline { source_folder: settings.content.clone(), ..Outline::default() };
    outline.nodes.push(Node::new(Kind::Section, Url::root(), "Home".into(), None));
    outline.chapters.push(Value::Null);
    outline.add_items(book[list].take(), Id::HOME, warnings)?;
    let Outline { nodes, mut chapters, host, landing, .. } = outline;
    let site = Site::from_outline(nodes, &settings, warnings)?;
    let project = Project::of_site(site, Some(&host), settings, warnings)?;
    while chapters.ids().count() < project.site.nodes.ids().count() {
        chapters.push(Value::Null);
    }
    let mut writer =
        Writer { project: &project, labels: project.navigation.chosen.labels(&project.site), chapters, landing };
    book[list] = writer.items(Id::HOME, &[], &[]).into();
    Ok((project, book))
}

/// The config is `css-build.toml` beside `book.toml`, else our table in `book.toml`.
fn settings(context: &Value, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let config = overrides.config.clone().or_else(|| Some(root.join(CONFIG_FILE)).filter(|path| path.is_file()));
    let file = match config {
        Some(path) => ConfigFile::read(&path, warnings)?,
        None => {
            let mut table = context["config"]["preprocessor"]["css-build"].as_object().cloned().unwrap_or_default();
            table.retain(|key, _| !HOST_KEYS.contains(&key.as_str()));
            ConfigFile::from_json(table.into()).map_err(|problem| problem.in_file(root.join("book.toml")))?
        }
    };
    let site_url = context["config"]["output"]["html"]["site-url"].as_str().and_then(|typed| typed.parse().ok());
    let overrides = Overrides {
        content: Some(root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"))),
        base_url: overrides.base_url.clone().or(site_url.filter(|_| file.base_url.is_none())),
        ..overrides.clone()
    };
    // Ranges of titles would scramble a book's order.
    Ok(Settings { group_above: 0, see_all: SeeAll::Off, ..Settings::resolve(root, file, &overrides) })
}

#[derive(Default)]
struct Outline {
    source_folder: PathBuf,
    nodes: PerId<Node>,
    /// Each node's chapter as mdBook sent it; null for a part.
    chapters: PerId<Value>,
    host: HostUrls,
    /// The first chapter, which mdBook also publishes as the book's front page.
    landing: Option<Id>,
}

impl Outline {
    fn add_items(&mut self, items: Value, parent: Id, warnings: &mut Warnings) -> Result<()> {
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

struct Writer<'p> {
    project: &'p Project,
    labels: PerId<String>,
    chapters: PerId<Value>,
    landing: Option<Id>,
}

impl Writer<'_> {
    /// mdBook takes a chapter's depth from its number, so all are numbered anew. A part or a tag
    /// becomes a chapter with no page.
    fn items(&mut self, parent: Id, number: &[usize], names: &[String]) -> Vec<Value> {
        let mut children = self.project.navigation.chosen.children[parent].clone();
        let is_unnumbered = |id: Id| self.chapters[id].is_object() && self.chapters[id]["number"].is_null();
        let last_numbered = children
            .iter()
            .filter(|&&id| !is_unnumbered(id) && self.project.site[id].kind != Kind::Tag)
            .map(|&id| self.project.site[id].rank)
            .max();
        let is_suffix =
            |id: Id| is_unnumbered(id) && last_numbered.is_some_and(|rank| rank < self.project.site[id].rank);
        children.sort_by_key(|&id| (Some(id) != self.landing, is_suffix(id)));
        let mut count = 0;
        let item = |id: Id| {
            let mut chapter = match self.chapters[id].take() {
                Value::Null => json!({ "content": "", "number": [], "path": null, "source_path": null }),
                chapter => chapter,
            };
            chapter["name"] = self.labels[id].as_str().into();
            let mut number = number.to_vec();
            if chapter["number"].is_array() || parent != Id::HOME {
                count += 1;
                number.push(count);
                chapter["number"] = json!(number);
            }
            chapter["parent_names"] = json!(names);
            chapter["sub_items"] = self.items(id, &number, &[names, &[self.labels[id].clone()]].concat()).into();
            json!({ "Chapter": chapter })
        };
        children.into_iter().map(item).collect()
    }
}
