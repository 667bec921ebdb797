//! Which site a command is about: a book, another generator's site, or our own.

use crate::config::{Arrangement, LockUse, Overrides, Settings};
use crate::content;
use crate::diagnostic::{Result, Warnings};
use crate::generator::mdbook::Book;
use crate::generator::{GeneratorSite, Inventory, Pages, Part};
use crate::navigation::lock::LockFile;
use crate::project::{Graphs, Menus, Project};

/// A book that runs our preprocessor is planned as that does it, so that its lock fits.
pub fn plan(overrides: &Overrides, warnings: &mut Warnings) -> Result<Menus> {
    let settings = Settings::load(overrides, warnings)?;
    let Some(book) = Book::of_site(&settings, overrides) else {
        return plan_export(settings, warnings).map(|(menus, _)| menus);
    };
    let of_book = |warnings: &mut Warnings| {
        let settings = book.settings(overrides, warnings)?;
        Graphs::new(book.read(&settings, warnings)?, &settings, warnings)?
            .choose(&settings, warnings)
    };
    match of_book(warnings) {
        // The lock may be that of a build of the book's Markdown.
        Err(error) if settings.lock_use == LockUse::Locked => Project::plan(settings, warnings)
            .map(Menus::of)
            .or(Err(error)),
        planned => planned,
    }
}

/// With the site of the generator that the settings name, if they name one.
pub fn plan_export(
    mut settings: Settings,
    warnings: &mut Warnings,
) -> Result<(Menus, Option<GeneratorSite>)> {
    if let Some((graphs, generator)) = of_generator(&mut settings, warnings)? {
        return Ok((
            graphs.choose_for_export(&settings, warnings)?,
            Some(generator),
        ));
    }
    if settings.layout != Some(Arrangement::Shortcuts) {
        return Ok((Menus::of(Project::plan(settings, warnings)?), None));
    }
    let mut content = content::load(&settings, None, warnings)?;
    content.is_for_generator = true;
    let parts = vec![Part {
        name: None,
        language: None,
        pages: Pages::InFolders(Box::new(content)),
    }];
    let graphs = Graphs::new(
        Inventory {
            parts,
            ..Inventory::default()
        },
        &settings,
        warnings,
    )?;
    Ok((graphs.choose(&settings, warnings)?, None))
}

/// That which the settings name, or else the one that `nav.lock` was exported for.
/// Also gives `settings` the generator's main language, unless the config has its own.
pub fn of_generator(
    settings: &mut Settings,
    warnings: &mut Warnings,
) -> Result<Option<(Graphs, GeneratorSite)>> {
    settings.generator = settings
        .generator
        .or_else(|| LockFile::generator_of(settings));
    let Some(generator) = settings.generator else {
        return Ok(None);
    };
    let mut site = GeneratorSite::find(generator, settings);
    let inventory = site.read(settings, warnings)?;
    if let Some(language) = site.main_language().filter(|_| !settings.is_language_set) {
        *settings = settings.with_main_language(&language);
    }
    Ok(Some((Graphs::new(inventory, settings, warnings)?, site)))
}
