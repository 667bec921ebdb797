//! What became of each file, and the steps that folders and archives share.

use rustc_hash::FxHashSet;

use super::members::{Members, Omission};
use crate::content::source::folder_in;
use crate::stats::reading::{Reading, Refusal, RefusalKind};
use crate::stats::table::SEARCH_CONSOLE;

pub enum Outcome {
    Read(Box<Reading>),
    LeftOut(Omission),
}

/// Receives each file's name and what became of it.
pub type Sink<'s> = &'s mut dyn FnMut(String, Outcome);

/// What [`read_members`] found.
#[derive(Default)]
pub struct Harvest {
    pub has_readings: bool,
    /// Of the files that were left out, the one that says best why there are no stats.
    pub excused: Option<Refusal>,
}

/// Reads each of `names` with `read`, or leaves it out. `container` is the name of the folder or the archive.
pub fn read_members(
    container: &str,
    names: &[String],
    members: &Members<'_>,
    read: &mut dyn FnMut(&str, Sink<'_>) -> Result<(), Refusal>,
    sink: Sink<'_>,
) -> Result<Harvest, Refusal> {
    let full_name = |name: &str| format!("{}/{name}", container.trim_end_matches('/'));
    let mut harvest = Harvest::default();
    // Search Console translates the names of its files, so an export may be known only once it has been read.
    let mut export_folders = FxHashSet::default();
    let mut refused = Vec::new();
    for name in names {
        if let Some(omission) = members.omission(name) {
            sink(full_name(name), Outcome::LeftOut(omission));
            continue;
        }
        let result = read(name, &mut |file, outcome| {
            if let Outcome::Read(reading) = &outcome {
                harvest.has_readings = true;
                if file == full_name(name) && reading.description.format.starts_with(SEARCH_CONSOLE)
                {
                    export_folders.insert(folder_in(name));
                }
            }
            sink(file, outcome);
        });
        match result {
            Ok(()) => {}
            Err(refusal) if refusal.kind == RefusalKind::Faulty => return Err(refusal),
            Err(refusal) => refused.push((name, refusal)),
        }
    }
    for (name, refusal) in refused {
        let Some(omission) =
            members.excuse(name, &refusal, export_folders.contains(folder_in(name)))
        else {
            return Err(Refusal {
                kind: RefusalKind::Faulty,
                ..refusal
            });
        };
        sink(full_name(name), Outcome::LeftOut(omission));
        if harvest
            .excused
            .as_ref()
            .is_none_or(|earlier| refusal.kind > earlier.kind)
        {
            harvest.excused = Some(refusal);
        }
    }
    Ok(harvest)
}
