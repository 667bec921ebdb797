//! The one place that decides what is published. No later stage sees anything else.

mod clock;
mod files;
mod generators;
mod inherited;
mod keys;
mod partials;
mod sections;

pub use generators::config_files;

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
        Ok(Policy { generators: Generators::find(settings), now: clock::now()?, shows_drafts: settings.drafts })
    }

    /// Gives each document its standing.
    pub fn judge(&self, documents: &mut [Document], assets: &[File], warnings: &mut Warnings) {
        let inheritance = Inheritance::new(documents, assets, &self.generators);
        let partials = Partials::new(documents, &self.generators);
        let mut standing_of = |document: &Document| {
            let keys = Keys { document, inherited: inheritance.layers(&document.file.source) };
            let mut standing = self.standing(&keys, warnings);
            standing.withheld = standing.withheld.or_else(|| partials.has(document).then(|| Reason::Partial.into()));
            standing
        };
        let mut standings: Vec<Standing> = documents.iter().map(&mut standing_of).collect();
        sections::hand_down(documents, &mut standings, &self.generators);
        for (document, standing) in documents.iter_mut().zip(standings) {
            document.standing = standing;
        }
    }

    /// For a Markdown file outside the content folder.
    pub fn withholds_on_its_own(&self, document: &Document) -> bool {
        self.standing(&Keys { document, inherited: Vec::new() }, &mut Warnings::default()).withheld.is_some()
    }

    /// Splits the files beside the pages into those that are published and the others.
    pub fn split_files(
        &self,
        files: Vec<File>,
        published: &[Document],
        left_out: &[LeftOut],
    ) -> (Vec<File>, Vec<File>) {
        let bundles = Bundles::new(published, left_out);
        files.into_iter().partition(|file| self.by_place(&file.source).is_none() && !bundles.keep_back(&file.source))
    }

    fn standing(&self, keys: &Keys<'_>, warnings: &mut Warnings) -> Standing {
        let document = keys.document;
        let mut standing = keys.standing(self.now, self.shows_drafts, warnings);
        standing.withheld = standing.withheld.or_else(|| self.by_place(&document.file.source));
        if standing.withheld.is_none() && !self.shows_drafts && document.front.may_be_withheld() {
            let problem =
                Diagnostic::new("this page may be a draft, so it stays unpublished").remedy("mend its front matter");
            warnings.add(Flaw::Unpublished, problem.in_file(&document.file.path).on_line(1));
            standing.withheld = Some(Reason::Unreadable.into());
        }
        standing
    }

    fn by_place(&self, source: &SourcePath) -> Option<Withheld> {
        let is_in_drafts = source.folder().split('/').any(|name| name.eq_ignore_ascii_case(DRAFTS_FOLDER));
        let mut reasons =
            self.generators.exclusions_of(source).chain(is_in_drafts.then(|| Reason::InDraftsFolder.into()));
        reasons.find(|withheld| !(self.shows_drafts && withheld.reason.is_draft()))
    }
}
