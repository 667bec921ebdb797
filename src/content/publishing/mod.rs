//! The one place that decides what is published. No later stage sees anything else.

mod attachments;
pub mod clock;
mod file_finder;
mod files;

mod inherited;
mod keys;
mod mentions;
mod other_formats;
mod partials;
mod sections;

use std::path::PathBuf;

use rayon::prelude::*;

pub use attachments::drop_private_attachments;

pub use other_formats::head_of;

use super::front_matter::Value;
use super::standing::{LeftOut, Reason, Standing, Withheld};
use super::{Document, File, SourcePath};
use crate::config::{Generator, GeneratorConfig, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use files::Bundles;

use inherited::Inheritance;
use keys::{Keys, Layer};
use partials::Partials;

const DRAFTS_FOLDER: &str = "_drafts";

/// The files of other generators' configs, which a preview has to watch.
pub fn config_files(settings: &Settings) -> Vec<PathBuf> {
    settings.generator_configs.inputs()
}

pub struct Policy<'s> {
    settings: &'s Settings,
    now: jiff::Timestamp,
}

impl<'s> Policy<'s> {
    pub fn new(settings: &'s Settings) -> Result<Policy<'s>> {
        let mut configs = settings.generator_configs.for_content();
        match configs.find_map(|config| config.error.clone()) {
            Some(error) => Err(error),
            None => Ok(Policy {
                settings,
                now: clock::now()?,
            }),
        }
    }

    /// The generator's config, if that bears on the content.
    fn config(&self, generator: Generator) -> Option<&'s GeneratorConfig> {
        self.settings
            .generator_configs
            .for_content()
            .find(|config| config.generator == generator)
    }

    /// Whether the content is written for `generator`, whose config need not exist if the settings name it.
    fn is_for(&self, generator: Generator) -> bool {
        self.settings.generator == Some(generator) || self.config(generator).is_some()
    }

    /// Adds to each document's keys those that it has from elsewhere. Its own still come first.
    pub fn add_inherited_keys(&self, documents: &mut [Document], assets: &[File]) {
        let inheritance = Inheritance::new(documents, assets, self, &mut Warnings::default());
        let inherited = |document: &Document| -> Vec<(String, Value)> {
            let layers = inheritance.layers(&document.file);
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

    /// What a page's own keys and its place say, for one that is not judged with the others:
    /// an included file, a chapter from mdBook, or a page that a plugin lists.
    pub fn standing_alone(&self, document: &Document) -> Standing {
        self.standing(document, Vec::new(), &mut Warnings::default())
    }

    /// Gives each document its standing. Returns the pages among the `assets` that are left out.
    pub fn judge(
        &self,
        documents: &mut [Document],
        assets: &[File],
        warnings: &mut Warnings,
    ) -> Vec<LeftOut> {
        let inheritance = Inheritance::new(documents, assets, self, warnings);
        let partials = Partials::new(documents, self);
        let with_flaws = |document: &Document| {
            let mut flaws = Warnings::default();
            let mut standing =
                self.standing(document, inheritance.layers(&document.file), &mut flaws);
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
            document.standing = self.standing(
                &document,
                inheritance.layers(&document.file),
                &mut Warnings::default(),
            );
            document.as_left_out()
        };
        let left_out = assets
            .iter()
            .filter_map(other_formats::head_of)
            .filter_map(judged)
            .collect();
        sections::hand_down(documents, &mut standings, self);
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

    /// Leaves only those of the `files` beside the pages that are published. `left_out` is sorted by path.
    pub fn drop_files(&self, files: &mut Vec<File>, published: &[Document], left_out: &[LeftOut]) {
        let bundles = Bundles::new(published, left_out);
        let is_left_out = |source: &SourcePath| {
            left_out
                .binary_search_by(|page| page.source.cmp(source))
                .is_ok()
        };
        files.retain(|file| {
            !is_left_out(&file.source)
                && self.by_place(file, false).is_none()
                && !bundles.keep_back(&file.source)
        });
    }

    fn standing(
        &self,
        document: &Document,
        inherited: Vec<Layer<'_>>,
        warnings: &mut Warnings,
    ) -> Standing {
        let keys = Keys {
            document,
            inherited,
            policy: self,
        };
        let mut standing = keys.standing(warnings);
        standing.withheld = self.by_place(&document.file, true).or(standing.withheld);
        if standing.withheld.is_none() && !self.settings.drafts && document.front.may_be_withheld()
        {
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

    /// Why a file is held back for where it lies.
    fn by_place(&self, file: &File, is_page: bool) -> Option<Withheld> {
        let mut reasons = Vec::new();
        for config in self.settings.generator_configs.for_content() {
            // What Eleventy ignores, it may still copy.
            if !is_page && config.generator == Generator::Eleventy {
                continue;
            }
            for exclusion in config.exclusions_of(&file.path) {
                let reason = match exclusion.key {
                    "draft_docs" => Reason::Draft(exclusion.key),
                    "collections" => Reason::NoCollection,
                    key => Reason::Excluded(key),
                };
                reasons.push(Withheld {
                    reason,
                    set_in: Some(exclusion.set_in.clone()),
                });
            }
        }
        reasons.extend(is_in_drafts(&file.source).then(|| Reason::InDraftsFolder.into()));
        self.first_that_holds(reasons)
    }

    /// `--drafts` lifts the reasons of a draft.
    fn first_that_holds(&self, reasons: Vec<Withheld>) -> Option<Withheld> {
        reasons
            .into_iter()
            .find(|withheld| !(self.settings.drafts && withheld.reason.is_draft()))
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
