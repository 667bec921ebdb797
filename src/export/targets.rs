//! Which files each generator gets, and where.

use serde_json::{Map, Value, json};

use super::data::{json_file, steps};
use super::files::Export;
use super::menu::Item;
use super::snippet::Snippet;
use super::{docusaurus, exposure, liquid, mkdocs};
use crate::config::Generator;
use crate::content::Document;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::generator::GeneratorSite;
use crate::paths::prefix;
use crate::project::{Menu, Menus};

const ADD_TO_LAYOUT: &str = "Add this line to a layout, where the navigation belongs";

pub const HUGO_LINE: &str = "{{ partialCached \"css-build-nav.html\" . }}";
pub const ZOLA_LINE: &str = "{% include \"css-build-nav.html\" %}";
pub const JEKYLL_LINE: &str = "{% include css-build-nav.html %}";

/// For the generator of `site`, or as plain JSON if there is none.
pub fn export(
    menus: &Menus,
    site: Option<&GeneratorSite>,
    warnings: &mut Warnings,
) -> Result<Export> {
    let settings = &menus.first().settings;
    if menus
        .all
        .iter()
        .all(|menu| menu.project.navigation.chosen.order.len() == 1)
    {
        let problem = Diagnostic::new(
            "no page but the home page is published and listed, so the navigation would be empty",
        );
        let remedy = "check that this is the folder of your pages; `css-build plan -v` says why any is left out";
        return Err(problem.in_file(&settings.content).remedy(remedy));
    }
    let main = whole(&menus.all[0], menus);
    let Some(site) = site else {
        return Ok(Export {
            path: settings.in_root("css-build-nav.json"),
            text: by_language(menus, "tree", |mut menu| {
                menu.name_files(&settings.content);
                json!(menu)
            }),
            snippets: Vec::new(),
            instructions:
                "Each node has a title, a kind, its source path or null, and its children.".into(),
        });
    };
    let export = match site.generator {
        Generator::Hugo => for_hugo(site, menus),
        Generator::Zola => for_zola(site, menus),
        Generator::Jekyll => for_jekyll(site, &main),
        Generator::Eleventy => for_eleventy(site, &main),
        Generator::Mkdocs => mkdocs::export(site, &menus.all[0], main, warnings)?,
        Generator::Docusaurus => docusaurus::export(site, main),
    };
    let stats = menus
        .first()
        .stats
        .as_deref()
        .filter(|_| site.generator == Generator::Jekyll);
    let mut lines = Vec::from_iter(stats.and_then(|stats| exposure::check(site, stats, warnings)));
    for snippet in export
        .snippets
        .iter()
        .filter(|snippet| menus.all.len() > 1 && snippet.lacks("languages"))
    {
        lines.push(format!(
            "{} shows one language only. Delete it, and the next export writes a new one.",
            snippet.path.display()
        ));
    }
    lines.push(export.instructions);
    Ok(Export {
        instructions: lines.join("\n"),
        ..export
    })
}

/// The tree, with the shortcuts first.
fn whole<'m>(menu: &'m Menu, menus: &Menus) -> Item<'m> {
    let mut tree = Item::tree(&menu.project).without(&menus.withheld);
    tree.children.splice(0..0, Item::shortcuts(&menu.project));
    tree
}

/// The first navigation is under `key`, and that of each other language under `languages`.
fn by_language(menus: &Menus, key: &str, data_of: impl Fn(Item<'_>) -> Value) -> String {
    let mut file = json!({ key: data_of(whole(&menus.all[0], menus)) });
    let others = menus
        .all
        .iter()
        .filter_map(|menu| Some((menu.origin.language.clone()?, data_of(whole(menu, menus)))));
    let languages: Map<String, Value> = others.collect();
    if !languages.is_empty() {
        file["languages"] = languages.into();
    }
    json_file(file)
}

fn for_hugo(site: &GeneratorSite, menus: &Menus) -> Export {
    let layouts = site
        .root
        .join(site.setting("layoutDir").unwrap_or("layouts"));
    let partials = layouts.join(if layouts.join("_partials").is_dir() {
        "_partials"
    } else {
        "partials"
    });
    let source_of = |page: &Document| format!("/{}{}", site.prefix, page.file.source);
    Export {
        path: site
            .root
            .join(site.setting("dataDir").unwrap_or("data"))
            .join("css_build_nav.json"),
        text: by_language(menus, "items", |menu| json!(steps(&menu, &source_of))),
        snippets: vec![Snippet {
            path: partials.join("css-build-nav.html"),
            template: include_str!("snippets/hugo.html"),
        }],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {HUGO_LINE}"),
    }
}

fn for_zola(site: &GeneratorSite, menus: &Menus) -> Export {
    // Its own name, which has its language in it.
    let source_of = |page: &Document| {
        let name = page
            .file
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        format!(
            "@/{}",
            format!("{}/{name}", site.folder(page)).trim_start_matches('/')
        )
    };
    let path = site.root.join("templates/css-build-nav.html");
    Export {
        path: site.root.join("css-build-nav.json"),
        text: by_language(menus, "items", |menu| json!(steps(&menu, &source_of))),
        snippets: vec![Snippet {
            path,
            template: include_str!("snippets/zola.html"),
        }],
        instructions: format!(
            "Add this line to a template, where the navigation belongs:\n    {ZOLA_LINE}"
        ),
    }
}

fn for_jekyll(site: &GeneratorSite, menu: &Item<'_>) -> Export {
    let folder = |key: &str, default: &str| {
        site.config
            .source_folder()
            .join(site.setting(key).unwrap_or(default))
    };
    let steps = steps(menu, &|page| format!("{}{}", site.prefix, page.file.source));
    let path = folder("includes_dir", "_includes").join("css-build-nav.html");
    Export {
        path: folder("data_dir", "_data").join("css_build_nav.json"),
        text: json_file(liquid::data(steps, Generator::Jekyll)),
        snippets: vec![Snippet {
            path,
            template: include_str!("snippets/jekyll.html"),
        }],
        instructions: format!("{ADD_TO_LAYOUT}:\n    {JEKYLL_LINE}"),
    }
}

fn for_eleventy(site: &GeneratorSite, menu: &Item<'_>) -> Export {
    let input = site.config.source_folder();
    let includes = input.join(site.setting("includes").unwrap_or("_includes"));
    let prefix = prefix(&site.content, &site.root).unwrap_or_default();
    let steps = steps(menu, &|page| format!("./{prefix}{}", page.file.source));
    Export {
        path: input
            .join(site.setting("data").unwrap_or("_data"))
            .join("cssBuildNav.json"),
        text: json_file(liquid::data(steps, Generator::Eleventy)),
        snippets: vec![
            Snippet {
                path: includes.join("css-build-nav.njk"),
                template: include_str!("snippets/eleventy.njk"),
            },
            Snippet {
                path: includes.join("css-build-nav.liquid"),
                template: include_str!("snippets/eleventy.liquid"),
            },
        ],
        instructions: format!(
            "{ADD_TO_LAYOUT} (in a Liquid layout, with .liquid for .njk):\n    {{% include \"css-build-nav.njk\" %}}"
        ),
    }
}
