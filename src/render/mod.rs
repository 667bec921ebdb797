//! This stage takes a site and its navigation, and gives every file of the website to a [`Sink`].
//!
//! [`Bodies`] turns each page's Markdown into HTML, and can start while the solver runs. `page`
//! then puts a body and its navigation into the theme's templates, and `extras` adds the files
//! beside the pages. A page is skipped if the sink already has it under the same [`CacheKey`].

mod bodies;
mod extras;
mod links;
mod menu;
mod page;
mod sink;
mod surroundings;
mod theme;
mod variables;

use std::collections::BTreeSet;

use rayon::prelude::*;

pub use bodies::Bodies;
pub use sink::{CacheKey, Sink};
pub use theme::BUILT_IN_TEMPLATES;

use crate::diagnostic::{Result, Warnings};
use crate::navigation::Navigation;
use crate::site::Id;
use page::Renderer;

pub fn render(
    bodies: &Bodies<'_>,
    navigation: &Navigation,
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<()> {
    let renderer = Renderer::new(bodies, navigation, warnings)?;
    let Renderer { site, settings, .. } = renderer;
    let ids: Vec<Id> = site.nodes.ids().collect();
    let bar = settings.progress.bar("Rendering", Some(ids.len() as u64));
    let render_node = |buffer: &mut Vec<u8>, &id: &Id| {
        bar.advance(1);
        renderer.node(id, buffer, sink)
    };
    // The results are collected first, so that the error which is reported does not depend on
    // timing.
    for result in ids
        .par_iter()
        .with_max_len(64)
        .map_init(Vec::new, render_node)
        .collect::<Vec<Result<Warnings>>>()
    {
        warnings.append(result?);
    }
    let copied: Vec<Result<()>> = site
        .assets
        .par_iter()
        .map(|asset| sink.copy(&asset.url, &asset.file.path))
        .collect();
    copied.into_iter().collect::<Result<()>>()?;
    extras::write(&renderer, sink)
}

/// Renders the pages of `ids` alone. Their warnings are left to a whole build.
pub fn render_only(
    ids: &BTreeSet<Id>,
    bodies: &Bodies<'_>,
    navigation: &Navigation,
    sink: &dyn Sink,
) -> Result<()> {
    let renderer = Renderer::new(bodies, navigation, &mut Warnings::default())?;
    ids.iter()
        .try_for_each(|&id| renderer.node(id, &mut Vec::new(), sink).map(drop))
}
