//! `init`: a small working site, or only a config where there is content or a generator already; and a copy of the theme.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::steps;
use crate::config::{CONFIG_FILE, ConfigFile, Generator, Overrides, Settings};
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::generator::{Detected, Tool, detect};
use crate::paths::{folder_of, short};
use crate::render::BUILT_IN_TEMPLATES;
use crate::text::escape;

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

/// Where other generators keep their Markdown.
const CONTENT_FOLDERS: [&str; 6] = ["content", "docs", "src", "_posts", "posts", "pages"];

/// Files that every repository has, and that do not make it a site.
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
        lines.extend(steps::lines(found, found.site_root(root)));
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
        &config_with(content.unwrap_or("content")),
    )?];
    if content.is_none() {
        for (name, text) in STARTER {
            lines.push(create_file(&root.join(name), text)?);
        }
    }
    Ok(lines)
}

/// A book gets none, since the file would take the place of our table in `book.toml`.
fn config_for(found: &Detected, repository: &Path) -> Result<Option<String>> {
    if found.tool == Tool::Mdbook {
        return Ok(None);
    }
    let root = found.site_root(repository);
    let mut config = config_with(&steps::shown(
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

/// Where a build of the site in `root` will look for templates.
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

/// Says whether the file was created or kept.
fn create_file(path: &Path, text: &str) -> Result<String> {
    let shown = short(path).display();
    std::fs::create_dir_all(folder_of(path))
        .map_err(|error| Diagnostic::io("write", folder_of(path), &error))?;
    match std::fs::File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes())) {
        Ok(()) => Ok(format!("Created {shown}")),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Ok(format!("Kept {shown}, which exists already"))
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
