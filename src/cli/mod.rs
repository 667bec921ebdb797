//! The command-line program: it parses arguments, calls the pipeline, and prints.

mod args;
mod console;
mod explain;
mod findings;
mod generators;
mod init;
mod plan;
mod solve;

mod stats;
mod stats_report;
mod steps;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::config::{Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::generator::mdbook::Book;
use crate::output::single::Pending;
use crate::project::{self, PartPlan, Plan, Reading};
use crate::text::number::{counted, grouped};
use crate::{report, serve};
use args::{Build, Cli, Command, Format, Options};
use console::Console;

const PLUGIN_FLAGS: &str = "CSS_BUILD_FLAGS";

/// Runs the program. Exits with 0, with 1 for bad input or a failed check, or with 2 for bad usage.
pub fn run() -> ExitCode {
    let Cli {
        command,
        build,
        options,
    } = parse_arguments();
    if (command.is_some() && (build.content.folder.is_some() || build.force))
        || [options.locked, options.keep, options.fresh]
            .into_iter()
            .filter(|&is_on| is_on)
            .count()
            > 1
    {
        let message = "CONTENT and --force go after the command, and only one of --locked, --keep and --fresh can be used";
        Cli::command()
            .error(ErrorKind::ArgumentConflict, message)
            .exit();
    }
    let console = Console {
        is_quiet: options.quiet,
        is_verbose: options.verbose,
        warnings: Warnings::default(),
    };
    let mut program = Program { options, console };
    let result = program.run(command.unwrap_or(Command::Build(build)));
    program.console.flush_warnings();
    result.map_or_else(
        |error| {
            program.console.error(&error);
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

/// A generator starts the program for its plugin, so the user's flags for that come from the environment.
fn parse_arguments() -> Cli {
    let cli = Cli::parse();
    let is_for_plugin = matches!(
        cli.command,
        Some(Command::Navigate(_) | Command::Mdbook { query: None, .. })
    );
    let Some(typed) = std::env::var_os(PLUGIN_FLAGS).filter(|_| is_for_plugin) else {
        return cli;
    };
    let Some(flags) = shlex::split(&typed.to_string_lossy()) else {
        Cli::command()
            .error(
                ErrorKind::InvalidValue,
                format!("{PLUGIN_FLAGS} has a quote that is never closed"),
            )
            .exit()
    };
    Cli::try_parse_from(std::env::args_os().chain(flags.into_iter().map(Into::into)))
        .unwrap_or_else(|error| {
            let fault = error.to_string();
            let fault = fault
                .lines()
                .next()
                .unwrap_or("")
                .trim_start_matches("error: ");
            Cli::command()
                .error(
                    ErrorKind::InvalidValue,
                    format!("in {PLUGIN_FLAGS}: {fault}"),
                )
                .exit()
        })
}

struct Program {
    options: Options,
    console: Console,
}

impl Program {
    fn run(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Build(build) => self.build(build),
            Command::Plan(plan) => self.print_plan(plan),
            Command::Explain { page, content } => {
                // A source path says which site is meant.
                let config = content
                    .folder
                    .is_none()
                    .then(|| explain::config_near(&page))
                    .flatten();
                let book =
                    || Book::above(Path::new(&page)).filter(|book| book.has_file(Path::new(&page)));
                let overrides = self
                    .options
                    .overrides(content.folder.or_else(|| Some(book()?.source_folder())));
                let plan = self.plan(&Overrides {
                    config: overrides.config.clone().or(config),
                    ..overrides
                })?;
                self.console.text(&explain::lines(&plan, &page)?)
            }
            Command::Report(content) => {
                let plan = self.plan(&self.options.overrides(content.folder))?;
                let part = plan.first();
                let path = self
                    .options
                    .out
                    .clone()
                    .unwrap_or_else(|| part.settings.in_root("css-build-report.html"));
                if path == Path::new("-") {
                    return self.console.result(report::html(&plan)?);
                }
                Pending::ours(&path, &report::html(&plan)?)?.commit()?;
                self.console.summary(
                    &[
                        findings::verdicts(&plan),
                        vec![format!("Wrote {}", path.display())],
                    ]
                    .concat(),
                )
            }
            Command::Stats(arguments) => stats::run(arguments, &self.options, &mut self.console),
            Command::Export { content, to } => {
                generators::export(content.folder, to, &self.options, &mut self.console)
            }
            Command::Navigate(plugin) => {
                generators::navigate(&plugin, &self.options, &mut self.console)
            }
            Command::Mdbook { query: Some(_), .. } => Ok(()),
            Command::Mdbook {
                query: None,
                plugin,
            } => generators::mdbook(&plugin, &self.options, &mut self.console),
            Command::Serve { content, port } => self.serve(content.folder, port),
            Command::Init { dir, theme } => {
                let lines = init::create(&dir, theme, &mut self.console.warnings)?;
                self.console.summary(&lines)
            }
            Command::Solve {
                instance,
                algorithm,
            } => self
                .console
                .result(solve::run(&instance, algorithm, &self.options)?),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "css-build", &mut script);
                self.console.result(script)
            }
            Command::Man => {
                let mut page = Vec::new();
                clap_mangen::Man::new(Cli::command())
                    .render(&mut page)
                    .map_err(|error| Diagnostic::new(error.to_string()))?;
                self.console.result(page)
            }
        }
    }

    fn plan(&mut self, overrides: &Overrides) -> Result<Plan> {
        let overrides = Overrides {
            reviews_lock: true,
            ..overrides.clone()
        };
        let warnings = &mut self.console.warnings;
        let settings = Settings::load(&overrides, warnings)?;
        let plan = Reading::of_book_or_site(settings, &overrides, warnings)?.plan(warnings)?;
        plan.first()
            .settings
            .check_strictness(&self.console.warnings)
            .map(|()| plan)
    }

    fn build(&mut self, Build { content, force }: Build) -> Result<()> {
        let overrides = Overrides {
            out: self.options.out.clone(),
            ..self.options.overrides(content.folder)
        };
        let warnings = &mut self.console.warnings;
        let (plan, written) =
            project::build(&Settings::load(&overrides, warnings)?, force, warnings)?;
        let part = plan.first();
        let out = part.settings.out.display();
        let mut lines = [
            vec![built_line(part)],
            part.verdict(),
            findings::of_part(part, self.options.verbose),
        ]
        .concat();
        lines.extend(part.attachment_lines(self.options.verbose));
        let others = [
            (written.unchanged, "unchanged"),
            (written.removed, "removed"),
        ]
        .into_iter()
        .filter(|&(count, _)| count > 0);
        let others: String = others
            .map(|(count, what)| format!(", {} {what}", grouped(count as u64)))
            .collect();
        lines.extend(part.language_line());
        lines.push(format!(
            "Output is in {out} ({} written{others}).",
            counted(written.changed, "file")
        ));
        lines.extend(
            part.settings
                .search
                .then(|| format!("Index it for search with: pagefind --site {out}")),
        );
        // The process is about to end, and freeing a large site piece by piece takes a while.
        std::mem::forget(plan);
        self.console.summary(&lines)
    }

    fn print_plan(
        &mut self,
        args::PlanArguments {
            content,
            format,
            json,
            check,
        }: args::PlanArguments,
    ) -> Result<()> {
        let plan = self.plan(&self.options.overrides(content.folder))?;
        let part = plan.first();
        match if json { Format::Json } else { format } {
            Format::Text => self
                .console
                .text(&plan::text(&plan, self.options.verbose))?,
            Format::Markdown => self.console.text(&plan::markdown(&plan))?,
            Format::Json => {
                if part.stats.is_some() {
                    self.console.aside(&part.stats_lines());
                }
                self.console.result(plan::json(&plan))?;
            }
        }
        if check
            && plan
                .parts
                .iter()
                .any(|part| part.navigation.differs_from_lock())
        {
            let problem = Diagnostic::new("the navigation should be regenerated")
                .in_file(part.settings.lock());
            return Err(problem.remedy(
                "run `css-build`, `css-build export --to GENERATOR` or for a book `mdbook build`, and commit the lock",
            ));
        }
        Ok(())
    }

    fn serve(&mut self, content: Option<PathBuf>, port: u16) -> Result<()> {
        let console = &mut self.console;
        serve::serve(
            &self.options.overrides(content),
            port,
            &mut |built, warnings, address| {
                console.warnings = warnings;
                match built {
                    Ok(part) => {
                        let mut lines = vec![built_line(part)];
                        lines.extend(part.left_out_lines(console.is_verbose));
                        lines.extend(part.attachment_lines(console.is_verbose));
                        _ = console.summary(&lines);
                    }
                    Err(error) => console.error(&error),
                }
                _ = console.text(&[format!("Serving at {address} (Ctrl-C stops)")]);
            },
        )
    }
}

fn built_line(part: &PartPlan) -> String {
    let nodes = || part.site.nodes.values();
    let pages = nodes().filter(|node| node.document.is_some()).count();
    let generated = nodes()
        .filter(|node| node.document.is_none() && node.is_category())
        .count();
    format!(
        "Built {} and {}.",
        counted(pages, "page"),
        counted(generated, "generated index page")
    )
}
