//! Whether the stats fit the site, and why little matched if that is so.

use std::collections::BTreeMap;

use super::doubts;
use super::matcher::Matcher;
use super::sum::Count;
use super::summary::Summary;
use super::targets::Targets;
use super::unmatched::PathViews;
use crate::diagnostic::Diagnostic;
use crate::site::{Id, PerId};
use crate::text::number::percent;

/// If a smaller share of the views matches a page, something is wrong.
const LEAST_MATCHED: f64 = 0.25;

/// How many of the largest unmatched paths are searched for a start that the site's lack, and for the reverse.
const SEARCHED_FOR_SURPLUS: usize = 200;
const SEARCHED_FOR_LACK: usize = 20;

pub struct Misfit {
    pub problem: Diagnostic,
    /// There are views, and none matches.
    pub is_total: bool,
}

pub fn check(
    targets: &Targets<'_>,
    views: &PerId<Count>,
    summary: &Summary,
    matcher: &Matcher,
) -> Option<Misfit> {
    // Empty stats have a warning of their own.
    summary.digest?;
    if !targets
        .all
        .iter()
        .any(|(id, target)| target.is_destination && views[id].raw > 0)
        && summary.unmatched.is_empty()
    {
        let problem =
            Diagnostic::new("the stats hold no views of any page, so all pages weigh the same");
        return Some(Misfit {
            problem: problem.remedy(doubts::remedy_for_no_views(summary)),
            is_total: false,
        });
    }
    // The home page matches under any URL scheme, so it says nothing about the rest.
    let beyond_home = summary.views().saturating_sub(views[Id::HOME].raw);
    let matched_beyond_home = summary.matched_views - views[Id::HOME].raw;
    if matched_beyond_home as f64 >= LEAST_MATCHED * beyond_home as f64 {
        return None;
    }
    let example = summary
        .unmatched
        .first()
        .map(|largest| format!("; the largest that does not is {}", largest.path));
    let is_total = matched_beyond_home == 0;
    let share = if is_total {
        "none".into()
    } else {
        format!("only {}", percent(summary.matched_share()))
    };
    let problem = Diagnostic::new(format!(
        "{share} of the views in the stats match a page{}",
        example.unwrap_or_default()
    ));
    Some(Misfit {
        problem: problem.remedy(likely_cause(matcher, &summary.unmatched)),
        is_total,
    })
}

fn likely_cause(matcher: &Matcher, unmatched: &[PathViews]) -> String {
    let largest = |number: usize| {
        unmatched
            .iter()
            .take(number)
            .map(|entry| entry.path.as_str())
    };
    let surplus = largest(SEARCHED_FOR_SURPLUS).filter_map(|path| {
        let mut slashes = path.match_indices('/').skip(1).map(|(slash, _)| slash);
        slashes
            .find(|&slash| matcher.find(&path[slash..]).is_some())
            .map(|cut| &path[..cut])
    });
    if let Some(prefix) = most_common(surplus) {
        return if prefix
            .rsplit('/')
            .all(|part| part.is_empty() || part.parse::<u16>().is_ok())
        {
            "the paths have dates that the site's URLs lack: set a pattern under [permalinks] in css-build.toml".into()
        } else {
            format!(
                "the paths start with {prefix}/, which looks like the site's base path: pass --base-url {prefix}/, or set `base_url`"
            )
        };
    }
    let lacking = matcher
        .paths()
        .flat_map(|known| largest(SEARCHED_FOR_LACK).filter_map(|path| known.strip_suffix(path)));
    match most_common(lacking.filter(|prefix| !prefix.is_empty())) {
        Some(prefix) => format!("the site's URLs start with {prefix}/, and these paths do not: set a pattern under [permalinks], or `generator`, in css-build.toml"),
        None => "check that the stats are this site's and that the base path (--base-url) is right; if the URLs have changed, add `aliases` to the pages or [permalinks] to css-build.toml".into(),
    }
}

fn most_common<'p>(prefixes: impl Iterator<Item = &'p str>) -> Option<&'p str> {
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    prefixes.for_each(|prefix| *votes.entry(prefix).or_default() += 1);
    votes
        .into_iter()
        .max_by_key(|&(_, votes)| votes)
        .map(|(prefix, _)| prefix)
}
