//! The command-line program: it parses arguments, calls the pipeline, and prints.

mod args;
mod console;
mod explain;
mod init;
mod plan;
mod solve;
mod stats;
mod stats_report;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use crate::config::{LockUse, Overrides, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::export::Export;
use crate::export::mdbook::{self, Book};
use crate::output::single::Pending;
use crate::project::Project;
use crate::site::Kind;
use crate::text::number::{counted, grouped};
use crate::{report, serve};
use args::{Build, Cli, Command, Format, Options, Target};
use console::Console;

/// Runs the program. Exits with 0, with 1 for bad input or a failed check, or with 2 for bad usage.
pub fn run() -> ExitCode {
    let Cli { command, build, options } = Cli::parse();
    if (command.is_some() && (build.content.folder.is_some() || build.force)) || (options.locked && options.fresh) {
        let message = "CONTENT and --force go after the command, and --locked cannot be used with --fresh";
        Cli::command().error(ErrorKind::ArgumentConflict, message).exit();
    }
    let console = Console { is_quiet: options.quiet, is_verbose: options.verbose, warnings: Warnings::default() };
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

struct Program {
    options: Options,
    console: Console,
}

impl Program {
    fn run(&mut self, command: Command) -> Result<()> {
        match command {
            Command::Build(build) => self.build(build),
            Command::Plan(plan) => self.plan(plan),
            Command::Explain { page, content } => {
                // A source path says which site is meant.
                let config = content.folder.is_none().then(|| explain::config_near(&page)).flatten();
                let book = || Book::above(Path::new(&page)).filter(|book| book.has_file(Path::new(&page)));
                let overrides = self.options.overrides(content.folder.or_else(|| Some(book()?.source_folder())));
                let project = self.project(&Overrides { config: overrides.config.clone().or(config), ..overrides })?;
                self.console.text(&explain::lines(&project, &page)?)
            }
            Command::Report(content) => {
                let project = self.project(&self.options.overrides(content.folder))?;
                let path =
                    self.options.out.clone().unwrap_or_else(|| project.settings.in_root("css-build-report.html"));
                if path == Path::new("-") {
                    return self.console.result(report::html(&project)?);
                }
                Pending::ours(&path, &report::html(&project)?)?.commit()?;
                self.console.summary(&[project.verdict(), vec![format!("Wrote {}", path.display())]].concat())
            }
            Command::Stats(arguments) => stats::run(arguments, &self.options, &mut self.console),
            Command::Export { content, to } => self.export(content.folder, to),
            Command::Mdbook { query: Some(_) } => Ok(()),
            Command::Mdbook { query: None } => self.mdbook(),
            Command::Serve { content, port } => self.serve(content.folder, port),
            Command::Init { dir, theme } => {
                let lines = init::create(&dir, theme, &mut self.console.warnings)?;
                self.console.summary(&lines)
            }
            Command::Solve { instance, algorithm } => {
                self.console.result(solve::run(&instance, algorithm, &self.options)?)
            }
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

    /// An mdBook that runs our preprocessor is planned as that does it, so that its lock fits.
    fn project(&mut self, overrides: &Overrides) -> Result<Project> {
        let warnings = &mut self.console.warnings;
        let settings = Settings::load(overrides, warnings)?;
        let project = match Book::of_site(&settings, overrides) {
            Some(book) => match mdbook::plan(&book, overrides, warnings) {
                // The lock may be that of a build of the book's Markdown.
                Err(error) if settings.lock_use == LockUse::Locked => {
                    Project::plan(settings, warnings).or(Err(error))?
                }
                planned => planned?,
            },
            None => Project::plan(settings, warnings)?,
        };
        project.settings.check_strictness(warnings).map(|()| project)
    }

    fn build(&mut self, Build { content, force }: Build) -> Result<()> {
        let overrides = Overrides { out: self.options.out.clone(), ..self.options.overrides(content.folder) };
        let warnings = &mut self.console.warnings;
        let (project, written) = Project::build(Settings::load(&overrides, warnings)?, force, warnings)?;
        let out = project.settings.out.display();
        let mut lines =
            [vec![built_line(&project)], project.verdict(), findings(&project, self.options.verbose)].concat();
        lines.extend(project.attachment_lines(self.options.verbose));
        let others =
            [(written.unchanged, "unchanged"), (written.removed, "removed")].into_iter().filter(|other| other.0 > 0);
        let others: String = others.map(|(count, what)| format!(", {} {what}", grouped(count as u64))).collect();
        lines.extend(project.language_line());
        lines.push(format!("Output is in {out} ({} written{others}).", counted(written.changed, "file")));
        lines.extend(project.settings.search.then(|| format!("Index it for search with: pagefind --site {out}")));
        // The process is about to end, and freeing a large site piece by piece takes a while.
        std::mem::forget(project);
        self.console.summary(&lines)
    }

    fn plan(&mut self, args::Plan { content, format, json, check }: args::Plan) -> Result<()> {
        let project = self.project(&self.options.overrides(content.folder))?;
        match if json { Format::Json } else { format } {
            Format::Text => {
                self.console.text(&[plan::text(&project), findings(&project, self.options.verbose)].concat())?
            }
            Format::Markdown => self.console.text(&plan::markdown(&project))?,
            Format::Json => {
                if project.stats.is_some() {
                    self.console.aside(&project.stats_lines());
                }
                self.console.result(plan::json(&project))?;
            }
        }
        if check && project.navigation.differs_from_lock() {
            let problem = Diagnostic::new("the navigation should be regenerated").in_file(project.settings.lock());
            return Err(
                problem.remedy("run `css-build`, `css-build export` or for a book `mdbook build`, and commit the lock")
            );
        }
        Ok(())
    }

    fn export(&mut self, content: Option<PathBuf>, target: Target) -> Result<()> {
        let overrides = Overrides { generator: target.generator(), ..self.options.overrides(content) };
        let warnings = &mut self.console.warnings;
        let mut project = Project::plan(Settings::load(&overrides, warnings)?, warnings)?;
        project.settings.generator = target.generator();
        let export = Export::of(&project, &mut self.console.warnings);
        project.settings.check_strictness(&self.console.warnings)?;
        let lock = project.prepare_lock(&mut self.console.warnings)?;
        let path = self.options.out.as_ref().unwrap_or(&export.path);
        if path == Path::new("-") {
            return self.console.result(&export.text).and_then(|()| lock.map_or(Ok(()), Pending::commit));
        }
        let snippets = export.write(path, lock)?;
        let written = std::iter::once(path.as_path())
            .chain(snippets)
            .map(|path| format!("Wrote {}", path.strip_prefix(".").unwrap_or(path).display()));
        let caveat = (target.generator().is_some() && *path != export.path)
            .then(|| format!("What follows expects that file at {}.", export.path.display()));
        let lines = project
            .verdict()
            .into_iter()
            .chain(findings(&project, self.options.verbose))
            .chain(written)
            .chain(caveat)
            .chain([export.instructions.clone()]);
        self.console.summary(&lines.collect::<Vec<_>>())
    }

    fn mdbook(&mut self) -> Result<()> {
        let (project, book) = mdbook::preprocess(
            &read_input(Path::new("-"))?,
            &self.options.overrides(None),
            &mut self.console.warnings,
        )?;
        project.settings.check_strictness(&self.console.warnings)?;
        let lock = project.prepare_lock(&mut self.console.warnings)?;
        self.console
            .aside(&[project.verdict(), project.stats_lines(), Vec::from_iter(project.visitor_line())].concat());
        self.console.result(book.to_string())?;
        lock.map_or(Ok(()), Pending::commit)
    }

    fn serve(&mut self, content: Option<PathBuf>, port: u16) -> Result<()> {
        let console = &mut self.console;
        serve::serve(&self.options.overrides(content), port, &mut |built, warnings, address| {
            console.warnings = warnings;
            match built {
                Ok(project) => {
                    let mut lines = vec![built_line(project)];
                    lines.extend(project.left_out_lines(console.is_verbose));
                    lines.extend(project.attachment_lines(console.is_verbose));
                    _ = console.summary(&lines);
                }
                Err(error) => console.error(&error),
            }
            _ = console.text(&[format!("Serving at {address} (Ctrl-C stops)")]);
        })
    }
}

fn built_line(project: &Project) -> String {
    let nodes = || project.site.nodes.values();
    let pages = nodes().filter(|node| node.document.is_some()).count();
    let generated = nodes().filter(|node| node.document.is_none() && node.kind != Kind::Page).count();
    format!("Built {} and {}.", counted(pages, "page"), counted(generated, "generated index page"))
}

/// The lines that every command which chooses a tree ends with.
fn findings(project: &Project, is_verbose: bool) -> Vec<String> {
    let notes = [project.misleading_links(), project.lock_line(), project.visitor_line(), project.outline_line()];
    let of_pages = project.left_out_lines(is_verbose).into_iter().chain(project.future_line());
    of_pages.chain(project.stats_lines()).chain(notes.into_iter().flatten()).collect()
}

/// A file's bytes, or those of standard input for `-`.
fn read_input(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| Diagnostic::io("read", path, &error))
}
