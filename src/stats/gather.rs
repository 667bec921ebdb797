//! Reads all the stats, and then settles what no single file can: whose hosts count, and which day is the newest.

use super::census::Census;
use super::context::Context;
use super::counter::{Counted, Findings};
use super::dates::Period;
use super::digest::StatsDigest;
use super::hosts::{ByOwner, Owner};
use super::ledger::{Ledger, Reason};
use super::reading::{Description, Reading};
use super::source::{self, Outcome};
use super::sum::{Count, HalfLife};
use super::summary::{Account, HostRule, Omitted, Source, Summary};
use super::tally::Tally;
use super::targets::Targets;
use crate::diagnostic::Result;
use crate::site::{Id, PerId};

pub struct PageCount {
    pub id: Id,
    pub count: Count,
}

pub struct Gathered {
    pub pages: Vec<PageCount>,
    pub summary: Summary,
}

impl Gathered {
    pub fn views(&self, targets: &Targets<'_>) -> PerId<Count> {
        let mut views = targets.all.map(|_| Count::default());
        self.pages
            .iter()
            .for_each(|page| views[page.id] = page.count);
        views
    }
}

/// A file's reading, without its tallies.
struct ReadFile {
    name: String,
    description: Description,
    rows_read: u64,
    censuses: ByOwner<Census>,
    findings: Findings,
}

pub fn gather(context: &Context<'_>) -> Result<Gathered> {
    let mut tallies = Tally::by_owner(context);
    let (mut files, mut omitted) = (Vec::new(), Vec::new());
    let mut digest = StatsDigest::default();
    source::read(
        &context.settings.stats,
        context,
        &mut |name, outcome| match outcome {
            Outcome::LeftOut(why) => omitted.push(Omitted { name, why }),
            Outcome::Read(reading) => {
                let Reading {
                    description,
                    rows_read,
                    counted: Counted { totals, findings },
                } = *reading;
                tallies.absorb(totals.tallies, Tally::absorb);
                digest.absorb(totals.digest);
                files.push(ReadFile {
                    name,
                    description,
                    rows_read,
                    censuses: totals.censuses,
                    findings,
                });
            }
        },
    )?;

    let stand_in = stand_in(&files);
    let mut tally = tallies.site;
    match stand_in {
        Some(Owner::Other) => tally.absorb(tallies.other),
        Some(Owner::Local) => tally.absorb(tallies.local),
        Some(Owner::Site) | None => {}
    }
    let host_rule = match stand_in {
        Some(_) => HostRule::Absent(context.site_hosts.clone()),
        None if context.site_hosts.is_empty() => HostRule::Unknown,
        None => HostRule::SiteOnly,
    };
    let sources: Vec<Source> = files
        .into_iter()
        .map(|file| file.settle(stand_in))
        .collect();
    let mut total = Account::default();
    sources
        .iter()
        .for_each(|source| total.absorb(&source.account));

    let lacks_base_path = tally.lacks_base_path();
    let matches = tally.into_matches();
    let (newest, half_life) = (
        total.period.map(|period| period.last),
        HalfLife(context.settings.half_life_days),
    );
    let pages: Vec<PageCount> = matches
        .pages
        .iter()
        .map(|(&id, sum)| PageCount {
            id,
            count: sum.count(newest, half_life),
        })
        .collect();
    let mut unmatched = matches.unmatched.largest_first();
    unmatched
        .iter_mut()
        .filter(|entry| entry.path.is_empty())
        .for_each(|home| home.path.push('/'));
    let summary = Summary {
        sources,
        omitted,
        digest: (total.ledger.counted.views > 0).then_some(digest.0),
        total,
        host_rule,
        matched_views: pages
            .iter()
            .fold(0, |sum: u64, page| sum.saturating_add(page.count.raw)),
        unmatched,
        is_unmatched_partial: matches.unmatched.is_partial,
        lacks_base_path,
    };
    Ok(Gathered { pages, summary })
}

/// Whose rows count in place of the site's, if no row has its host: the site may have moved, or this may be
/// a build for a preview. A server behind a proxy may know itself only as `localhost`.
fn stand_in(files: &[ReadFile]) -> Option<Owner> {
    // In a log with no hosts, a scanner's request for a whole URL has one.
    let is_mostly_hostless = |file: &ReadFile| {
        let views = |owner: Owner| file.censuses.get(owner).volume.views;
        views(Owner::Site) >= views(Owner::Other).saturating_add(views(Owner::Local))
    };
    if files.iter().any(|file| file.findings.has_site_host) || files.iter().all(is_mostly_hostless)
    {
        return None;
    }
    let has_rows = |owner: &Owner| {
        files
            .iter()
            .any(|file| file.censuses.get(*owner).volume.rows > 0)
    };
    [Owner::Other, Owner::Local].into_iter().find(has_rows)
}

impl ReadFile {
    fn settle(self, stand_in: Option<Owner>) -> Source {
        let ledger = Ledger {
            read: self.rows_read,
            left_out: self.findings.left_out,
            ..Ledger::default()
        };
        let mut account = Account {
            ledger,
            ..Account::default()
        };
        for owner in Owner::ALL {
            let census = self.censuses.get(owner);
            if owner == Owner::Site || Some(owner) == stand_in {
                account.ledger.counted.add(census.volume);
                account.period = Period::span(account.period, census.period());
                account.undated_rows += census.undated_rows;
                account.counted_hosts.absorb(&census.hosts);
            } else {
                account
                    .ledger
                    .left_out
                    .add(Reason::OtherHost, census.volume.rows);
                account.other_hosts.absorb(&census.hosts);
            }
        }
        let ledger = &account.ledger;
        debug_assert_eq!(
            ledger.read,
            ledger.counted.rows + ledger.left_out.rows(),
            "{}",
            self.name
        );
        Source {
            name: self.name,
            description: self.description,
            account,
            non_paths: self.findings.non_paths,
            unclear_dates: self.findings.unclear_dates,
            non_date: self.findings.non_date,
        }
    }
}
