//! Who owns each path of the output, so that no two files land in one place on any file system.

use rustc_hash::FxHashMap;

use super::Id;
use crate::text;
use crate::url::Url;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Owner {
    Node(Id),
    /// By position in the site's assets.
    Asset(usize),
    Redirect(Id),
}

/// Paths are folded, since some file systems ignore letter case.
#[derive(Default)]
pub struct Claims {
    files: FxHashMap<String, Owner>,
    folders: FxHashMap<String, Owner>,
    /// The last number that each contested URL was given.
    numbers: FxHashMap<Url, usize>,
}

impl Claims {
    /// Who has the file for `url`, a folder of that name, or a file where it needs a folder.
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
        let unknown = folders_of(file).take_while(|&folder| !self.folders.contains_key(folder));
        unknown
            .filter_map(|folder| self.files.get(folder))
            .copied()
            .next()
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

/// The folders above `file`, nearest first.
fn folders_of(file: &str) -> impl Iterator<Item = &str> {
    file.rmatch_indices('/').map(|(slash, _)| &file[..slash])
}
