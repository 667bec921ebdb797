//! Hugo's `ignoreFiles`: regular expressions for the files and folders that it does not read.

use std::path::Path;

use regex_lite::Regex;

use crate::config::{Generator, resolved};
use crate::content::SourcePath;
use crate::content::foreign::{self, ForeignConfig};
use crate::content::source::folders_above;
use crate::content::standing::{Reason, Withheld};
use crate::diagnostic::{Diagnostic, Result};

const KEY: &str = "ignoreFiles";

pub struct IgnoredFiles {
    patterns: Vec<Pattern>,
    why: Withheld,
}

struct Pattern {
    regex: Regex,
    /// The content folder as this pattern sees it, with a final slash.
    content: String,
}

impl IgnoredFiles {
    pub fn new(config: &ForeignConfig, content: &Path) -> Result<IgnoredFiles> {
        let absolute = format!("{}/", resolved(content).display()).replace('\\', "/");
        let from_root = foreign::prefix(content, &foreign::root_of(Generator::Hugo, &config.path));
        let mut patterns = Vec::new();
        for typed in config.value.get(KEY).texts() {
            let regex = Regex::new(typed).map_err(|fault| unreadable(typed, &fault, config))?;
            // Hugo matches absolute paths, but where a site is checked out must not decide what is published.
            let content = match &from_root {
                Some(from_root) if !typed.starts_with('^') => format!("/{from_root}"),
                _ => absolute.clone(),
            };
            // A pattern that names the content folder itself is not meant for us.
            if !regex.is_match(&content) {
                patterns.push(Pattern { regex, content });
            }
        }
        let why = Withheld { reason: Reason::Excluded(KEY), set_in: Some(config.path.clone()) };
        Ok(IgnoredFiles { patterns, why })
    }

    pub fn withholds(&self, source: &SourcePath) -> Option<Withheld> {
        let is_ignored = |path: &str| {
            self.patterns.iter().any(|Pattern { regex, content }| regex.is_match(&format!("{content}{path}")))
        };
        (is_ignored(source.as_str()) || folders_above(source.as_str()).any(is_ignored)).then(|| self.why.clone())
    }
}

fn unreadable(typed: &str, fault: &regex_lite::Error, config: &ForeignConfig) -> Diagnostic {
    let lines_before = config.text.lines().position(|line| line.to_lowercase().contains(&KEY.to_lowercase()));
    Diagnostic::new(format!("`{typed}` in `{KEY}` cannot be read, and may keep pages back: {fault}"))
        .in_file(&config.path)
        .on_line(lines_before.unwrap_or(0) + 1)
        .remedy(r"write a regular expression, such as '\.bak$', with no \p or \Q")
}
