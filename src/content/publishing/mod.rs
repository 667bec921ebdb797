//! The one place that decides what is published. No later stage sees anything else.

mod attachments;
pub mod clock;
mod file_finder;
mod files;
mod generators;
mod ignored_files;
mod inherited;
mod keys;
mod mentions;
mod other_formats;
mod partials;
mod sections;

use rayon::prelude::*;

pub use attachments::drop_private_attachments;
pub use generators::config_files;
pub use other_formats::head_of;

use super::front_matter::Value;
use super::standing::{LeftOut, Reason, Standing, Withheld};
use super::{Document, File, SourcePath};
use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use files::Bundles;
use generators::Generators;
use inherited::Inheritance;
use keys::Keys;
use partials::Partials;

const DRAFTS_FOLDER: &str = "_drafts";

pub struct Policy {
    generators: Generators,
    now: jiff::Timestamp,
    shows_drafts: bool,
}

impl Policy {
    pub fn new(settings: &Settings) -> Result<Policy> {
        Ok(Policy {
            generators: Generators::find(settings)?,
            now: clock::now()?,
            shows_drafts: settings.drafts,
        })
    }

    /// For pages that a generator has listed, and so has applied its own config to.
    pub fn by_keys_alone(settings: &Settings) -> Result<Policy> {
        Ok(Policy {
            generators: Generators::default(),
            now: clock::now()?,
            shows_drafts: settings.drafts,
        })
    }

    /// Adds to each document's keys those that it has from elsewhere. Its own still come first.
    pub fn add_inherited_keys(&self, documents: &mut [Document], assets: &[File]) {
        let inheritance = Inheritance::new(documents, assets, &self.generators);
        let inherited = |document: &Document| -> Vec<(String, Value)> {
            let layers = inheritance.layers(&document.file.source);
            layers
                .iter()
                .flat_map(|layer| layer.keys.entries())
                .cloned()
                .collect()
        };
        let all_inherited: Vec<Vec<(String, Value)>> = documents.iter().map(inherited).collect();
        for (document, keys) in documents
            .iter_mut()
            .zip(all_inherited)
            .filter(|(_, keys)| !keys.is_empty())
        {
            document.front.all = Value::Map([document.front.all.entries(), &keys].concat());
        }
    }

    /// Whether the page's own keys say that no list should name it, though a generator publishes it.
    pub fn keeps_out_of_lists(&self, document: &Document) -> bool {
        let standing = self.standing(
            &Keys {
                document,
                inherited: Vec::new(),
            },
            &mut Warnings::default(),
        );
        standing.is_unlisted || standing.withheld.is_some()
    }

    /// Gives each document its standing. Returns the pages among the `assets` that are left out.
    pub fn judge(
        &self,
        documents: &mut [Document],
        assets: &[File],
        warnings: &mut Warnings,
    ) -> Vec<LeftOut> {
        let inheritance = Inheritance::new(documents, assets, &self.generators);
        let partials = Partials::new(documents, &self.generators);
        let with_flaws = |document: &Document| {
            let keys = Keys {
                document,
                inherited: inheritance.layers(&document.file.source),
            };
            let mut flaws = Warnings::default();
            let mut standing = self.standing(&keys, &mut flaws);
            standing.withheld = standing
                .withheld
                .or_else(|| partials.has(document).then(|| Reason::Partial.into()));
            (standing, flaws)
        };
        let (mut standings, flaws): (Vec<Standing>, Vec<Warnings>) =
            documents.par_iter().map(with_flaws).unzip();
        flaws
            .into_iter()
            .for_each(|of_page| warnings.append(of_page));
        let judged = |mut document: Document| {
            let keys = Keys {
                document: &document,
                inherited: inheritance.layers(&document.file.source),
            };
            document.standing = self.standing(&keys, &mut Warnings::default());
            document.as_left_out()
        };
        let left_out = assets
            .iter()
            .filter_map(other_formats::head_of)
            .filter_map(judged)
            .collect();
        sections::hand_down(documents, &mut standings, &self.generators);
        for (document, standing) in documents.iter_mut().zip(standings) {
            document.standing = standing;
        }
        // The log of a deploy may be public.
        let withheld = documents
            .iter()
            .filter(|document| document.standing.withheld.is_some());
        warnings.hide_lines_of(withheld.map(|document| document.file.path.as_path()));
        left_out
    }

    /// For a Markdown file that is not among those judged together: an included file, or a chapter from mdBook.
    pub fn withholds_on_its_own(&self, document: &Document) -> bool {
        self.standing(
            &Keys {
                document,
                inherited: Vec::new(),
            },
            &mut Warnings::default(),
        )
        .withheld
        .is_some()
    }

    /// Leaves only those of the `files` beside the pages that are published. `left_out` is sorted by path.
    pub fn drop_files(&self, files: &mut Vec<File>, published: &[Document], left_out: &[LeftOut]) {
        let bundles = Bundles::new(published, left_out);
        let is_left_out = |source: &SourcePath| {
            left_out
                .binary_search_by(|page| page.source.cmp(source))
                .is_ok()
        };
        files.retain(|File { source, .. }| {
            !is_left_out(source) && self.by_place(source).is_none() && !bundles.keep_back(source)
        });
    }

    fn standing(&self, keys: &Keys<'_>, warnings: &mut Warnings) -> Standing {
        let document = keys.document;
        let mut standing = keys.standing(self.now, self.shows_drafts, warnings);
        standing.withheld = self.by_place(&document.file.source).or(standing.withheld);
        if standing.withheld.is_none() && !self.shows_drafts && document.front.may_be_withheld() {
            let problem = Diagnostic::new("this page may be a draft, so it stays unpublished")
                .remedy("mend its front matter");
            warnings.add(
                Flaw::Unpublished,
                problem.in_file(&document.file.path).on_line(1),
            );
            standing.withheld = Some(Reason::Unreadable.into());
        }
        standing
    }

    fn by_place(&self, source: &SourcePath) -> Option<Withheld> {
        let mut reasons = self
            .generators
            .exclusions_of(source)
            .chain(is_in_drafts(source).then(|| Reason::InDraftsFolder.into()));
        reasons.find(|withheld| !(self.shows_drafts && withheld.reason.is_draft()))
    }
}

/// For a file outside the content folder, by its path from the site root.
pub fn is_private_by_name(source: &SourcePath) -> bool {
    is_in_drafts(source) || (source.is_mdx() && source.stem().starts_with('_'))
}

fn is_in_drafts(source: &SourcePath) -> bool {
    source
        .folder()
        .split('/')
        .any(|name| name.eq_ignore_ascii_case(DRAFTS_FOLDER))
}
