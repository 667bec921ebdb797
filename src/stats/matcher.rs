//! From a path in the stats to a node of the site.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::address::{normalise, trimmed, with_first_slash, without_ending};
use super::targets::Targets;
use crate::config::Settings;
use crate::site::Id;
use crate::text;
use crate::url::BaseUrl;

#[derive(Default)]
pub struct Matcher {
    exact: FxHashMap<String, Id>,
    folded: FxHashMap<String, Id>,
    base_url: BaseUrl,
}

impl Matcher {
    pub fn new(targets: &Targets<'_>, settings: &Settings) -> Matcher {
        let of_generator = targets
            .base_url
            .filter(|_| settings.base_url == BaseUrl::default());
        let mut matcher = Matcher {
            base_url: of_generator.unwrap_or(&settings.base_url).clone(),
            ..Matcher::default()
        };
        for &(path, id) in &targets.paths {
            let path = text::nfc(path);
            let key = trimmed(&path);
            for (map, key) in [
                (&mut matcher.exact, Cow::from(key)),
                (&mut matcher.folded, text::fold(key)),
            ] {
                map.entry(key.into_owned()).or_insert(id);
            }
            if let Some(stem) = without_html(key) {
                matcher
                    .folded
                    .entry(text::fold(stem).into_owned())
                    .or_insert(id);
            }
        }
        matcher
    }

    pub fn base_url(&self) -> &BaseUrl {
        &self.base_url
    }

    /// The node at a [normalised](normalise) path that has no base path.
    pub fn find(&self, path: &str) -> Option<Id> {
        let in_any_case = |path: &str| self.folded.get(&*text::fold(path));
        self.exact
            .get(path)
            .or_else(|| in_any_case(path))
            .or_else(|| in_any_case(without_html(path)?))
            .copied()
    }

    /// Whether a value with no first slash is the path of a node, in any letter case.
    pub fn knows(&self, bare: &str) -> bool {
        self.is_path(bare, |path| self.find(path).is_some())
    }

    /// Like [`Matcher::knows`], but letter for letter, which tells the path `about` from the title `About`.
    pub fn knows_exactly(&self, bare: &str) -> bool {
        self.is_path(bare, |path| self.exact.contains_key(path))
    }

    fn is_path(&self, bare: &str, is_known: impl Fn(&str) -> bool) -> bool {
        let slashed = with_first_slash(bare);
        let path = normalise(&slashed).unwrap_or_default();
        // Else a value such as `#1` or `?` would be the home page.
        let has_name = !bare.is_empty() && !bare.starts_with(['#', '?']);
        has_name && (is_known(&path) || self.base_url.strip(&path).is_some_and(is_known))
    }

    /// Each normalised path that is known.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.exact.keys().map(String::as_str)
    }
}

/// `/a.html` as `/a`, and Matomo's `/a/index` too.
fn without_html(path: &str) -> Option<&str> {
    without_ending(path, &[".html", ".htm", "/index"])
}
