//! Paths in the file system: finding them, and showing them.

use std::path::{Component, Path, PathBuf};

/// With no `./` in front.
pub fn short(path: &Path) -> &Path {
    match path.strip_prefix(".") {
        Ok(rest) if !rest.as_os_str().is_empty() => rest,
        _ => path,
    }
}

/// The first of `names` in the nearest folder, from `start` upward, that has one.
pub fn find_upward(start: &Path, names: &[&str]) -> Option<PathBuf> {
    let found_in = |folder: &Path| {
        names
            .iter()
            .map(|name| folder.join(name))
            .find(|path| path.exists())
    };
    // The path as typed comes first, so that messages show short paths.
    let is_plain = !start.components().any(|part| part == Component::ParentDir);
    let as_typed = start
        .ancestors()
        .take_while(|_| is_plain)
        .find_map(found_in);
    as_typed.or_else(|| resolved(start).ancestors().find_map(found_in))
}

/// The absolute path, with the links resolved in as much of it as exists.
pub fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut real = PathBuf::new();
    for part in std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .components()
    {
        if part == Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_leading_dot_goes_and_never_the_whole_path() {
        for (typed, expected) in [
            ("./a/b", "a/b"),
            (".", "."),
            ("../a", "../a"),
            (".hidden", ".hidden"),
            ("/a", "/a"),
        ] {
            assert_eq!(short(Path::new(typed)), Path::new(expected));
        }
    }
}
