//! Hugo's `ignoreFiles`: regular expressions for the files and folders that it does not read.

use std::path::Path;

use regex::Regex;

use crate::config::Generator;
use crate::content::SourcePath;
use crate::content::foreign::{self, ForeignConfig};
use crate::content::source::folders_above;
use crate::content::standing::{Reason, Withheld};
use crate::diagnostic::{Diagnostic, Result};
use crate::paths::resolved;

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
            let regex =
                Regex::new(&from_go(typed)).map_err(|fault| unreadable(typed, &fault, config))?;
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
        let why = Withheld {
            reason: Reason::Excluded(KEY),
            set_in: Some(config.path.clone()),
        };
        Ok(IgnoredFiles { patterns, why })
    }

    pub fn withholds(&self, source: &SourcePath) -> Option<Withheld> {
        let is_ignored = |path: &str| {
            self.patterns
                .iter()
                .any(|Pattern { regex, content }| regex.is_match(&format!("{content}{path}")))
        };
        (is_ignored(source.as_str()) || folders_above(source.as_str()).any(is_ignored))
            .then(|| self.why.clone())
    }
}

/// In Go, `\Q…\E` quotes, and classes such as `\w` hold only ASCII.
fn from_go(pattern: &str) -> String {
    let mut out = String::new();
    let mut rest = pattern;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        out.push_str(plain);
        let (letter, after) = escaped.split_at(escaped.ceil_char_boundary(1));
        rest = after;
        match letter {
            "Q" => {
                let (quoted, after) = rest.split_once(r"\E").unwrap_or((rest, ""));
                out.push_str(&regex::escape(quoted));
                rest = after;
            }
            "d" => out.push_str("[[:digit:]]"),
            "D" => out.push_str("[[:^digit:]]"),
            "s" => out.push_str("[[:space:]]"),
            "S" => out.push_str("[[:^space:]]"),
            "w" => out.push_str("[[:word:]]"),
            "W" => out.push_str("[[:^word:]]"),
            "b" | "B" => out.extend([r"(?-u:\", letter, ")"]),
            _ => out.extend([r"\", letter]),
        }
    }
    out + rest
}

fn unreadable(typed: &str, fault: &regex::Error, config: &ForeignConfig) -> Diagnostic {
    // The lines before the last draw the pattern as we rewrote it.
    let fault = fault.to_string();
    let fault = fault
        .lines()
        .last()
        .unwrap_or("")
        .trim_start_matches("error: ");
    let lines_before = config
        .text
        .lines()
        .position(|line| line.to_lowercase().contains(&KEY.to_lowercase()));
    Diagnostic::new(format!(
        "`{typed}` in `{KEY}` cannot be read, and may keep pages back: {fault}"
    ))
    .in_file(&config.path)
    .about(typed)
    .at_line(&config.text, lines_before.unwrap_or(0) + 1)
    .remedy(r"write a regular expression, such as '\.bak$'")
}

#[cfg(test)]
mod tests {
    use super::{Regex, from_go};

    #[test]
    fn a_pattern_matches_what_it_does_in_go() {
        for (pattern, matched, unmatched) in [
            (r"^\p{Han}+$", "草稿", "draft"),
            (r"(?i)sécret", "SÉCRET", "secret"),
            (r"^\Qa.(b\E.\Q+", "a.(bx+", "ax(bx+"),
            (r"^[\w-]+\d\W$", "a-1é", "é-1é"),
            (r"\bold\\d", r"éold\d", r"bold\d"),
        ] {
            let regex = Regex::new(&from_go(pattern)).unwrap();
            assert!(
                regex.is_match(matched) && !regex.is_match(unmatched),
                "{pattern}"
            );
        }
        assert!(Regex::new(&from_go("a\\")).is_err());
    }
}
