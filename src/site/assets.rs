//! Where the files that are not pages go.

use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::Owner;
use super::{Asset, Site, urls};
use crate::content::File;
use crate::content::source::folders_above;
use crate::diagnostic::{Flaw, Warnings};
use crate::url::Url;

/// A file in the content goes beside the page of its folder, wherever that page is.
pub fn add(
    site: &mut Site,
    beside_pages: Vec<File>,
    static_files: Vec<File>,
    warnings: &mut Warnings,
) {
    let folders: FxHashMap<&str, &Url> = site
        .nodes
        .values()
        .filter_map(|node| Some((node.source_folder.as_deref()?, &node.url)))
        .collect();
    let place = |file: File| {
        let (folder, url) = folders_above(file.source.as_str())
            .find_map(|folder| Some((folder, folders.get(folder)?)))?;
        let url = url.file_below(file.source.as_str()[folder.len()..].trim_start_matches('/'));
        Some(Asset {
            url,
            file,
            is_static: false,
        })
    };
    let copied = static_files.into_iter().map(|file| Asset {
        url: Url::of_file(file.source.as_str()),
        file,
        is_static: true,
    });
    let assets: Vec<Asset> = copied
        .chain(beside_pages.into_iter().filter_map(place))
        .collect();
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
                warnings.add(
                    Flaw::SharedUrl,
                    urls::clash(
                        site,
                        winner,
                        &asset.file.path.display().to_string(),
                        &asset.url,
                        &given,
                    ),
                );
                exact_urls.insert(given.clone());
                asset.url = given;
            }
        }
        site.assets.push(asset);
    }
}
