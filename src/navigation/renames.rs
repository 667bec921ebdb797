//! Where the URLs of a lock have gone after a tag was renamed.

use crate::site::Site;

struct Rename<'s> {
    old: &'s str,
    new: &'s str,
}

impl Rename<'_> {
    /// A range that the site's language has done away with leads to its tag too.
    fn is_of_range(&self) -> bool {
        self.old
            .strip_prefix(self.new)
            .is_some_and(|rest| rest.starts_with("by-title/") || rest.starts_with("by-date/"))
    }
}

pub struct Renames<'s>(Vec<Rename<'s>>);

impl<'s> Renames<'s> {
    pub fn of(site: &'s Site) -> Renames<'s> {
        let to_tags = site
            .redirects
            .iter()
            .filter(|(_, target)| site[*target].is_tag());
        let renames = to_tags.map(|(old, tag)| Rename {
            old: old.as_str(),
            new: site[*tag].url.as_str(),
        });
        Renames(renames.filter(|rename| !rename.is_of_range()).collect())
    }

    /// Today's URL for that of a renamed tag, or of one of its groups.
    pub fn follow(&self, url: &str) -> Option<String> {
        let rename = self
            .0
            .iter()
            .filter(|rename| url.starts_with(rename.old))
            .max_by_key(|rename| rename.old.len())?;
        Some(url.replacen(rename.old, rename.new, 1))
    }
}
