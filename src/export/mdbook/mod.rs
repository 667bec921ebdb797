//! The mdBook preprocessor. The book's own outline is the constraint graph.
//!
//! The book is edited as untyped JSON, since mdBook 0.4 and 0.5 name its list differently.

mod book;
mod outline;
mod writer;

use std::path::Path;

use serde_json::Value;

pub use book::Book;

use crate::config::{CONFIG_FILE, ConfigFile, Overrides, SeeAll, Settings};
use crate::content::publishing::Policy;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::project::{Project, ReadSite};
use crate::site::{Id, Kind, Node, PerId, Site};
use crate::url::Url;
use outline::Outline;
use writer::Writer;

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
    let Planned { project, chapters, landing } = choose(book[list].take(), settings, warnings)?;
    let mut writer =
        Writer { project: &project, labels: project.navigation.chosen.labels(&project.site), chapters, landing };
    book[list] = writer.items(Id::HOME, &[], &[]).into();
    Ok((project, book))
}

/// Chooses the tree as [`preprocess`] would, without mdBook.
pub fn plan(book: &Book, overrides: &Overrides, warnings: &mut Warnings) -> Result<Project> {
    let settings = settings_of(book, overrides, warnings)?;
    Ok(choose(book.items(warnings)?, settings, warnings)?.project)
}

pub fn settings_of(book: &Book, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
    settings(&book.context(), overrides, warnings)
}

/// The book's graph and URLs, with no tree chosen.
pub fn read_site(book: &Book, settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    let Outline { nodes, host, .. } = outline_of(book.items(warnings)?, settings, warnings)?;
    Ok(ReadSite { site: Site::from_outline(nodes, settings, warnings)?, host: Some(host), lock: None })
}

struct Planned {
    project: Project,
    /// Each node's chapter; null for a part or a tag.
    chapters: PerId<Value>,
    landing: Option<Id>,
}

fn outline_of(items: Value, settings: &Settings, warnings: &mut Warnings) -> Result<Outline> {
    let mut outline = Outline { source_folder: settings.content.clone(), ..Outline::default() };
    outline.nodes.push(Node::new(Kind::Section, Url::root(), settings.language.words.text("home").into(), None));
    outline.chapters.push(Value::Null);
    outline.add_items(items, Id::HOME, warnings)?;
    outline.warn_of_private_chapters(&Policy::new(settings)?, warnings);
    Ok(outline)
}

fn choose(items: Value, settings: Settings, warnings: &mut Warnings) -> Result<Planned> {
    let Outline { nodes, mut chapters, host, landing, .. } = outline_of(items, &settings, warnings)?;
    let site = Site::from_outline(nodes, &settings, warnings)?;
    let project = Project::of_site(site, host, settings, warnings)?;
    while chapters.ids().count() < project.site.nodes.ids().count() {
        chapters.push(Value::Null);
    }
    Ok(Planned { project, chapters, landing })
}

/// The config is `css-build.toml` beside `book.toml`, else our table in `book.toml`.
fn settings(context: &Value, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let config = overrides.config.clone().or_else(|| Some(root.join(CONFIG_FILE)).filter(|path| path.is_file()));
    let mut file = match config {
        Some(path) => ConfigFile::read(&path, warnings)?,
        None => {
            let mut table = context["config"]["preprocessor"]["css-build"].as_object().cloned().unwrap_or_default();
            table.retain(|key, _| !HOST_KEYS.contains(&key.as_str()));
            ConfigFile::from_json(table.into()).map_err(|problem| problem.in_file(root.join("book.toml")))?
        }
    };
    file.language = file.language.or(context["config"]["book"]["language"].as_str().map(str::to_owned));
    let site_url = context["config"]["output"]["html"]["site-url"].as_str().and_then(|typed| typed.parse().ok());
    let overrides = Overrides {
        content: Some(root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"))),
        base_url: overrides.base_url.clone().or(site_url.filter(|_| file.base_url.is_none())),
        ..overrides.clone()
    };
    // Ranges of titles, or the newest chapters first, would scramble a book's order.
    Ok(Settings { group_above: 0, latest: Some(0), see_all: SeeAll::Off, ..Settings::resolve(root, file, &overrides) })
}
