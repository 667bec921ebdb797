//! Whose rows they are. Whether other hosts' rows count is known only when all the stats have been read,
//! so they are added up apart until then.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ledger::Volume;
use crate::url::Host;

/// Anyone can send a server any host name, so only this many are remembered.
const HOSTS_KEPT: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// A row with no host is the site's too, and so is every row if the site's host is not known.
    Site,
    Other,
    /// Somebody's preview.
    Local,
}

impl Owner {
    pub const ALL: [Owner; 3] = [Owner::Site, Owner::Other, Owner::Local];

    pub fn of(host: Option<&Host>, site_hosts: &[Host]) -> Owner {
        match host {
            Some(host) if site_hosts.is_empty() || site_hosts.contains(host) => Owner::Site,
            Some(host) if host.is_local() => Owner::Local,
            Some(_) => Owner::Other,
            None => Owner::Site,
        }
    }
}

#[derive(Clone, Default)]
pub struct ByOwner<T> {
    pub site: T,
    pub other: T,
    pub local: T,
}

impl<T> ByOwner<T> {
    pub fn get(&self, owner: Owner) -> &T {
        match owner {
            Owner::Site => &self.site,
            Owner::Other => &self.other,
            Owner::Local => &self.local,
        }
    }

    pub fn get_mut(&mut self, owner: Owner) -> &mut T {
        match owner {
            Owner::Site => &mut self.site,
            Owner::Other => &mut self.other,
            Owner::Local => &mut self.local,
        }
    }

    /// Calls `absorb` with each owner's two values.
    pub fn absorb(&mut self, other: ByOwner<T>, absorb: impl Fn(&mut T, T)) {
        absorb(&mut self.site, other.site);
        absorb(&mut self.other, other.other);
        absorb(&mut self.local, other.local);
    }
}

/// Reads hosts, and remembers the first few spellings, since a log repeats them.
#[derive(Default)]
pub struct HostReader(FxHashMap<Box<str>, Option<Host>>);

impl HostReader {
    pub fn read(&mut self, typed: &str) -> Option<Host> {
        if let Some(host) = self.0.get(typed) {
            return host.clone();
        }
        let host = Host::parse(typed);
        if self.0.len() < HOSTS_KEPT {
            self.0.insert(typed.into(), host.clone());
        }
        host
    }
}

/// What a host is called in a summary.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Label {
    Named(Host),
    /// A column that seems to hold hosts may hold the visitors' addresses, which are never printed.
    IpAddress,
    Forgotten,
}

/// The rows and views of each host.
#[derive(Clone, Default)]
pub struct HostVolumes(BTreeMap<Label, Volume>);

pub struct HostVolume {
    pub name: String,
    pub volume: Volume,
}

impl HostVolumes {
    pub fn add(&mut self, host: Host, volume: Volume) {
        if let Some(known) = self.0.get_mut(&Label::Named(host.clone())) {
            return known.add(volume);
        }
        self.add_to(
            if host.may_be_a_visitor() {
                Label::IpAddress
            } else {
                Label::Named(host)
            },
            volume,
        );
    }

    fn add_to(&mut self, label: Label, volume: Volume) {
        let has_room = self.0.len() < HOSTS_KEPT || self.0.contains_key(&label);
        self.0
            .entry(if has_room { label } else { Label::Forgotten })
            .or_default()
            .add(volume);
    }

    pub fn absorb(&mut self, other: &HostVolumes) {
        other
            .0
            .iter()
            .for_each(|(label, &volume)| self.add_to(label.clone(), volume));
    }

    pub fn largest_first(&self) -> Vec<HostVolume> {
        let entry = |(label, &volume): (&Label, &Volume)| {
            let name = match label {
                Label::Named(host) => host.to_string(),
                Label::IpAddress => "IP addresses".into(),
                Label::Forgotten => "further hosts".into(),
            };
            HostVolume { name, volume }
        };
        let mut hosts: Vec<HostVolume> = self.0.iter().map(entry).collect();
        hosts.sort_by_key(|host| std::cmp::Reverse(host.volume.views));
        hosts
    }
}
