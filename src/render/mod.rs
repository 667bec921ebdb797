//! The site and its navigation, turned into files.

mod extras;
pub mod links;
mod page;
pub mod theme;
mod variables;

use std::path::Path;

use rayon::prelude::*;

use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};
use crate::navigation::Navigation;
use crate::site::{Id, Site};
use crate::url::Url;
use page::Renderer;

/// Where the files go. Each URL comes once, from any thread.
pub trait Sink: Sync {
    fn write(&self, url: &Url, bytes: &[u8]) -> Result<()>;
    fn copy(&self, url: &Url, from: &Path) -> Result<()>;
}

pub fn render(
    site: &Site,
    navigation: &Navigation,
    settings: &Settings,
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<()> {
    let renderer = Renderer::new(site, navigation, settings, warnings)?;
    let ids: Vec<Id> = site.nodes.ids().collect();
    let bar = settings.progress.bar("Rendering", Some(ids.len() as u64));
    let render_node = |buffer: &mut Vec<u8>, &id: &Id| {
        bar.advance(1);
        renderer.node(id, buffer, sink)
    };
    // Collected first, so that the error which is reported does not depend on timing.
    for result in ids.par_iter().map_init(Vec::new, render_node).collect::<Vec<Result<Warnings>>>() {
        warnings.append(result?);
    }
    let copied: Vec<Result<()>> = site.assets.par_iter().map(|asset| sink.copy(&asset.url, &asset.file.path)).collect();
    copied.into_iter().collect::<Result<()>>()?;
    extras::write(&renderer, sink)
}
