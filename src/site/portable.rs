//! URLs whose files Windows cannot store.

use rustc_hash::FxHashSet;

use super::Site;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::url::Url;

const DEVICES: [&str; 4] = ["con", "prn", "aux", "nul"];
const NUMBERED_DEVICES: [&str; 2] = ["com", "lpt"];
const FORBIDDEN: [char; 8] = ['<', '>', ':', '"', '|', '?', '*', '\\'];

/// One warning for each name, however much lies below it.
pub fn warn(site: &Site, warnings: &mut Warnings) {
    let mut seen = FxHashSet::default();
    let mut check = |url: &Url, origin: &dyn Fn() -> String| {
        let Some(name) = url.as_str().split('/').find(|name| is_unstorable(name)) else {
            return;
        };
        if seen.insert(name.to_owned()) {
            let problem =
                Diagnostic::new(format!("{} is at {url}, and Windows cannot store the name `{name}`", origin()))
                    .remedy(
                        "rename it, or give a page another `slug`, so that the site can be built and checked out there",
                    );
            warnings.add(Flaw::Unportable, problem);
        }
    };
    site.nodes
        .values()
        .for_each(|node| check(&node.url, &|| node.origin()));
    site.assets
        .iter()
        .for_each(|asset| check(&asset.url, &|| asset.file.path.display().to_string()));
    site.redirects
        .iter()
        .for_each(|(url, id)| check(url, &|| format!("an alias of {}", site[*id].origin())));
}

fn is_unstorable(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end();
    let is_one_of =
        |names: &[&str], typed: &str| names.iter().any(|name| name.eq_ignore_ascii_case(typed));
    let unnumbered = stem.strip_suffix(|c: char| matches!(c, '1'..='9' | '¹' | '²' | '³'));
    is_one_of(&DEVICES, stem)
        || unnumbered.is_some_and(|device| is_one_of(&NUMBERED_DEVICES, device))
        || name.ends_with(['.', ' '])
        || name.contains(FORBIDDEN)
}

#[cfg(test)]
mod tests {
    use super::is_unstorable;

    #[test]
    fn devices_and_some_punctuation_cannot_be_stored() {
        assert!(
            [
                "con",
                "AUX",
                "nul.tar.gz",
                "com1",
                "LPT9.html",
                "a:b",
                "end."
            ]
            .into_iter()
            .all(is_unstorable)
        );
        assert!(
            !["", "console", "com", "com10", "a.con", "aux-2"]
                .into_iter()
                .any(is_unstorable)
        );
    }
}
