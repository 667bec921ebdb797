//! Where every reader's rows end. Each is counted here, or left out for a reason.

use super::address::{Address, has_scheme, is_placeholder, normalise, with_first_slash};
use super::census::Census;
use super::context::Context;
use super::dates::{DateColumn, Order, Unclear};
use super::digest::StatsDigest;
use super::hosts::{ByOwner, HostReader, Owner};
use super::ledger::{LeftOut, Reason};
use super::privacy::quotable;
use super::sum::{HalfLife, Sum};
use super::tally::{Found, Tally};
use crate::url::Host;

/// Requests for these are not page views, so they do not count as unmatched either.
const ASSET_EXTENSIONS: &str = "css js mjs map json xml txt ico png jpg jpeg gif svg webp avif woff woff2 ttf otf eot mp3 mp4 webm pdf zip gz webmanifest";

/// A server behind it sees only what the cache lacked.
const CLOUDFRONT_AGENT: &[u8] = b"Amazon CloudFront";

const EXAMPLES_KEPT: usize = 3;
const LONGEST_EXAMPLE: usize = 30;

/// A row that its reader has found nothing against, or has found `fault` with.
pub struct Hit<'h> {
    pub address: &'h str,
    /// From a field of its own. The host of a whole URL comes first.
    pub host: Option<&'h str>,
    pub views: u64,
    pub date: &'h str,
    /// `None` if the format has no agents.
    pub agent: Option<&'h [u8]>,
    pub fault: Option<Reason>,
}

/// What an empty user agent means.
#[derive(Clone, Copy, PartialEq)]
pub enum EmptyAgent {
    /// The server writes every agent that it is sent, and every browser sends one.
    Robot,
    /// The server may be set to write none at all.
    RobotUnlessAllAre,
    /// An analytics tool may not have kept it.
    Person,
}

/// Rows that may count, by owner.
pub struct Totals {
    pub tallies: ByOwner<Tally>,
    pub censuses: ByOwner<Census>,
    /// It includes the rows that would count if the site had other pages or another host.
    pub digest: StatsDigest,
}

impl Totals {
    fn new(context: &Context<'_>) -> Totals {
        Totals {
            tallies: Tally::by_owner(context),
            censuses: ByOwner::default(),
            digest: StatsDigest::default(),
        }
    }

    fn absorb(&mut self, other: Totals) {
        self.digest.absorb(other.digest);
        self.tallies.absorb(other.tallies, Tally::absorb);
        self.censuses
            .absorb(other.censuses, |census, other| census.absorb(&other));
    }

    pub fn rows(&self) -> u64 {
        Owner::ALL
            .iter()
            .map(|&owner| self.censuses.get(owner).volume.rows)
            .sum()
    }

    fn settle_dates(&mut self, order: Option<Order>) {
        for owner in Owner::ALL {
            self.tallies.get_mut(owner).settle_dates(order);
            self.censuses.get_mut(owner).settle_dates(order);
        }
    }
}

/// What a [`Counter`] found out about its rows.
#[derive(Default)]
pub struct Findings {
    pub left_out: LeftOut,
    /// Some values that stood where a path should.
    pub non_paths: Vec<String>,
    /// Whether any row, counted or not, has one of the site's hosts.
    pub has_site_host: bool,
    pub has_agents: bool,
    pub unclear_dates: Option<Unclear>,
    /// A value that stood where the date of a row that may count should.
    pub non_date: Option<String>,
}

pub struct Counted {
    pub totals: Totals,
    pub findings: Findings,
}

impl Counted {
    pub fn absorb(&mut self, other: Counted) {
        self.totals.absorb(other.totals);
        let (findings, others) = (&mut self.findings, other.findings);
        findings.left_out.absorb(&others.left_out);
        findings.has_site_host |= others.has_site_host;
        findings.has_agents |= others.has_agents;
        findings.unclear_dates = findings.unclear_dates.take().or(others.unclear_dates);
        findings.non_date = findings.non_date.take().or(others.non_date);
    }
}

pub struct Counter<'c> {
    context: &'c Context<'c>,
    empty_agent: EmptyAgent,
    totals: Totals,
    /// Rows with an empty agent, until it is known whether any row has one.
    anonymous: Totals,
    dates: DateColumn,
    hosts: HostReader,
    findings: Findings,
}

impl<'c> Counter<'c> {
    pub fn new(context: &'c Context<'c>, empty_agent: EmptyAgent) -> Counter<'c> {
        Counter {
            context,
            empty_agent,
            totals: Totals::new(context),
            anonymous: Totals::new(context),
            dates: DateColumn::default(),
            hosts: HostReader::default(),
            findings: Findings::default(),
        }
    }

    pub fn leave_out(&mut self, reason: Reason) {
        self.findings.left_out.add(reason, 1);
    }

    pub fn take(&mut self, hit: &Hit<'_>) {
        let address = Address::parse(hit.address);
        let host = self.host_of(address, hit.host);
        self.findings.has_site_host |= host
            .as_ref()
            .is_some_and(|host| self.context.site_hosts.contains(host));
        // A row that is left out can still show whether the day or the month comes first.
        let days = self.dates.read(hit.date);
        let agent = hit.agent.filter(|&agent| !matches!(agent, b"" | b"-"));
        self.findings.has_agents |= agent.is_some();
        if let Some(reason) = hit.fault {
            return self.leave_out(reason);
        }
        if agent == Some(CLOUDFRONT_AGENT) {
            return self.leave_out(Reason::Proxy);
        }
        if agent.is_some_and(|agent| self.context.robots.has(agent)) {
            return self.leave_out(Reason::Robot);
        }
        let is_anonymous = hit.agent.is_some() && agent.is_none();
        let totals = if is_anonymous {
            &mut self.anonymous
        } else {
            &mut self.totals
        };
        let path = address.map(|address| address.normal_path());
        let day = days.map(|days| days.day_first);
        if hit.address.starts_with('/') || has_scheme(hit.address) {
            let path = path.as_deref().unwrap_or_default();
            totals.digest.add(path, day, hit.views);
        } else if !hit.address.is_empty() {
            // `about` and `node.js/intro` come with a first slash only if the site has such a page.
            let slashed = with_first_slash(hit.address);
            let path = normalise(&slashed).unwrap_or_default();
            totals.digest.add(&path, day, hit.views);
        }
        let Some(path) = path else {
            self.note_non_path(hit.address);
            return self.leave_out(Reason::NoPath);
        };
        let found = Found::at(&path, self.context);
        if !found.is_page() && is_asset(&path) {
            return self.leave_out(Reason::Asset);
        }
        if days.is_none()
            && self.findings.non_date.is_none()
            && !hit.date.is_empty()
            && !is_placeholder(hit.date)
        {
            self.findings.non_date = Some(quotable(hit.date, LONGEST_EXAMPLE));
        }
        let owner = Owner::of(host.as_ref(), &self.context.site_hosts);
        let sum = Sum::of_row(
            hit.views,
            days,
            HalfLife(self.context.settings.half_life_days),
        );
        totals.tallies.get_mut(owner).add(&found, hit.views, sum);
        totals
            .censuses
            .get_mut(owner)
            .add_row(hit.views, host, days);
    }

    fn host_of(&mut self, address: Option<Address<'_>>, field: Option<&str>) -> Option<Host> {
        if let Some(in_url) = address.and_then(|address| address.host) {
            return self.hosts.read(in_url);
        }
        // A field may hold `_`, or the name of the machine that wrote the log.
        self.hosts
            .read(field?)
            .filter(|host| host.is_qualified() || self.context.site_hosts.contains(host))
    }

    fn note_non_path(&mut self, value: &str) {
        let examples = &mut self.findings.non_paths;
        if examples.len() < EXAMPLES_KEPT && value.contains(char::is_alphabetic) {
            let example = quotable(value, LONGEST_EXAMPLE);
            examples.extend(Some(example).filter(|example| !examples.contains(example)));
        }
    }

    pub fn finish(self) -> Counted {
        let Counter {
            mut totals,
            anonymous,
            mut findings,
            ..
        } = self;
        let are_robots = match self.empty_agent {
            EmptyAgent::Robot => true,
            EmptyAgent::RobotUnlessAllAre => findings.has_agents,
            EmptyAgent::Person => false,
        };
        if are_robots {
            findings.left_out.add(Reason::NoAgent, anonymous.rows());
        } else {
            totals.absorb(anonymous);
        }
        let order = self.dates.order();
        totals.settle_dates(order.as_ref().ok().copied());
        findings.unclear_dates = order.err();
        Counted { totals, findings }
    }
}

/// Why a request is no page view. A redirect is none, since its target is logged too.
pub fn request_fault(method: &[u8], status: &[u8]) -> Option<Reason> {
    if !is_reading(method) {
        Some(Reason::Method)
    } else if !is_success(status) {
        Some(Reason::Status)
    } else {
        None
    }
}

pub fn is_reading(method: &[u8]) -> bool {
    method.eq_ignore_ascii_case(b"GET")
}

pub fn is_success(status: &[u8]) -> bool {
    status == b"200" || status == b"304"
}

fn is_asset(path: &str) -> bool {
    let is_known = |extension: &str| {
        ASSET_EXTENSIONS
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(extension))
    };
    path.rsplit_once('.')
        .is_some_and(|(_, extension)| is_known(extension))
}
