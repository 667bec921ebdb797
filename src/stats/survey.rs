//! The stats on their own, for `css-build stats`.

use super::address::trimmed;
use super::context::Context;
use super::gather::{Gathered, PageCount, gather};
use super::matcher::Matcher;
use super::summary::Summary;
use super::targets::Targets;
use super::unmatched::{PathViews, sort_largest_first};
use super::{doubts, fit};
use crate::config::Settings;
use crate::diagnostic::{Result, Warnings};
use crate::site::Id;
use crate::text;

/// With no site to go by, the totals are those of the paths themselves, up to twice this many.
const PATHS_KEPT: usize = 50_000;

/// A page that is less alike than this, from 0 to 1, is not near.
const LEAST_LIKENESS: f64 = 0.45;
/// A page that has moved keeps its name, but a likeness of names counts for less than one of whole paths.
const NAME_WEIGHT: f64 = 0.9;

pub struct Survey {
    pub summary: Summary,
    pub has_site: bool,
    /// Each page with views, the largest first, under a path that reads back as that page beside the same stats.
    pub pages: Vec<PathViews>,
    pub misfit: Option<fit::Misfit>,
    /// The path of every page, with or without views.
    page_paths: Vec<String>,
}

impl Survey {
    pub fn of(
        targets: &Targets<'_>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Survey> {
        let context = Context::new(Matcher::new(targets, settings), settings);
        let gathered = gather(&context)?;
        let misfit = fit::check(
            targets,
            &gathered.views(targets),
            &gathered.summary,
            &context.matcher,
        );
        let Gathered { pages, summary } = gathered;
        doubts::warn(&summary, settings, warnings);

        let base = if summary.lacks_base_path {
            ""
        } else {
            context.matcher.base_url().path()
        };
        let path_of = |id: Id| format!("{base}{}", targets.all[id].path);
        let with_views = pages.into_iter().filter(|page| page.count.raw > 0);
        let mut pages: Vec<PathViews> = with_views
            .map(|PageCount { id, count }| PathViews {
                path: path_of(id),
                views: count.raw,
            })
            .collect();
        sort_largest_first(&mut pages);
        let page_paths = targets
            .all
            .ids()
            .filter(|&id| id != Id::HOME)
            .map(path_of)
            .collect();
        Ok(Survey {
            summary,
            has_site: true,
            pages,
            misfit,
            page_paths,
        })
    }

    /// All paths are then unmatched.
    pub fn without_site(settings: &Settings, warnings: &mut Warnings) -> Result<Survey> {
        let context = Context {
            unmatched_kept: PATHS_KEPT,
            ..Context::new(Matcher::default(), settings)
        };
        let summary = gather(&context)?.summary;
        doubts::warn(&summary, settings, warnings);
        Ok(Survey {
            summary,
            has_site: false,
            pages: Vec::new(),
            misfit: None,
            page_paths: Vec::new(),
        })
    }

    /// The page that an unmatched path is most likely meant for.
    pub fn nearest_page(&self, path: &str) -> Option<&str> {
        let path = text::fold(path);
        let (mut nearest, mut best) = (None, LEAST_LIKENESS);
        for page in &self.page_paths {
            let likeness = likeness(&path, &text::fold(trimmed(page)));
            if likeness > best {
                nearest = Some(page.as_str());
                best = likeness;
            }
        }
        nearest
    }
}

fn likeness(path: &str, page: &str) -> f64 {
    fn name(path: &str) -> &str {
        let name = path.rsplit('/').next().unwrap_or(path);
        name.strip_suffix(".html").unwrap_or(name)
    }
    let of_paths = strsim::normalized_levenshtein(path, page);
    let of_names = strsim::normalized_levenshtein(name(path), name(page));
    // Of pages with one name, that with the likest path wins.
    of_paths.max(NAME_WEIGHT * of_names + (1.0 - NAME_WEIGHT) * of_paths)
}
