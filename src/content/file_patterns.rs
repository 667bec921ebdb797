//! Lists of files in other generators' configs, which are written as in `.gitignore`.

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// A pattern that cannot be read matches nothing for the generator either.
pub fn compile(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Gitignore {
    let mut builder = GitignoreBuilder::new(".");
    for pattern in patterns {
        _ = builder.add_line(None, pattern.as_ref());
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}

/// From lines that may end in a comment.
pub fn from_lines<'l>(lines: impl IntoIterator<Item = &'l str>) -> Gitignore {
    compile(lines.into_iter().map(without_comment))
}

pub fn without_comment(line: &str) -> &str {
    line.split(" #").next().unwrap_or(line).trim()
}

/// Jekyll's paths are from the top, and its `*` matches slashes too.
pub fn jekyll_path(typed: &str) -> String {
    let path = typed.trim_start_matches("./").trim_start_matches('/');
    match path.split_once('*') {
        Some((folder, rest))
            if (folder.is_empty() || folder.ends_with('/')) && !rest.starts_with('*') =>
        {
            format!("/{folder}**/*{rest}")
        }
        _ => format!("/{path}"),
    }
}

/// Jekyll also excludes every path that starts with what was typed, so `README` takes `README.md` along.
pub fn jekyll_exclusion(typed: &str) -> String {
    let pattern = jekyll_path(typed);
    if pattern.ends_with('/') || pattern.contains(['*', '?', '[']) {
        pattern
    } else {
        pattern + "*"
    }
}
