//! The folders that Hugo takes content from, and where in the site it puts each.

use std::path::{Path, PathBuf};

use crate::content::SourcePath;
use crate::content::front_matter::Value;
use crate::generator::site::GeneratorSite;
use crate::paths::resolved;

pub struct Mount {
    pub folder: PathBuf,
    /// Its path in the site's content; empty at the top.
    target: String,
    pub language: Option<String>,
}

/// The mounts of the project itself, as its config has them.
pub fn configured(site: &GeneratorSite) -> Vec<Mount> {
    let mounts = of_module(&site.root, site.config.get("module").get("mounts"));
    if !mounts.is_empty() {
        return mounts;
    }
    let mount = |folder: &str, language: Option<&str>| Mount {
        folder: site.root.join(folder),
        target: String::new(),
        language: language.map(str::to_lowercase),
    };
    let languages = site.config.get("languages").entries().iter();
    let of_languages = languages
        .filter_map(|(code, keys)| Some(mount(keys.get("contentDir").text()?, Some(code))));
    of_languages
        .chain([mount(site.setting("contentDir").unwrap_or("content"), None)])
        .collect()
}

/// Those of `mounts` that are for content.
pub fn of_module(folder: &Path, mounts: &Value) -> Vec<Mount> {
    let read = |mount: &Value| {
        let target = SourcePath::of_page(mount.get("target").text()?).to_string();
        let below = target
            .strip_prefix("content")
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
        let in_matrix = mount.get("sites").get("matrix").get("languages").texts();
        let language = mount
            .get("lang")
            .text()
            .or(in_matrix.first().copied())
            .filter(|code| !code.contains('*'));
        Some(Mount {
            folder: folder.join(mount.get("source").text()?),
            target: below.trim_start_matches('/').to_owned(),
            language: language.map(str::to_lowercase),
        })
    };
    mounts.items().iter().filter_map(read).collect()
}

/// Finds the mount that a file belongs to.
pub struct Locator<'m> {
    /// With the real path of each, the deepest first.
    mounts: Vec<(PathBuf, &'m Mount)>,
}

pub struct Location<'m> {
    /// Its path in the site's content.
    pub path: String,
    pub language: Option<&'m str>,
}

impl<'m> Locator<'m> {
    pub fn new(mounts: &'m [Mount]) -> Locator<'m> {
        let mut mounts: Vec<_> = mounts
            .iter()
            .map(|mount| (resolved(&mount.folder), mount))
            .collect();
        mounts.sort_by_key(|(folder, _)| std::cmp::Reverse(folder.components().count()));
        Locator { mounts }
    }

    pub fn find(&self, file: &Path) -> Option<Location<'m>> {
        // The file itself may be a link to anywhere.
        let real = match file
            .parent()
            .zip(file.file_name())
            .filter(|_| !file.is_dir())
        {
            Some((folder, name)) => resolved(&Path::new(".").join(folder)).join(name),
            None => resolved(file),
        };
        self.mounts.iter().find_map(|(folder, mount)| {
            let below = SourcePath::new(real.strip_prefix(folder).ok()?);
            let path = format!("{}/{below}", mount.target)
                .trim_matches('/')
                .to_owned();
            Some(Location {
                path,
                language: mount.language.as_deref(),
            })
        })
    }
}
