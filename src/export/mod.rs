//! The navigation, written for other generators. The chosen navigations go in, and what comes out is
//! an [`ExportFiles`] with a generator's files, a plugin's reply, or mdBook's chapters. This file says
//! which files each generator gets, and where.

mod data;
mod docusaurus;

mod files;

pub mod mdbook;
mod menu;
mod mkdocs;
pub mod reply;

use std::path::Path;

use serde_json::{Map, Value, json};

use crate::config::Generator;
use crate::content::{Document, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::generator::GeneratorSite;
use crate::generator::rules::jekyll;
use crate::paths::{prefix, resolved};
use crate::project::{PartPlan, Plan};
use crate::stats::Summary;
use data::{for_liquid, json_file, steps};
use files::{ExportFiles, Snippet};
use menu::MenuItem;

const ADD_TO_LAYOUT: &str = "Add this line to a layout, where the navigation belongs";

pub const HUGO_LINE: &str = "{{ partialCached \"css-build-nav.html\" . }}";
pub const ZOLA_LINE: &str = "{% include \"css-build-nav.html\" %}";
pub const JEKYLL_LINE: &str = "{% include css-build-nav.html %}";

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
    let main = whole(&plan.parts[0]);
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
    let export = match site.generator {
        Generator::Hugo => for_hugo(site, plan),
        Generator::Zola => for_zola(site, plan),
        Generator::Jekyll => for_jekyll(site, &main),
        Generator::Eleventy => for_eleventy(site, &main),
        Generator::Mkdocs => mkdocs::export(site, &plan.parts[0], main, warnings)?,
        Generator::Docusaurus => docusaurus::export(site, main),
    };
    let stats = plan
        .first()
        .stats
        .as_deref()
        .filter(|_| site.generator == Generator::Jekyll);
    let mut lines = Vec::from_iter(stats.and_then(|stats| check_exposure(site, stats, warnings)));
    for snippet in export
        .snippets
        .iter()
        .filter(|snippet| plan.parts.len() > 1 && snippet.lacks("languages"))
    {
        lines.push(format!(
            "{} shows one language only. Delete it, and the next export writes a new one.",
            snippet.path.display()
        ));
    }
    lines.push(export.instructions);
    Ok(ExportFiles {
        instructions: lines.join("\n"),
        ..export
    })
}

/// The tree, with the shortcuts first.
fn whole(menu: &PartPlan) -> MenuItem<'_> {
    let mut tree = MenuItem::tree(menu);
    tree.children.splice(0..0, MenuItem::shortcuts(menu));
    tree
}

/// The first navigation is under `key`, and that of each other language under `languages`.
fn by_language(plan: &Plan, key: &str, data_of: impl Fn(MenuItem<'_>) -> Value) -> String {
    let mut file = json!({ key: data_of(whole(&plan.parts[0])) });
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

fn for_hugo(site: &GeneratorSite, plan: &Plan) -> ExportFiles {
    let layouts = site
        .root
        .join(site.setting("layoutDir").unwrap_or("layouts"));
    let partials = layouts.join(if layouts.join("_partials").is_dir() {
        "_partials"
    } else {
        "partials"
    });
    let source_of = |page: &Document| format!("/{}", site.path_of(page));
    ExportFiles {
        path: site
            .root
            .join(site.setting("dataDir").unwrap_or("data"))
            .join("css_build_nav.json"),
        text: by_language(plan, "items", |menu| json!(steps(&menu, &source_of))),
        snippets: vec![Snippet::new(
            partials.join("css-build-nav.html"),
            include_str!("snippets/hugo.html"),
        )],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {HUGO_LINE}"),
    }
}

fn for_zola(site: &GeneratorSite, plan: &Plan) -> ExportFiles {
    let source_of = |page: &Document| zola_source(site, page);
    let path = site.root.join("templates/css-build-nav.html");
    ExportFiles {
        path: site.root.join("css-build-nav.json"),
        text: by_language(plan, "items", |menu| json!(steps(&menu, &source_of))),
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
    let folder = |key: &str, default: &str| {
        site.config
            .source_folder()
            .join(site.setting(key).unwrap_or(default))
    };
    let steps = steps(menu, &|page| site.path_of(page));
    let path = folder("includes_dir", "_includes").join("css-build-nav.html");
    ExportFiles {
        path: folder("data_dir", "_data").join("css_build_nav.json"),
        text: json_file(for_liquid(steps, Generator::Jekyll)),
        snippets: vec![Snippet::new(path, include_str!("snippets/jekyll.html"))],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {JEKYLL_LINE}"),
    }
}

fn for_eleventy(site: &GeneratorSite, menu: &MenuItem<'_>) -> ExportFiles {
    let input = site.config.source_folder();
    let includes = input.join(site.setting("includes").unwrap_or("_includes"));
    let prefix = prefix(&site.content, &site.root).unwrap_or_default();
    let steps = steps(menu, &|page| format!("./{prefix}{}", page.file.source));
    ExportFiles {
        path: input
            .join(site.setting("data").unwrap_or("_data"))
            .join("cssBuildNav.json"),
        text: json_file(for_liquid(steps, Generator::Eleventy)),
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
