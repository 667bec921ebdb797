//! The files that pages name, in a link or in their front matter. A comment names none.

use rustc_hash::FxHashSet;

use crate::content::Document;
use crate::content::source::{last_name_in, split_last, without_ending};
use crate::{markdown, text, url};

const PUNCTUATION: [char; 14] = [
    '\n', '"', '\'', '(', ')', '[', ']', '<', '>', '|', '#', '?', '=', '}',
];

/// Folded, and a page without its extension.
#[derive(Default)]
pub struct Mentions {
    /// The last segment of each path.
    names: FxHashSet<String>,
    /// The last two, as in `gallery/a.jpg`; or one, for a wiki link.
    paths: FxHashSet<String>,
}

impl Mentions {
    pub fn in_all<'d>(documents: impl IntoIterator<Item = &'d Document>) -> Mentions {
        let mut mentions = Mentions::default();
        for document in documents {
            mentions.read(document.front_matter_text());
            mentions.read(markdown::without_dialects(document.body()).as_str());
        }
        mentions
    }

    fn read(&mut self, text: &str) {
        for wiki_link in text.split("[[").skip(1) {
            self.paths
                .insert(tail(wiki_link.split(PUNCTUATION).next().unwrap_or(""), 2));
        }
        // A path may have spaces in it, or stand among words.
        let phrases = text
            .split(PUNCTUATION)
            .filter(|phrase| phrase.contains(['.', '/', '_']));
        for path in phrases.flat_map(|phrase| phrase.split([' ', ',']).chain([phrase])) {
            self.names.insert(tail(path, 1));
            self.paths
                .extend(Some(tail(path, 2)).filter(|tail| tail.contains('/')));
        }
    }

    /// Whether a file of that name is mentioned, in whichever folder.
    pub fn has_name(&self, source: &str) -> bool {
        self.names.contains(&tail(source, 1))
    }

    /// Whether it is mentioned with its folder, since many bundles have files of one name.
    pub fn has_path(&self, source: &str) -> bool {
        self.paths.contains(&tail(source, 2)) || self.paths.contains(&tail(source, 1))
    }
}

fn tail(path: &str, segments: usize) -> String {
    let path = url::decoded(path.trim().trim_end_matches(['/', '\\']));
    let (folder, name) = split_last(without_ending(&path).unwrap_or(&path));
    let folder = if segments > 1 {
        last_name_in(folder)
    } else {
        ""
    };
    text::fold(format!("{folder}/{name}").trim_start_matches('/')).into_owned()
}
