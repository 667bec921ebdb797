//! `init`: a small working site, or only a config where there is content already.

use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::config::{CONFIG_FILE, folder_of};
use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Result};
use crate::text::escape;

const CONFIG: &str = include_str!("init_files/config.toml");

const STARTER: [(&str, &str); 5] = [
    ("content/_index.md", include_str!("init_files/home.md")),
    ("content/about.md", include_str!("init_files/about.md")),
    ("content/guides/write.md", include_str!("init_files/write.md")),
    ("content/guides/add-stats.md", include_str!("init_files/add-stats.md")),
    (".gitignore", "/public/\n/css-build-report.html\n"),
];

/// Where other generators keep their Markdown.
const CONTENT_FOLDERS: [&str; 6] = ["content", "docs", "src", "_posts", "posts", "pages"];

/// Files that every repository has, and that do not make it a site.
const REPOSITORY_FILES: [&str; 6] = ["readme", "license", "changelog", "contributing", "code_of_conduct", "security"];

/// Creates what is missing, and returns the lines to print.
pub fn create(root: &Path) -> Result<Vec<String>> {
    let content = CONTENT_FOLDERS.into_iter().chain(["."]).find(|folder| has_pages(&root.join(folder)));
    let config = match content.filter(|&folder| folder != "content") {
        Some(folder) => CONFIG.replace("# content = \"content\"", &format!("content = {}", escape::quoted(folder))),
        None => CONFIG.to_owned(),
    };
    let mut lines = Vec::new();
    for (name, text) in
        [(CONFIG_FILE, config.as_str())].into_iter().chain(STARTER.into_iter().filter(|_| content.is_none()))
    {
        let path = root.join(name);
        let shown = path.strip_prefix(".").unwrap_or(&path).display();
        std::fs::create_dir_all(folder_of(&path)).map_err(|error| Diagnostic::io("write", folder_of(&path), &error))?;
        match std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => lines.push(format!("Created {shown}")),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                lines.push(format!("Kept {shown}, which exists already"))
            }
            Err(error) => return Err(Diagnostic::io("write", &path, &error)),
        }
    }
    let place = if root == Path::new(".") { String::new() } else { format!(" in {}", root.display()) };
    lines.push(format!("Next{place}: `css-build serve` previews the site, and `css-build` builds it."));
    Ok(lines)
}

fn has_pages(folder: &Path) -> bool {
    let is_page = |source: SourcePath| {
        source.is_page()
            && !(source.folder().is_empty() && REPOSITORY_FILES.contains(&source.stem().to_lowercase().as_str()))
    };
    let walk = ignore::WalkBuilder::new(folder).filter_entry(|entry| !crate::content::is_litter(entry.path())).build();
    walk.flatten().any(|entry| is_page(SourcePath::new(entry.path().strip_prefix(folder).unwrap_or(entry.path()))))
}
