//! The config's `[tags]`: which tags are never a step, and which go by another name.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;

use super::file::with_remedy;
use crate::text::{self, tag};

/// A rule for a tag holds for the tags nested in it too.
#[derive(Clone, Debug, Default, Hash, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TagRules {
    ignore: Vec<TagName>,
    rename: TagRenames,
}

#[derive(Clone, Debug, Hash, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct TagName {
    pub typed: String,
    pub key: Vec<String>,
}

impl TryFrom<String> for TagName {
    type Error = String;

    fn try_from(typed: String) -> Result<TagName, Self::Error> {
        let typed = text::one_line(&typed);
        if typed.is_empty() {
            return Err(with_remedy(
                "a tag needs a name",
                "give it one; to drop a tag, list it under `ignore`",
            ));
        }
        Ok(TagName {
            key: tag::key(&typed),
            typed,
        })
    }
}

/// The new name of each tag that is renamed.
#[derive(Clone, Debug, Default, Hash, Deserialize)]
#[serde(try_from = "BTreeMap<TagName, TagName>")]
struct TagRenames(BTreeMap<TagName, TagName>);

impl TryFrom<BTreeMap<TagName, TagName>> for TagRenames {
    type Error = String;

    fn try_from(renames: BTreeMap<TagName, TagName>) -> Result<TagRenames, String> {
        for (old, new) in &renames {
            for (other_old, other_new) in renames
                .iter()
                .filter(|(_, other_new)| other_new.key != new.key)
            {
                let [old_name, new_name, last_name] = [old, new, other_new].map(|name| &name.typed);
                if other_old.key == old.key {
                    let problem = format!(
                        "the tag `{old_name}` is renamed to both `{new_name}` and `{last_name}`"
                    );
                    return Err(with_remedy(&problem, "keep one"));
                }
                if other_old.key == new.key {
                    let problem = format!(
                        "the tag `{old_name}` is renamed to `{new_name}`, and that to `{last_name}`"
                    );
                    return Err(with_remedy(&problem, "give each its last name"));
                }
            }
        }
        Ok(TagRenames(renames))
    }
}

impl TagRules {
    /// What the tag `typed` is called on the site.
    pub fn name_of<'t>(&self, typed: &'t str) -> Cow<'t, str> {
        self.renamings(typed).pop().map_or(typed.into(), Cow::Owned)
    }

    /// The names that `typed` gets, one for each rule that applies, the most specific first. A rule
    /// for `JavaScript/node` also holds for a `js/node` that has just been given that name.
    pub fn renamings(&self, typed: &str) -> Vec<String> {
        let mut unused: Vec<(&TagName, &TagName)> = self.rename.0.iter().collect();
        let mut names: Vec<String> = Vec::new();
        while !unused.is_empty() {
            let name = names.last().map_or(typed, String::as_str);
            let key = tag::key(name);
            let fitting = (0..unused.len()).filter(|&rule| key.starts_with(&unused[rule].0.key));
            let Some(rule) = fitting.max_by_key(|&rule| unused[rule].0.key.len()) else {
                break;
            };
            let (old, new) = unused.remove(rule);
            let nested_levels = tag::levels(name).into_iter().skip(old.key.len());
            names.push(
                [new.typed.as_str()]
                    .into_iter()
                    .chain(nested_levels)
                    .collect::<Vec<_>>()
                    .join("/"),
            );
        }
        names
    }

    /// The spelling that a rename gives to the tag with this key.
    pub fn spelling(&self, key: &[String]) -> Option<String> {
        self.rename
            .0
            .values()
            .find(|new| new.key == key)
            .map(|new| tag::levels(&new.typed).join("/"))
    }

    pub fn ignores(&self, key: &[String]) -> bool {
        self.ignore
            .iter()
            .any(|ignored| key.starts_with(&ignored.key))
    }

    /// The tags that the rules are about.
    pub fn subjects(&self) -> impl Iterator<Item = &TagName> {
        self.ignore.iter().chain(self.rename.0.keys())
    }
}
