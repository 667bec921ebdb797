//! The summary in sentences, as every command that reads the stats ends with.

use std::collections::BTreeMap;

use super::hosts::HostVolumes;
use super::ledger::LeftOut;
use super::summary::{HostRule, Omitted, Source, Summary};
use super::unmatched::PathViews;
use crate::config::Settings;
use crate::text::number::{counted, grouped, percent};

const SOURCES_SHOWN: usize = 4;
const OMITTED_SHOWN: usize = 3;
const HOSTS_SHOWN: usize = 5;
const UNMATCHED_SHOWN: usize = 3;

impl Summary {
    /// What was read, and what was left out.
    pub fn account_lines(&self, settings: &Settings) -> Vec<String> {
        let mut lines = source_lines(&self.sources);
        lines.extend(omitted_line(&self.omitted));
        let ledger = &self.total.ledger;
        if let Some(left_out) = left_out_rows(&ledger.left_out) {
            let (kept, read) = (
                grouped(ledger.counted.rows),
                counted(ledger.read as usize, "row"),
            );
            lines.push(format!("Counted {kept} of {read}; {left_out}."));
        }
        lines.extend(self.host_line());
        lines.extend(self.fading_line(settings));
        lines
    }

    /// The same, and how much of it matched.
    pub fn lines(&self, settings: &Settings) -> Vec<String> {
        let mut lines = self.account_lines(settings);
        let path = |entry: &PathViews| format!("{} ({})", entry.path, grouped(entry.views));
        let largest: Vec<String> = self
            .unmatched
            .iter()
            .take(UNMATCHED_SHOWN)
            .map(path)
            .collect();
        let largest = if largest.is_empty() {
            String::new()
        } else {
            format!(" Largest unmatched: {}.", largest.join(", "))
        };
        lines.push(format!("{}{largest}", self.match_line()));
        lines
    }

    pub fn match_line(&self) -> String {
        format!(
            "{} of {} matched a page.",
            percent(self.matched_share()),
            counted(self.views() as usize, "view")
        )
    }

    /// Which hosts were added up, or left out.
    pub fn host_line(&self) -> Option<String> {
        let (own, others) = (&self.total.counted_hosts, &self.total.other_hosts);
        match self.host_rule {
            HostRule::Unknown if own.largest_first().len() > 1 => Some(format!(
                "The views of these hosts were added up: {}. Set `base_url` to count only the site's.",
                hosts(own)
            )),
            _ if others.largest_first().is_empty() => None,
            _ => Some(format!(
                "The hosts left out are {}. To count one, list it under `stats_hosts`.",
                hosts(others)
            )),
        }
    }

    /// If `half_life` fades only some rows.
    pub fn fading_line(&self, settings: &Settings) -> Option<String> {
        let undated = self.total.undated_rows;
        let is_partial =
            settings.half_life_days.is_some() && self.total.period.is_some() && undated > 0;
        is_partial.then(|| {
            format!(
                "`half_life` does not fade {} with no date.",
                counted(undated as usize, "row")
            )
        })
    }
}

/// A line for each way of reading, so that no guess or note is hidden among many files.
fn source_lines(sources: &[Source]) -> Vec<String> {
    let account_of = |source: &Source| {
        let notes: String = source
            .description
            .notes
            .iter()
            .map(|note| format!("; {note}"))
            .collect();
        format!("{}{notes}", source.reading())
    };
    if sources.len() <= SOURCES_SHOWN {
        return sources
            .iter()
            .map(|source| format!("Stats: {}: {}.", source.name, account_of(source)))
            .collect();
    }
    let mut names_by_account: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    sources.iter().for_each(|source| {
        names_by_account
            .entry(account_of(source))
            .or_default()
            .push(&source.name)
    });
    let line = |(account, names): (String, Vec<&str>)| match names.len() - 1 {
        0 => format!("Stats: {}: {account}.", names[0]),
        more => format!(
            "Stats: {} and {}: {account}.",
            names[0],
            counted(more, "more file")
        ),
    };
    let mut lines: Vec<String> = names_by_account.into_iter().map(line).collect();
    lines.sort();
    lines
}

fn omitted_line(omitted: &[Omitted]) -> Option<String> {
    let mut names_by_reason: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for file in omitted {
        let name = file.name.rsplit('/').next().unwrap_or(&file.name);
        names_by_reason.entry(file.why).or_default().push(name);
    }
    let mut parts = Vec::new();
    for (why, names) in names_by_reason {
        let rest = if names.len() > OMITTED_SHOWN {
            ", …"
        } else {
            ""
        };
        let shown = names[..names.len().min(OMITTED_SHOWN)].join(", ");
        parts.push(format!(
            "{} {} ({shown}{rest})",
            grouped(names.len() as u64),
            why.phrase()
        ));
    }
    (!parts.is_empty()).then(|| {
        format!(
            "Skipped {} among the stats: {}.",
            counted(omitted.len(), "file"),
            parts.join("; ")
        )
    })
}

/// "left out 3 for events; 1 with no path".
pub fn left_out_rows(left_out: &LeftOut) -> Option<String> {
    let reasons = left_out.largest_first();
    let parts: Vec<String> = reasons
        .iter()
        .map(|entry| format!("{} {}", grouped(entry.rows), entry.reason.phrase()))
        .collect();
    (!parts.is_empty()).then(|| format!("left out {}", parts.join("; ")))
}

/// "example.com (1,200 views), localhost (3 views)".
pub fn hosts(hosts: &HostVolumes) -> String {
    let hosts = hosts.largest_first();
    let shown = hosts.iter().take(HOSTS_SHOWN);
    let mut parts: Vec<String> = shown
        .map(|host| {
            format!(
                "{} ({})",
                host.name,
                counted(host.volume.views as usize, "view")
            )
        })
        .collect();
    if hosts.len() > HOSTS_SHOWN {
        parts.push(format!("and {} more", hosts.len() - HOSTS_SHOWN));
    }
    parts.join(", ")
}
