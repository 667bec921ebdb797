//! `init`: a small working site, or only a config where there is content or a generator already; and a copy of the theme.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::config::{CONFIG_FILE, ConfigFile, Generator, Overrides, Settings};
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::export::{HUGO_LINE, JEKYLL_LINE, ZOLA_LINE};
use crate::generator::{Detected, Tool, detect};
use crate::paths::{folder_of, short};
use crate::render::BUILT_IN_TEMPLATES;
use crate::text::escape;
use crate::text::placeholders::fill;

const CONFIG: &str = include_str!("init_files/config.toml");

const STARTER: [(&str, &str); 5] = [
    ("content/_index.md", include_str!("init_files/home.md")),
    ("content/about.md", include_str!("init_files/about.md")),
    (
        "content/guides/write.md",
        include_str!("init_files/write.md"),
    ),
    (
        "content/guides/add-stats.md",
        include_str!("init_files/add-stats.md"),
    ),
    (".gitignore", "/public/\n/css-build-report.html\n"),
];

/// Other generators keep their Markdown in these folders.
const CONTENT_FOLDERS: [&str; 6] = ["content", "docs", "src", "_posts", "posts", "pages"];

/// Every repository has these files, so they do not make it a site.
const REPOSITORY_FILES: [&str; 6] = [
    "readme",
    "license",
    "changelog",
    "contributing",
    "code_of_conduct",
    "security",
];

/// Creates what is missing, and returns the lines to print.
pub fn create(root: &Path, with_theme: bool, warnings: &mut Warnings) -> Result<Vec<String>> {
    let templates = with_theme
        .then(|| templates_folder(root, warnings))
        .transpose()?;
    let found = detect(root);
    let mut lines = match &found {
        Some(found) => Vec::from_iter(config_for(found, root)?),
        None => own_site(root)?,
    };
    if let Some(folder) = templates {
        for (name, text) in BUILT_IN_TEMPLATES {
            lines.push(create_file(&folder.join(name), text)?);
        }
        lines.push("Delete the templates that you do not change, and those will follow css-build's updates.".into());
    }
    if let Some(found) = &found {
        lines.extend(steps(found, found.site_root(root)));
        return Ok(lines);
    }
    let place = if root == Path::new(".") {
        String::new()
    } else {
        format!(" in {}", root.display())
    };
    lines.push(format!(
        "Next{place}: `css-build serve` previews the site, and `css-build` builds it."
    ));
    Ok(lines)
}

fn own_site(root: &Path) -> Result<Vec<String>> {
    let content = CONTENT_FOLDERS
        .into_iter()
        .chain(["."])
        .find(|folder| has_pages(&root.join(folder)));
    let mut lines = vec![create_file(
        &root.join(CONFIG_FILE),
        &config_with(content.unwrap_or("content"))
            .replace("# lists = \"tree\"", "lists = \"whole\"")
            .replace("# search = false", "search = true"),
    )?];
    if content.is_none() {
        for (name, text) in STARTER {
            lines.push(create_file(&root.join(name), text)?);
        }
    }
    Ok(lines)
}

/// Creates the config of a generator's site. A book gets none, since the file would take the place
/// of our table in `book.toml`.
fn config_for(found: &Detected, repository: &Path) -> Result<Option<String>> {
    if found.tool == Tool::Mdbook {
        return Ok(None);
    }
    let root = found.site_root(repository);
    let mut config = config_with(&shown(
        found.content.strip_prefix(root).unwrap_or(&found.content),
    ));
    // The JavaScript generators' plugins know more of a site than `plan` could find out.
    if let Tool::Exported(
        generator @ (Generator::Hugo | Generator::Zola | Generator::Jekyll | Generator::Mkdocs),
    ) = found.tool
    {
        config = config.replace(
            "# generator = \"hugo\"",
            &format!("generator = \"{}\"", generator.key()),
        );
    }
    create_file(&root.join(CONFIG_FILE), &config).map(Some)
}

fn config_with(content: &str) -> String {
    match content {
        "content" => CONFIG.to_owned(),
        _ => CONFIG.replace(
            "# content = \"content\"",
            &format!("content = {}", escape::quoted(content)),
        ),
    }
}

/// Returns the folder in which a build of the site in `root` will look for templates.
fn templates_folder(root: &Path, warnings: &mut Warnings) -> Result<PathBuf> {
    let config = root.join(CONFIG_FILE);
    let file = if config.exists() {
        ConfigFile::read(&config, warnings)?
    } else {
        ConfigFile::default()
    };
    Settings::with_generators(root, file, &Overrides::default())
        .templates
        .ok_or_else(|| {
            Diagnostic::new("the folder `templates` is Zola's, so the theme needs another").remedy(
                format!(
                    "put templates = \"theme\" in {CONFIG_FILE}, which `css-build init` creates"
                ),
            )
        })
}

/// Returns a line that says whether the file was created or kept.
fn create_file(path: &Path, text: &str) -> Result<String> {
    let name = short(path).display();
    std::fs::create_dir_all(folder_of(path))
        .map_err(|error| Diagnostic::io("write", folder_of(path), &error))?;
    match std::fs::File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => Ok(format!("Created {name}")),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Ok(format!("Kept {name}, which exists already"))
        }
        Err(error) => Err(Diagnostic::io("write", path, &error)),
    }
}

fn has_pages(folder: &Path) -> bool {
    let walk = ignore::WalkBuilder::new(folder)
        .filter_entry(|entry| !crate::content::is_litter(entry.path()))
        .build();
    walk.flatten().any(|entry| {
        let source = SourcePath::new(entry.path());
        let is_repository_file =
            entry.depth() == 1 && REPOSITORY_FILES.contains(&source.stem().to_lowercase().as_str());
        source.is_page() && !is_repository_file
    })
}

/// Returns the steps that add css-build to a site which has its own generator. The stats go into
/// `site_root`, and the commands are run there.
fn steps(found: &Detected, site_root: &Path) -> Vec<String> {
    let text = match found.tool {
        Tool::Exported(Generator::Hugo) => &export_steps("hugo", HUGO_LINE),
        Tool::Exported(Generator::Zola) => &export_steps("zola", ZOLA_LINE),
        Tool::Exported(Generator::Jekyll) => {
            &(include_str!("init_files/steps/jekyll.txt").to_owned()
                + &export_steps("jekyll", JEKYLL_LINE))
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
        if line.starts_with(' ') {
            lines.push(format!("   {line}"));
        } else {
            number += 1;
            lines.push(format!("{number}. {line}"));
        }
    }
    lines
}

/// Returns the steps for an export to `target`, whose layout needs the line `include`.
fn export_steps(target: &str, include: &str) -> String {
    fill(
        include_str!("init_files/steps/export.txt"),
        &[("target", target), ("include", include)],
    )
}

/// Returns the path with slashes on every system, so that it also suits a config.
fn shown(path: &Path) -> String {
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
