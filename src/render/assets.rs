//! The files of the content and of `static/` that are no pages.

use rayon::prelude::*;

use super::Sink;
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::pictures::{self, Cache, Location};
use crate::search;
use crate::site::{Asset, Site};

pub fn copy_all(
    site: &Site,
    settings: &Settings,
    sink: &dyn Sink,
    warnings: &mut Warnings,
) -> Result<()> {
    let assets = site.assets.par_iter();
    let results: Vec<Result<Warnings>> = assets.map(|asset| copy(asset, settings, sink)).collect();
    for result in results {
        warnings.append(result?);
    }
    Ok(())
}

fn copy(Asset { url, file, .. }: &Asset, settings: &Settings, sink: &dyn Sink) -> Result<Warnings> {
    let mut warnings = Warnings::default();
    // An index from an earlier run of Pagefind may lie in static/, with pages that are gone.
    if settings.search && search::IS_BUILT_IN && search::is_index_file(&url.file()) {
        return Ok(warnings);
    }
    let mut from = file.path.clone();
    if let Some(options) = &settings.images
        && pictures::is_editable(&from)
    {
        let bytes = std::fs::read(&from).map_err(|error| Diagnostic::io("read", &from, &error))?;
        match pictures::remove_location(bytes) {
            Location::Absent => {}
            Location::Removed(bytes) => {
                let cache = Cache {
                    folder: &options.cache,
                };
                from = cache.path(&cache.store(&bytes)?);
            }
            Location::Stuck => {
                let problem = Diagnostic::new(
                    "this picture is damaged, so it is copied with its location data",
                );
                warnings.add(
                    Flaw::Picture,
                    problem.in_file(&from).remedy("save it again, or remove it"),
                );
            }
        }
    }
    sink.copy(url, &from)?;
    Ok(warnings)
}
