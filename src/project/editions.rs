//! The graph that a build uses: today's, or an older one that its lock or its controls need.

use super::former;
use super::sites::{ReadSite, Reading};
use crate::config::{LockUse, Settings};
use crate::diagnostic::{Result, Warnings};
use crate::navigation::Navigation;
use crate::navigation::lock::Lock;
use crate::site::{Edition, Site};

/// The site as it is today, whatever its lock says.
pub fn read_current_site(settings: &Settings, warnings: &mut Warnings) -> Result<ReadSite> {
    Reading::CURRENT.site(settings, warnings)
}

/// A site gets the graph of the first edition if only that has a tree for it.
pub fn read_site(
    settings: &Settings,
    lock: Option<Lock>,
    warnings: &mut Warnings,
) -> Result<ReadSite> {
    let current = read_current_site(settings, warnings)?;
    let locked = lock
        .as_ref()
        .filter(|_| settings.lock_use == LockUse::Locked);
    let may_be_carried_over = locked.is_some() && current.site.may_differ_from_its_lock();
    let has_controls = current
        .site
        .nodes
        .values()
        .any(|node| !node.controls().is_empty());
    let has_tree = |site: &Site| match locked {
        Some(lock) => Navigation::fits(lock, site, settings),
        None => {
            settings.max_links.is_none() || !has_controls || Navigation::is_possible(site, settings)
        }
    };
    if !(current.site.differs_by_edition() || may_be_carried_over) || has_tree(&current.site) {
        return Ok(ReadSite { lock, ..current });
    }
    if current.site.differs_by_edition() {
        let first = Reading {
            edition: Edition::First,
            ..Reading::CURRENT
        }
        .site(settings, &mut Warnings::default())?;
        if has_tree(&first.site) {
            return Ok(ReadSite { lock, ..first });
        }
    }
    let carried_over = locked
        .filter(|_| may_be_carried_over)
        .and_then(|lock| former::carry_over(lock, &current.site, settings));
    Ok(carried_over.unwrap_or(ReadSite { lock, ..current }))
}
