//! Paths in the file system: finding them, and showing them.

use std::path::{Component, Path, PathBuf};

/// The path with no `./` in front.
pub fn short(path: &Path) -> &Path {
    match path.strip_prefix(".") {
        Ok(rest) if !rest.as_os_str().is_empty() => rest,
        _ => path,
    }
}

/// `start` and each folder above it. The path as typed comes first, so that messages show short paths.
pub fn upward(start: &Path) -> Vec<PathBuf> {
    let is_plain = !start.components().any(|part| part == Component::ParentDir);
    let as_typed = start.ancestors().take_while(|_| is_plain);
    let mut folders: Vec<PathBuf> = as_typed.map(Path::to_owned).collect();
    let seen: Vec<PathBuf> = folders
        .iter()
        .map(|folder| resolved(&Path::new(".").join(folder)))
        .collect();
    let real = resolved(start);
    folders.extend(
        real.ancestors()
            .map(Path::to_owned)
            .filter(|folder| !seen.contains(folder)),
    );
    folders
}

/// The first of `names` in the nearest folder, from `start` upward, that has one.
pub fn find_upward(start: &Path, names: &[&str]) -> Option<PathBuf> {
    upward(start)
        .iter()
        .find_map(|folder| first_file(folder, names))
}

/// The first of `names` that is a file in `folder`.
pub fn first_file(folder: &Path, names: &[&str]) -> Option<PathBuf> {
    names
        .iter()
        .map(|name| folder.join(name))
        .find(|path| path.is_file())
}

/// Whether `path` is `folder` or lies below it, once links are resolved.
pub fn is_within(path: &Path, folder: &Path) -> bool {
    resolved(path).starts_with(resolved(folder))
}

/// The path of `inner` from `outer`, with a final slash unless it is empty.
pub fn prefix(inner: &Path, outer: &Path) -> Option<String> {
    let below = with_slashes(resolved(inner).strip_prefix(resolved(outer)).ok()?);
    Some(if below.is_empty() { below } else { below + "/" })
}

/// The path of `file` from `folder`, going by the two as they are written.
pub fn below<'f>(file: &'f Path, folder: &Path) -> Option<&'f Path> {
    if folder == Path::new(".") {
        return Some(short(file));
    }
    short(file).strip_prefix(short(folder)).ok()
}

/// Returns the absolute path with each `..` worked out, without a look at the disk.
pub fn cleaned(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .components()
    {
        match part {
            Component::ParentDir => _ = clean.pop(),
            part => clean.push(part),
        }
    }
    clean
}

/// Returns the way from `folder` to `file`, which starts with `..` if the file lies outside it.
pub fn way_from(folder: &Path, file: &Path) -> PathBuf {
    if let Some(within) = below(file, folder).filter(|within| !within.starts_with("..")) {
        return within.to_owned();
    }
    let (folder, file) = (cleaned(folder), cleaned(file));
    let shared = folder
        .iter()
        .zip(&file)
        .take_while(|(one, other)| one == other)
        .count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    up.chain(file.iter().skip(shared)).collect()
}

/// The path with `/` between its names on every system.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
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

/// Whether the file has one of the `extensions`, in any letter case.
pub fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    let own = file.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub fn is_same_folder(a: &Path, b: &Path) -> bool {
    resolved(a) == resolved(b)
}

/// The names in a path as a user typed it, with either kind of slash.
pub fn names_in(typed: &str) -> Vec<&str> {
    let names = typed.split(['/', '\\']);
    names.filter(|name| !matches!(*name, "" | ".")).collect()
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
