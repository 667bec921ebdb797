//! `stats`: what was understood of the stats, or their totals as CSV.

use std::path::Path;

use super::console::Console;
use super::{args, stats_report};
use crate::config::{Overrides, Settings};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::generator::mdbook::Book;
use crate::output::single::Pending;
use crate::paths::resolved;
use crate::project::{Graphs, Reading};
use crate::stats::{StatsFile, Summary, Survey, Targets};
use crate::text::escape::terminal;
use crate::text::number::grouped;

pub fn run(arguments: args::Stats, options: &args::Options, console: &mut Console) -> Result<()> {
    let mut overrides = options.overrides(arguments.content);
    overrides.stats.extend(arguments.paths);
    let mut settings = Settings::load(&overrides, &mut console.warnings)?;
    let book = Book::of_site(&settings, &overrides);
    if let Some(book) = &book {
        settings = book.settings(&overrides, &mut console.warnings)?;
    }
    let Some(first) = settings.stats.first() else {
        return Err(Diagnostic::new("there are no stats to read")
            .remedy("name a file, as in `css-build stats views.csv`, or put an export in stats/"));
    };
    let survey = survey(book.as_ref(), &overrides, &settings, &mut console.warnings)?;
    if let Some(mismatch) = &survey.mismatch {
        let problem = mismatch.problem.clone().in_file(first);
        if arguments.csv && mismatch.is_total {
            return Err(problem);
        }
        console.warnings.add(Flaw::Stats, problem);
    }
    settings.check_strictness(&console.warnings)?;
    let text = if arguments.csv {
        let table = totals(&survey)?;
        console.aside(&notes_on_totals(&survey, &settings));
        table
    } else {
        terminal(&stats_report::lines(&survey, &settings, console.is_verbose).join("\n")) + "\n"
    };
    match options
        .out
        .as_deref()
        .filter(|&path| path != Path::new("-"))
    {
        Some(path) => save(path, &text, &survey.summary),
        None => console.result(text),
    }
}

fn survey(
    book: Option<&Book>,
    overrides: &Overrides,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Survey> {
    // What is wrong with the pages is for a build to say.
    let of_pages = &mut Warnings::default();
    let reading = match book {
        Some(book) => Reading::new(book.read(settings, of_pages)?, settings.clone()),
        None if overrides.content.is_none() && !settings.content.exists() => {
            return Survey::without_site(settings, warnings);
        }
        None => Reading::of_site(settings.clone(), of_pages)?.0,
    };
    let graphs = Graphs::new(reading.inventory, &reading.settings, of_pages)?;
    Survey::of(
        &Targets::new(&graphs.sites(), &graphs.elsewhere),
        settings,
        warnings,
    )
}

fn save(path: &Path, text: &str, summary: &Summary) -> Result<()> {
    let is_input = |source: &StatsFile| resolved(source.name.as_ref()).starts_with(resolved(path));
    if !path.is_dir() && summary.sources.iter().any(is_input) {
        let problem =
            Diagnostic::new("stats were read from it, so it is not overwritten").in_file(path);
        return Err(problem.remedy("write to another file, or name the stats to read"));
    }
    Pending::through_links(path, text)
        .map_err(|error| Diagnostic::io("write", path, &error))?
        .commit()
}

/// A site's unmatched paths are left out, since anyone can put anything into a log.
fn totals(survey: &Survey) -> Result<String> {
    if !survey.has_site && survey.summary.is_unmatched_partial {
        return Err(
            Diagnostic::new("the stats have too many different paths to keep them all").remedy(
                "run this in the site's folder, or pass --content, so that only its pages are kept",
            ),
        );
    }
    let rows = if survey.has_site {
        &survey.pages
    } else {
        &survey.summary.unmatched
    };
    let mut table = String::from("path,views\n");
    for row in rows {
        let path = row.printable_path();
        // With any of these bare, the file could seem to have another delimiter.
        let cell = if path.contains([',', ';', '|', '"']) {
            format!("\"{}\"", path.replace('"', "\"\""))
        } else {
            path
        };
        table += &format!("{cell},{}\n", row.views);
    }
    Ok(table)
}

fn notes_on_totals(survey: &Survey, settings: &Settings) -> Vec<String> {
    let summary = &survey.summary;
    let mut lines = summary.account_lines(settings);
    lines.push(
        match summary.views().saturating_sub(summary.matched_views) {
            _ if !survey.has_site => format!("{} All paths are listed.", stats_report::NO_SITE),
            0 => summary.match_line(),
            rest => format!(
                "{} The rest, {}, are not listed.",
                summary.match_line(),
                grouped(rest)
            ),
        },
    );
    if settings.half_life_days.is_some() {
        lines.push(
            "The totals are not faded and have no dates, so `half_life` will not apply to them."
                .into(),
        );
    }
    lines
}
