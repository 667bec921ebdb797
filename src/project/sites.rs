//! From the content folder to the site graph that a run is to use.

use crate::config::Settings;
use crate::content::naming::Naming;
use crate::content::{self, Revise};
use crate::diagnostic::{Result, Warnings};
use crate::export::Host;
use crate::navigation::lock::Lock;
use crate::site::{Edition, Site};
use crate::stats::HostUrls;

pub struct ReadSite {
    pub site: Site,
    /// Its URLs in the generator that publishes it.
    pub host: Option<HostUrls>,
    pub lock: Option<Lock>,
}

/// The rules by which the content is read.
#[derive(Clone, Copy)]
pub struct Reading<'r> {
    pub edition: Edition,
    pub naming: Naming,
    pub revise: Option<Revise<'r>>,
}

impl Reading<'_> {
    pub const CURRENT: Reading<'static> = Reading { edition: Edition::Current, naming: Naming::Current, revise: None };

    /// With no lock yet.
    pub fn site(self, settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
        let host = settings.generator.map(|generator| Host::find(generator, settings));
        let mut content = content::load(settings, self.revise, warnings)?;
        content.naming = self.naming;
        if let Some(host) = &host {
            host.drop_unpublished(&mut content, warnings);
        }
        let site = Site::from_content(content, self.edition, settings, warnings)?;
        Ok(ReadSite { host: host.map(|host| host.urls(&site)), site, lock: None })
    }
}
