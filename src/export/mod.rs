//! The navigation, written for other generators. The chosen navigations go in, and what comes out is
//! an [`ExportFiles`] with a generator's files, a plugin's reply, or mdBook's chapters. This file says
//! which files each generator gets, and where.

pub mod mdbook;
mod menu;
mod mkdocs;
pub mod reply;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};
use xxhash_rust::xxh3::xxh3_64;

use crate::config::Generator;
use crate::content::{Document, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::generator::GeneratorSite;
use crate::generator::rules::jekyll;
use crate::generator::rules::urls::docusaurus_id;
use crate::migration;
use crate::output::single::Pending;
use crate::paths::{is_within, prefix, resolved};
use crate::project::{PartPlan, Plan};
use crate::stats::Summary;
use crate::text::decode::decoded;
use menu::{MenuItem, for_liquid, json_file, notice, steps};

const ADD_TO_LAYOUT: &str = "Add this line to a layout, where the navigation belongs";

pub const HUGO_LINE: &str = "{{ partialCached \"css-build-nav.html\" . }}";
pub const ZOLA_LINE: &str = "{% include \"css-build-nav.html\" %}";
pub const JEKYLL_LINE: &str = "{% include css-build-nav.html %}";

pub struct ExportFiles {
    /// Where the generator looks for the navigation, and its text.
    pub path: PathBuf,
    pub text: String,
    snippets: Vec<Snippet>,
    /// What the user has to add.
    pub instructions: String,
}

impl ExportFiles {
    /// Writes the navigation, the snippets that are wanted, and `lock`, and returns the paths of all but that.
    /// Only `named`, the path that the user gave for the navigation, may lie outside the site's `roots`.
    pub fn write<'e>(
        &'e self,
        named: Option<&'e Path>,
        roots: &[&Path],
        lock: Option<Pending>,
    ) -> Result<Vec<&'e Path>> {
        let is_inside = |path: &Path| roots.iter().any(|root| is_within(path, root));
        let mut snippets = Vec::from_iter(&self.snippets);
        snippets.retain(|snippet| {
            snippet.is_to_write() && (named.is_none() || is_inside(&snippet.path))
        });
        let path = named.unwrap_or(&self.path);
        let paths: Vec<&Path> = std::iter::once(path)
            .chain(snippets.iter().map(|snippet| &*snippet.path))
            .collect();
        if let Some(stray) = paths
            .iter()
            .find(|path| named.is_none() && !is_inside(path))
        {
            let problem = "the generator's config, or a symbolic link, puts this file outside the site root, so nothing was written";
            return Err(Diagnostic::new(problem)
                .in_file(stray)
                .remedy("if that is meant, name the navigation's file with -o"));
        }
        let mut files = vec![Pending::ours(path, &self.text)?];
        for snippet in snippets {
            let pending = Pending::new(&snippet.path, &snippet.text);
            files.push(pending.map_err(|error| Diagnostic::io("write", &snippet.path, &error))?);
        }
        files
            .into_iter()
            .chain(lock)
            .try_for_each(Pending::commit)?;
        Ok(paths)
    }
}

/// This ends each snippet, and opens the steps that lead to the page being shown.
const OPEN_CURRENT: &str = include_str!("snippets/open-current.html");

/// A template that shows an export. It is the user's to restyle.
struct Snippet {
    path: PathBuf,
    text: String,
}

impl Snippet {
    fn new(path: PathBuf, template: &str) -> Snippet {
        Snippet {
            path,
            text: format!("{template}{OPEN_CURRENT}"),
        }
    }

    /// Whether the user's own version stays, and does not have `word`.
    fn lacks(&self, word: &str) -> bool {
        !self.is_to_write()
            && std::fs::read(&self.path).is_ok_and(|bytes| !decoded(bytes).contains(word))
    }

    /// Whether the snippet is missing, or is still just as an earlier release wrote it.
    fn is_to_write(&self) -> bool {
        let is_superseded = |bytes: Vec<u8>| {
            migration::SUPERSEDED_SNIPPETS.contains(&xxh3_64(decoded(bytes).as_bytes()))
        };
        self.path.symlink_metadata().is_err()
            || (!self.path.is_symlink() && std::fs::read(&self.path).is_ok_and(is_superseded))
    }
}

/// Makes the export for the generator of `site`, or plain JSON if there is none.
pub fn export(
    plan: &Plan,
    site: Option<&GeneratorSite>,
    warnings: &mut Warnings,
) -> Result<ExportFiles> {
    let settings = &plan.first().settings;
    if plan
        .parts
        .iter()
        .all(|menu| menu.navigation.chosen.order.len() == 1)
    {
        let problem = Diagnostic::new(
            "no page but the home page is published and listed, so the navigation would be empty",
        );
        let remedy = "check that this is the folder of your pages; `css-build plan -v` says why any is left out";
        return Err(problem.in_file(&settings.content).remedy(remedy));
    }
    let main = whole(plan.first());
    let Some(site) = site else {
        return Ok(ExportFiles {
            path: settings.in_root("css-build-nav.json"),
            text: by_language(plan, "tree", |mut menu| {
                menu.name_files(&settings.content);
                json!(menu)
            }),
            snippets: Vec::new(),
            instructions:
                "Each node has a title, a kind, its source path or null, and its children.".into(),
        });
    };
    let mut export = match site.generator {
        Generator::Hugo => for_hugo(site, plan),
        Generator::Zola => for_zola(site, plan),
        Generator::Jekyll => for_jekyll(site, &main),
        Generator::Eleventy => for_eleventy(site, &main),
        Generator::Mkdocs => mkdocs::export(site, plan.first(), main, warnings)?,
        Generator::Docusaurus => for_docusaurus(site, main),
    };
    let mut lines = Vec::new();
    if let (Generator::Jekyll, Some(stats)) = (site.generator, &plan.first().stats) {
        lines.extend(check_exposure(site, stats, warnings));
    }
    for snippet in &export.snippets {
        if plan.parts.len() > 1 && snippet.lacks("languages") {
            lines.push(format!(
                "{} shows one language only. Delete it, and the next export writes a new one.",
                snippet.path.display()
            ));
        }
    }
    lines.push(export.instructions);
    export.instructions = lines.join("\n");
    Ok(export)
}

/// The tree, with the shortcuts first.
fn whole(menu: &PartPlan) -> MenuItem<'_> {
    let mut tree = MenuItem::tree(menu);
    tree.children.splice(0..0, MenuItem::shortcuts(menu));
    tree
}

/// The first navigation is under `key`, and that of each other language under `languages`.
fn by_language(plan: &Plan, key: &str, data_of: impl Fn(MenuItem<'_>) -> Value) -> String {
    let mut file = json!({ key: data_of(whole(plan.first())) });
    let others = plan
        .parts
        .iter()
        .filter_map(|menu| Some((menu.origin.language.clone()?, data_of(whole(menu)))));
    let languages: Map<String, Value> = others.collect();
    if !languages.is_empty() {
        file["languages"] = languages.into();
    }
    json_file(file)
}

fn flat_by_language(plan: &Plan, source_of: &dyn Fn(&Document) -> String) -> String {
    by_language(plan, "items", |menu| json!(steps(&menu, source_of)))
}

fn for_hugo(site: &GeneratorSite, plan: &Plan) -> ExportFiles {
    let layouts = site.root.join(site.config.text_or("layoutDir", "layouts"));
    let partials = layouts.join(if layouts.join("_partials").is_dir() {
        "_partials"
    } else {
        "partials"
    });

    ExportFiles {
        path: site
            .root
            .join(site.config.text_or("dataDir", "data"))
            .join("css_build_nav.json"),
        text: flat_by_language(plan, &|page| format!("/{}", site.path_of(page))),
        snippets: vec![Snippet::new(
            partials.join("css-build-nav.html"),
            include_str!("snippets/hugo.html"),
        )],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {HUGO_LINE}"),
    }
}

fn for_zola(site: &GeneratorSite, plan: &Plan) -> ExportFiles {
    let path = site.root.join("templates/css-build-nav.html");
    ExportFiles {
        path: site.root.join("css-build-nav.json"),
        text: flat_by_language(plan, &|page| zola_source(site, page)),
        snippets: vec![Snippet::new(path, include_str!("snippets/zola.html"))],
        instructions: format!(
            "Add this line to a template, where the navigation belongs:\n    {ZOLA_LINE}"
        ),
    }
}

/// Zola knows a page by its file's own name, which has its language in it.
fn zola_source(site: &GeneratorSite, page: &Document) -> String {
    let name = page.file.path.file_name().unwrap_or_default().display();
    let path = format!("{}/{name}", site.folder(page));
    format!("@/{}", path.trim_start_matches('/'))
}

fn for_jekyll(site: &GeneratorSite, menu: &MenuItem<'_>) -> ExportFiles {
    let folder = site.config.source_folder();
    let steps = steps(menu, &|page| site.path_of(page));
    let path = folder
        .join(site.config.text_or("includes_dir", "_includes"))
        .join("css-build-nav.html");
    ExportFiles {
        path: folder
            .join(site.config.text_or("data_dir", "_data"))
            .join("css_build_nav.json"),
        text: for_liquid(steps, site.generator),
        snippets: vec![Snippet::new(path, include_str!("snippets/jekyll.html"))],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {JEKYLL_LINE}"),
    }
}

fn for_eleventy(site: &GeneratorSite, menu: &MenuItem<'_>) -> ExportFiles {
    let input = site.config.source_folder();
    let includes = input.join(site.config.text_or("includes", "_includes"));
    let prefix = prefix(&site.content, &site.root).unwrap_or_default();
    let steps = steps(menu, &|page| format!("./{prefix}{}", page.file.source));
    ExportFiles {
        path: input
            .join(site.config.text_or("data", "_data"))
            .join("cssBuildNav.json"),
        text: for_liquid(steps, site.generator),
        snippets: vec![
            Snippet::new(
                includes.join("css-build-nav.njk"),
                include_str!("snippets/eleventy.njk"),
            ),
            Snippet::new(
                includes.join("css-build-nav.liquid"),
                include_str!("snippets/eleventy.liquid"),
            ),
        ],
        instructions: format!(
            "{ADD_TO_LAYOUT} (in a Liquid layout, with .liquid for .njk):\n    {{% include \"css-build-nav.njk\" %}}"
        ),
    }
}

const SIDEBARS_FILE: &str = "css-build-sidebars.cjs";

fn for_docusaurus(site: &GeneratorSite, mut menu: MenuItem<'_>) -> ExportFiles {
    // The navbar links to the sidebar's first page, which must not be a shortcut.
    if menu.document.is_none() && menu.children.len() > 1 && menu.children[0].is_shortcuts {
        menu.children.swap(0, 1);
    }
    let mut uses = FxHashMap::default();
    let mut items = Vec::from_iter(
        menu.document
            .map(|page| json!({ "type": "doc", "id": docusaurus_id(site, page) })),
    );
    for item in &menu.children {
        items.extend(sidebar_item(site, item, "doc", &mut uses));
    }
    // The navbar links to this sidebar.
    let sidebar = site.config.text_or("sidebarId", "docs");
    ExportFiles {
        path: site.root.join(SIDEBARS_FILE),
        text: format!(
            "// {}\nmodule.exports = {:#};\n",
            notice(),
            json!({ sidebar: items })
        ),
        snippets: Vec::new(),
        instructions: format!(
            "This takes the place of your sidebars file. To keep that, use the plugin instead; `css-build init` has the steps.\n\
             Set this in the `docs` options of docusaurus.config.js; the sidebar's id is `{sidebar}`:\n    sidebarPath: './{SIDEBARS_FILE}',"
        ),
    }
}

/// A page of the type `ref` is left out of previous and next.
/// `uses` counts each label, since a repeated one needs a key of its own.
fn sidebar_item(
    site: &GeneratorSite,
    item: &MenuItem<'_>,
    page_type: &str,
    uses: &mut FxHashMap<String, usize>,
) -> Option<Value> {
    let type_below = if item.is_shortcuts { "ref" } else { "doc" };
    let children: Vec<Value> = item
        .children
        .iter()
        .filter_map(|child| sidebar_item(site, child, type_below, uses))
        .collect();
    let own = item
        .document
        .map(|document| json!({ "type": page_type, "id": docusaurus_id(site, document) }));
    let mut value = match children.is_empty() {
        true => own.or(item.url.map(|url| json!({ "type": "link", "href": url })))?,
        false => {
            json!({ "type": "category", "link": own, "items": children, "collapsed": item.is_shortcuts.then_some(false) })
        }
    };
    value.as_object_mut()?.retain(|_, field| !field.is_null());
    value["label"] = item.title.as_str().into();
    let uses = uses.entry(item.title.clone()).or_default();
    *uses += 1;
    if *uses > 1 {
        value["key"] = format!("{}-{uses}", item.title).into();
    }
    Some(value)
}

const EXCLUDE_IT: &str = "list it under `exclude` in Jekyll's config";

/// Jekyll copies every file of its source folder into the site, and so may publish the stats.
/// This warns of a file with a row for each visit, which may say who the visitors were. Returns a note on any other.
fn check_exposure(
    site: &GeneratorSite,
    stats: &Summary,
    warnings: &mut Warnings,
) -> Option<String> {
    let folder = resolved(&site.config.source_folder());

    let mut note = None;
    for source in &stats.sources {
        let path = resolved(Path::new(&source.name));
        let is_copied = path.ancestors().any(Path::is_file)
            && path
                .strip_prefix(&folder)
                .is_ok_and(|below| jekyll::copies(site, &SourcePath::new(below)));
        if !is_copied {
            continue;
        }
        if source.description.count_column.is_some() {
            note.get_or_insert(format!(
                "Jekyll will publish {}. To keep it private, {EXCLUDE_IT}.",
                source.name
            ));
        } else {
            let problem =
                Diagnostic::new("Jekyll will publish this file, which has a row for each visit");
            warnings.add(
                Flaw::Stats,
                problem.in_file(&source.name).remedy(EXCLUDE_IT),
            );
        }
    }
    note
}
