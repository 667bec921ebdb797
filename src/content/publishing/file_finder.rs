//! Finding the names of known files in any text: Markdown, a shortcode, an import, a style sheet.

use std::collections::BTreeMap;

use aho_corasick::{AhoCorasick, BuildError, Match};

use crate::content::SourcePath;
use crate::content::source::{last_name_in, split_last};
use crate::{text, url};

pub struct FileFinder<'f> {
    names: AhoCorasick,
    /// The files of each name, in the order of `names`.
    namesakes: Vec<Vec<Known<'f>>>,
}

struct Known<'f> {
    source: &'f SourcePath,
    /// Folded.
    folder: String,
}

/// What a name counts for if the text around it does not tell which file is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum InDoubt {
    Every,
    None,
}

impl<'f> FileFinder<'f> {
    pub fn new(files: impl Iterator<Item = &'f SourcePath>) -> Result<FileFinder<'f>, BuildError> {
        let mut by_name: BTreeMap<String, Vec<Known<'f>>> = BTreeMap::new();
        for source in files {
            let path = text::fold(source.as_str());
            let (folder, name) = split_last(&path);
            by_name.entry(name.to_owned()).or_default().push(Known {
                source,
                folder: folder.to_owned(),
            });
        }
        Ok(FileFinder {
            names: AhoCorasick::new(by_name.keys())?,
            namesakes: by_name.into_values().collect(),
        })
    }

    /// `folder` is that of the page which has `text`, if it is a page's.
    pub fn files_in(
        &self,
        text: &str,
        folder: Option<&str>,
        in_doubt: InDoubt,
    ) -> Vec<&'f SourcePath> {
        let text = unescaped(text);
        let folder = folder.map(text::fold);
        let mut found: Vec<Match> = self
            .names
            .find_overlapping_iter(&text)
            .filter(|found| is_whole_name(&text, found))
            .collect();
        // `my scan.png` is not `scan.png`, if both exist.
        found.sort_by_key(|found| (found.end(), found.start()));
        found.dedup_by_key(|found| found.end());
        let mut files = Vec::new();
        for name in found {
            let namesakes = &self.namesakes[name.pattern().as_usize()];
            let mut meant = meant(namesakes, &text[..name.start()], folder.as_deref());
            if meant.is_empty() && in_doubt == InDoubt::Every {
                meant.extend(namesakes);
            }
            files.extend(meant.into_iter().map(|file| file.source));
        }
        files
    }
}

/// Those of `namesakes` that fit the folder which ends `before` or, with none, the page's own.
fn meant<'k, 'f>(
    namesakes: &'k [Known<'f>],
    before: &str,
    own_folder: Option<&str>,
) -> Vec<&'k Known<'f>> {
    let those = |fits: &dyn Fn(&str) -> bool| {
        namesakes
            .iter()
            .filter(|file| fits(&file.folder))
            .collect::<Vec<_>>()
    };
    if let Some(typed) = before
        .strip_suffix('/')
        .filter(|typed| typed.ends_with(char::is_alphanumeric))
    {
        return those(&|folder| !folder.is_empty() && typed.ends_with(last_name_in(folder)));
    }
    let is_beside_page =
        !before.ends_with('/') || (before.ends_with("./") && !before.ends_with("../"));
    let beside_page = those(&|folder| is_beside_page && Some(folder) == own_folder);
    // Obsidian writes the name alone where there is one file of that name.
    if beside_page.is_empty() {
        those(&|_| namesakes.len() == 1)
    } else {
        beside_page
    }
}

fn is_whole_name(text: &str, found: &Match) -> bool {
    let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
    !text[..found.start()].ends_with(is_in_name)
        && !text[found.end()..].starts_with(char::is_alphanumeric)
}

/// Folded, with the escapes of URLs and Markdown undone. Any other backslash is Windows's slash.
fn unescaped(text: &str) -> String {
    let text = text::fold(&url::decoded(text)).replace("&amp;", "&");
    let mut parts = text.split('\\');
    let mut out = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let is_escape = part.starts_with(|c: char| c.is_ascii_punctuation());
        out.extend([if is_escape { "" } else { "/" }, part]);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::{FileFinder, InDoubt, SourcePath};

    #[test]
    fn a_name_means_the_file_that_its_folder_and_its_page_point_to() {
        let files = [
            "a/cover.png",
            "b/cover.png",
            "img/My scan.png",
            "img/scan.png",
            "img/r&d_图.pdf",
            "top.png",
        ];
        let files = files.map(|path| SourcePath::new(path.as_ref()));
        let finder = FileFinder::new(files.iter()).unwrap();
        let found = |text, in_doubt| -> Vec<&str> {
            finder
                .files_in(text, Some("a"), in_doubt)
                .into_iter()
                .map(SourcePath::as_str)
                .collect()
        };
        for (text, file) in [
            ("![](cover.png)", "a/cover.png"),
            ("![](./cover.png)", "a/cover.png"),
            (r"![](..\b\cover.png)", "b/cover.png"),
            ("![](my%20scan.png)", "img/My scan.png"),
            ("a dummy scan.png", "img/scan.png"),
            (r"[](/blog/img/R&amp;D\_%E5%9B%BE.pdf)", "img/r&d_图.pdf"),
            ("![](/top.png)", "top.png"),
        ] {
            assert_eq!(found(text, InDoubt::None), [file], "{text}");
        }
        for text in ["![](/2020/trip/cover.png)", "![](../cover.png)"] {
            assert!(found(text, InDoubt::None).is_empty());
            assert_eq!(found(text, InDoubt::Every), ["a/cover.png", "b/cover.png"]);
        }
        assert!(found("laptop.png a-top.png 图top.png top.pngs", InDoubt::Every).is_empty());
    }
}
