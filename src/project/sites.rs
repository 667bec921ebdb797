//! From the content folder to the site graph that a run is to use.

use crate::config::Settings;
use crate::content::naming::Naming;
use crate::content::{self, Revise};
use crate::diagnostic::{Result, Warnings};
use crate::generator::GeneratorSite;
use crate::navigation::lock::Lock;
use crate::site::{Edition, Site};
use crate::stats::Elsewhere;

pub struct ReadSite {
    pub site: Site,
    pub elsewhere: Elsewhere,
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
    pub const CURRENT: Reading<'static> = Reading {
        edition: Edition::Current,
        naming: Naming::Current,
        revise: None,
    };

    /// With no lock yet.
    pub fn site(self, settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
        let generator = settings
            .generator
            .map(|generator| GeneratorSite::find(generator, settings));
        let mut content = content::load(settings, self.revise, warnings)?;
        content.naming = self.naming;
        if let Some(generator) = &generator {
            generator.apply_rules(&mut content, warnings);
        }
        let site = Site::from_content(content, self.edition, settings, warnings)?;
        let base_url = generator.and_then(|generator| generator.base_url());
        Ok(ReadSite {
            site,
            elsewhere: Elsewhere {
                base_url,
                ..Elsewhere::default()
            },
            lock: None,
        })
    }
}
