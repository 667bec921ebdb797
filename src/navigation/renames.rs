//! Where the URLs of a lock have gone after a tag was renamed.

use crate::site::{Kind, Site};

struct Rename<'s> {
    old: &'s str,
    new: &'s str,
}

pub struct Renames<'s>(Vec<Rename<'s>>);

impl<'s> Renames<'s> {
    pub fn of(site: &'s Site) -> Renames<'s> {
        let to_tags = site.redirects.iter().filter(|(_, target)| site[*target].kind == Kind::Tag);
        Renames(to_tags.map(|(old, tag)| Rename { old: old.as_str(), new: site[*tag].url.as_str() }).collect())
    }

    /// Today's URL for that of a renamed tag, or of one of its groups.
    pub fn follow(&self, url: &str) -> Option<String> {
        let rename =
            self.0.iter().filter(|rename| url.starts_with(rename.old)).max_by_key(|rename| rename.old.len())?;
        Some(url.replacen(rename.old, rename.new, 1))
    }
}
