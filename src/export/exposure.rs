//! Jekyll copies every file of its source folder into the site, and so may publish the stats.

use std::path::Path;

use crate::content::SourcePath;
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::generator::GeneratorSite;
use crate::generator::rules::jekyll;
use crate::paths::resolved;
use crate::stats::{Source, Summary};

const REMEDY: &str = "list it under `exclude` in Jekyll's config";

/// Warns of a file with a row for each visit, which may say who the visitors were. Returns a note on any other.
pub fn check(site: &GeneratorSite, stats: &Summary, warnings: &mut Warnings) -> Option<String> {
    let folder = resolved(&site.config.source_folder());
    let is_copied = |source: &&Source| {
        let path = resolved(Path::new(&source.name));
        let exists = path.ancestors().any(|file| file.is_file());
        exists
            && path
                .strip_prefix(&folder)
                .is_ok_and(|below| jekyll::copies(site, &SourcePath::new(below)))
    };
    let mut note = None;
    for source in stats.sources.iter().filter(is_copied) {
        if source.description.count_column.is_some() {
            note.get_or_insert(format!(
                "Jekyll will publish {}. To keep it private, {REMEDY}.",
                source.name
            ));
        } else {
            let problem =
                Diagnostic::new("Jekyll will publish this file, which has a row for each visit");
            warnings.add(Flaw::Stats, problem.in_file(&source.name).remedy(REMEDY));
        }
    }
    note
}
