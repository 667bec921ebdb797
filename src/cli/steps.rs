//! The steps that add css-build to a site which has its own generator.

use std::path::Path;

use crate::config::Generator;
use crate::export::{HUGO_LINE, JEKYLL_LINE, ZOLA_LINE};
use crate::generator::{Detected, Tool};
use crate::text::placeholders::fill;

/// `site_root` is where the stats go, and the commands are run.
pub fn lines(found: &Detected, site_root: &Path) -> Vec<String> {
    let text = match found.tool {
        Tool::Exported(Generator::Hugo) => &export("hugo", HUGO_LINE),
        Tool::Exported(Generator::Zola) => &export("zola", ZOLA_LINE),
        Tool::Exported(Generator::Jekyll) => {
            &(include_str!("init_files/steps/jekyll.txt").to_owned()
                + &export("jekyll", JEKYLL_LINE))
        }
        Tool::Exported(Generator::Mkdocs) => include_str!("init_files/steps/mkdocs.txt"),
        Tool::Exported(Generator::Eleventy) => include_str!("init_files/steps/eleventy.txt"),
        Tool::Exported(Generator::Docusaurus) => include_str!("init_files/steps/docusaurus.txt"),
        Tool::Vitepress => include_str!("init_files/steps/vitepress.txt"),
        Tool::Mdbook => include_str!("init_files/steps/mdbook.txt"),
    };
    let stats = format!("{}/", shown(&site_root.join("stats")));
    let text = fill(
        text,
        &[("config", &shown(&found.config)), ("stats", &stats)],
    );
    let place = if shown(site_root) == "." {
        String::new()
    } else {
        format!(", with the commands run in {}", shown(site_root))
    };
    let opening = format!(
        "This is a site for {}. To keep it, and take only the navigation{place}:",
        found.tool.name()
    );
    let mut lines = vec![String::new(), opening];
    let mut number = 0;
    for line in text.lines() {
        let is_step = !line.starts_with(' ');
        number += usize::from(is_step);
        lines.push(if is_step {
            format!("{number}. {line}")
        } else {
            format!("   {line}")
        });
    }
    lines
}

/// The steps for an export to `target`, whose layout needs the line `include`.
fn export(target: &str, include: &str) -> String {
    fill(
        include_str!("init_files/steps/export.txt"),
        &[("target", target), ("include", include)],
    )
}

/// The path with slashes on every system, so that it also suits a config.
pub fn shown(path: &Path) -> String {
    let names: Vec<_> = path
        .iter()
        .filter(|&name| name != ".")
        .map(|name| name.to_string_lossy())
        .collect();
    if names.is_empty() {
        ".".into()
    } else {
        names.join("/").replacen("//", "/", 1)
    }
}
