//! Paths as messages show them.

use std::path::Path;

/// With no `./` in front.
pub fn short(path: &Path) -> &Path {
    match path.strip_prefix(".") {
        Ok(rest) if !rest.as_os_str().is_empty() => rest,
        _ => path,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_leading_dot_goes_and_never_the_whole_path() {
        for (typed, expected) in [("./a/b", "a/b"), (".", "."), ("../a", "../a"), (".hidden", ".hidden"), ("/a", "/a")]
        {
            assert_eq!(short(Path::new(typed)), Path::new(expected));
        }
    }
}
