//! Who owns each path of the output, so that no two files land in one place on any file system.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Asset, Id, Site};
use crate::content::File;
use crate::content::source::folders_above;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::text;
use crate::url::Url;

const DEVICES: &[&str] = &["con", "prn", "aux", "nul"];
const NUMBERED_DEVICES: &[&str] = &["com", "lpt"];
const FORBIDDEN: [char; 8] = ['<', '>', ':', '"', '|', '?', '*', '\\'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    Node(Id),
    /// An asset is known by its index in the site's assets.
    Asset(usize),
    Redirect(Id),
}

/// Paths are folded, since some file systems ignore letter case.
#[derive(Default)]
pub struct Claims {
    files: FxHashMap<String, Owner>,
    folders: FxHashMap<String, Owner>,
    /// This holds the last number that each contested URL was given.
    numbers: FxHashMap<Url, usize>,
}

impl Claims {
    /// Returns who has the file for `url`, a folder of that name, or a file where it needs a
    /// folder.
    pub fn obstacle(&self, url: &Url) -> Option<Owner> {
        let file = url.file();
        let file = text::fold(&file);
        self.files
            .get(&*file)
            .or_else(|| self.folders.get(&*file))
            .copied()
            .or_else(|| self.file_above(&file))
    }

    fn file_above(&self, file: &str) -> Option<Owner> {
        let mut unknown = folders_of(file).take_while(|&folder| !self.folders.contains_key(folder));
        unknown.find_map(|folder| self.files.get(folder).copied())
    }

    /// Takes `url`, or says who is in the way.
    pub fn claim(&mut self, url: &Url, owner: Owner) -> Result<(), Owner> {
        if let Some(obstacle) = self.obstacle(url) {
            return Err(obstacle);
        }
        self.take(url, owner);
        Ok(())
    }

    /// Takes `url`, even if another owner has it.
    pub fn take(&mut self, url: &Url, owner: Owner) {
        let file = text::fold(&url.file()).into_owned();
        for folder in folders_of(&file) {
            if self.folders.contains_key(folder) {
                break;
            }
            self.folders.insert(folder.to_owned(), owner);
        }
        self.files.insert(file, owner);
    }

    /// Takes `wanted` if it is free, else the first free one of `wanted-2`, `wanted-3` and so on.
    pub fn claim_like(&mut self, wanted: &Url, owner: Owner) -> Url {
        // No number helps if a file stands where one of the folders should be.
        let is_blocked = self
            .file_above(&text::fold(&wanted.numbered(2).file()))
            .is_some();
        let wanted = if is_blocked && self.obstacle(wanted).is_some() {
            wanted.flattened()
        } else {
            wanted.clone()
        };
        let mut url = wanted.clone();
        while self.claim(&url, owner).is_err() {
            let number = self.numbers.entry(wanted.clone()).or_insert(1);
            *number += 1;
            url = wanted.numbered(*number);
        }
        url
    }
}

/// Returns the folders above `file`, nearest first.
fn folders_of(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(slash, _)| &file[..slash])
}

/// Gives each node or redirect its wanted URL, in order, and returns what each got. Only then are
/// the losers numbered, so that a number never takes another's own URL.
pub fn claim_in_turn(
    site: &mut Site,
    wanted: Vec<(Owner, Url)>,
    mut warnings: Option<&mut Warnings>,
) -> Vec<Url> {
    let (mut given, mut losers) = (Vec::with_capacity(wanted.len()), Vec::new());
    for (claimant, url) in wanted {
        match site.claims.claim(&url, claimant) {
            Ok(()) => hand_over(site, claimant, url.clone()),
            Err(owner) => losers.push((given.len(), claimant, owner)),
        }
        given.push(url);
    }
    for (turn, claimant, owner) in losers {
        let wanted = &given[turn];
        let fallback = match claimant {
            // A page that asked for the home page's URL keeps the one that its path gives it.
            Owner::Node(id) if wanted == site.home() => &site.nodes[id].url,
            _ => wanted,
        };
        let url = site.claims.claim_like(fallback, claimant);
        hand_over(site, claimant, url.clone());
        let is_between_tags =
            matches!(owner, Owner::Node(other) | Owner::Redirect(other) if site[other].is_tag());
        if let Some(warnings) = &mut warnings
            && let Owner::Node(id) = claimant
            && !is_between_tags
        {
            warnings.add(
                Flaw::SharedUrl,
                clash(site, owner, &site[id].origin(), wanted, &url),
            );
        }
        given[turn] = url;
    }
    given
}

fn hand_over(site: &mut Site, claimant: Owner, url: Url) {
    match claimant {
        Owner::Node(id) => site[id].url = url,
        Owner::Redirect(target) => site.redirects.push((url, target)),
        Owner::Asset(_) => {}
    }
}

fn clash(site: &Site, owner: Owner, loser: &str, wanted: &Url, given: &Url) -> Diagnostic {
    let winner = describe(site, owner);
    Diagnostic::new(format!(
        "{winner} and {loser} both want {wanted}, so the second is at {given}"
    ))
    .remedy("rename one of them, or give a page another `slug`")
}

pub fn describe(site: &Site, owner: Owner) -> String {
    match owner {
        Owner::Node(id) => site[id].origin(),
        Owner::Asset(position) => site.assets[position].file.path.display().to_string(),
        Owner::Redirect(id) => format!("an alias of {}", site[id].origin()),
    }
}

/// A file in the content goes beside the page of its folder, wherever that page is.
pub fn add_assets(
    site: &mut Site,
    beside_pages: Vec<File>,
    static_files: Vec<File>,
    warnings: &mut Warnings,
) {
    let mut folders: FxHashMap<&str, &Url> = site
        .nodes
        .values()
        .filter_map(|node| Some((node.source_folder.as_deref()?, &node.url)))
        .collect();
    folders.insert("", &site.pages_url);
    let mut assets = Vec::new();
    for file in static_files {
        let url = Url::of_file(file.source.as_str());
        assets.push(Asset {
            url,
            file,
            is_static: true,
        });
    }
    for file in beside_pages {
        let path = file.source.as_str();
        let folder = folders_above(path).find(|folder| folders.contains_key(folder));
        if let Some(folder) = folder {
            let url = folders[folder].file_below(path[folder.len()..].trim_start_matches('/'));
            assets.push(Asset {
                url,
                file,
                is_static: false,
            });
        }
    }
    let mut exact_urls = FxHashSet::default();
    for mut asset in assets {
        let owner = Owner::Asset(site.assets.len());
        let is_new = exact_urls.insert(asset.url.clone());
        match site.claims.claim(&asset.url, owner) {
            Ok(()) => {}
            // Names that differ only in case can be told apart where the sources can.
            Err(Owner::Asset(other))
                if is_new
                    && site.assets[other]
                        .url
                        .as_str()
                        .eq_ignore_ascii_case(asset.url.as_str()) => {}
            Err(winner) => {
                let given = site.claims.claim_like(&asset.url, owner);
                let loser = asset.file.path.display().to_string();
                warnings.add(
                    Flaw::SharedUrl,
                    clash(site, winner, &loser, &asset.url, &given),
                );
                exact_urls.insert(given.clone());
                asset.url = given;
            }
        }
        site.assets.push(asset);
    }
}

/// Warns once of each name that Windows cannot store, however much lies below it.
pub fn warn_of_unportable_urls(site: &Site, warnings: &mut Warnings) {
    let nodes = site
        .nodes
        .iter()
        .map(|(id, node)| (&node.url, Owner::Node(id)));
    let assets = site
        .assets
        .iter()
        .enumerate()
        .map(|(index, asset)| (&asset.url, Owner::Asset(index)));
    let redirects = site
        .redirects
        .iter()
        .map(|(url, id)| (url, Owner::Redirect(*id)));
    let mut seen = FxHashSet::default();
    for (url, owner) in nodes.chain(assets).chain(redirects) {
        if let Some(name) = url.as_str().split('/').find(|name| is_unstorable(name))
            && seen.insert(name)
        {
            let owner = describe(site, owner);
            let message =
                format!("{owner} is at {url}, and Windows cannot store the name `{name}`");
            let remedy = "rename it, or give a page another `slug`, so that the site can be built and checked out there";
            warnings.add(Flaw::Unportable, Diagnostic::new(message).remedy(remedy));
        }
    }
}

fn is_unstorable(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end();
    let (device, known) = match stem.strip_suffix(|c| matches!(c, '1'..='9' | '¹' | '²' | '³')) {
        Some(unnumbered) => (unnumbered, NUMBERED_DEVICES),
        None => (stem, DEVICES),
    };
    known.iter().any(|known| known.eq_ignore_ascii_case(device))
        || name.ends_with(['.', ' '])
        || name.contains(FORBIDDEN)
}

#[cfg(test)]
mod tests {
    use super::is_unstorable;

    #[test]
    fn devices_and_some_punctuation_cannot_be_stored() {
        for name in [
            "con",
            "AUX",
            "nul.tar.gz",
            "com1",
            "LPT9.html",
            "a:b",
            "end.",
        ] {
            assert!(is_unstorable(name), "{name}");
        }
        for name in ["", "console", "com", "com10", "a.con", "aux-2"] {
            assert!(!is_unstorable(name), "{name}");
        }
    }
}
