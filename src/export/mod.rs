//! The navigation for other generators.

mod hosts;
pub mod mdbook;
mod menu;

use std::path::{Path, PathBuf};

pub use hosts::Host;

use crate::diagnostic::{Result, Warnings};
use crate::output::single::Pending;
use crate::project::Project;
use crate::text::GENERATED_MARK;
use menu::Item;

/// Ends each snippet, and opens the steps that lead to the page being shown.
const OPEN_CURRENT: &str = include_str!("snippets/open-current.html");

/// What an export consists of.
pub struct Export {
    /// Where the host looks for the navigation, and its text.
    pub path: PathBuf,
    pub text: String,
    /// Templates that show it. They are the user's to restyle, so they are written only once.
    snippets: Vec<(PathBuf, &'static str)>,
    /// What the user has to add.
    pub instructions: String,
}

impl Export {
    /// For the project's generator, or as plain JSON if it has none.
    pub fn of(project: &Project, warnings: &mut Warnings) -> Export {
        let menu = Item::tree(project);
        match project.settings.generator {
            Some(generator) => Host::find(generator, &project.settings).export(&menu, warnings),
            None => Export {
                path: project.settings.in_root("css-build-nav.json"),
                text: json_file("tree", &menu),
                snippets: Vec::new(),
                instructions: "Each node has a title, a kind, its source path or null, and its children.".into(),
            },
        }
    }

    /// Writes the navigation to `path`, the snippets that are missing, and `lock`. Returns the snippets' paths.
    pub fn write(&self, path: &Path, lock: Option<Pending>) -> Result<Vec<&Path>> {
        let missing: Vec<&(PathBuf, &str)> =
            self.snippets.iter().filter(|(path, _)| path.symlink_metadata().is_err()).collect();
        let mut files = vec![Pending::ours(path, &self.text)?];
        for (path, text) in &missing {
            files.push(Pending::ours(path, &format!("{text}{OPEN_CURRENT}"))?);
        }
        files.into_iter().chain(lock).try_for_each(Pending::commit)?;
        Ok(missing.into_iter().map(|(path, _)| path.as_path()).collect())
    }
}

fn notice() -> String {
    format!("{GENERATED_MARK}. Do not edit; run `css-build export` again.")
}

fn json_file(key: &str, value: &impl serde::Serialize) -> String {
    format!("{:#}\n", serde_json::json!({ "notice": notice(), "version": 1, key: value }))
}
