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
