//! Printing: results to stdout, and all else to stderr.

use std::io::{self, Read, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};

use super::Program;
use crate::diagnostic::{Diagnostic, Flaw, Result};
use crate::text::escape::terminal;
use crate::text::number::grouped;

/// More warnings of one kind than this are folded.
const UNFOLDED: usize = 5;
const EXAMPLES: usize = 3;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

impl Program {
    /// Prints what the command was run for, byte for byte. A closed pipe is no error.
    pub fn print(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.flush_warnings();
        let mut stdout = io::stdout().lock();
        match stdout
            .write_all(bytes.as_ref())
            .and_then(|()| stdout.flush())
        {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Diagnostic::io("write", "standard output".as_ref(), &error))
            }
            _ => Ok(()),
        }
    }

    /// Prints lines for people to stdout.
    pub fn print_lines(&mut self, lines: &[String]) -> Result<()> {
        self.print(terminal(&lines.join("\n")) + "\n")
    }

    /// Prints lines for people to stdout, unless `-q` is given.
    pub fn print_summary(&mut self, lines: &[String]) -> Result<()> {
        if self.options.quiet {
            Ok(())
        } else {
            self.print_lines(lines)
        }
    }

    /// Prints to stderr, for when stdout is read by a program.
    pub fn print_aside(&mut self, lines: &[String]) {
        self.flush_warnings();
        if !self.options.quiet {
            _ = writeln!(io::stderr(), "{}", terminal(&lines.join("\n")));
        }
    }

    pub fn print_error(&mut self, error: &Diagnostic) {
        self.flush_warnings();
        print_problem(ERROR, "error", &error.in_full());
    }

    pub fn flush_warnings(&mut self) {
        let warnings = self.warnings.take_sorted();
        for of_kind in warnings.chunk_by(|(flaw, _), (next, _)| flaw == next) {
            if of_kind.len() > UNFOLDED && !self.options.verbose {
                print_problem(WARNING, "warning", &folded(of_kind));
                continue;
            }
            for (_, warning) in of_kind {
                print_problem(WARNING, "warning", &warning.in_full());
            }
        }
    }
}

fn print_problem(style: Style, label: &str, text: &str) {
    _ = writeln!(
        anstream::stderr(),
        "{style}{label}{style:#}: {}",
        terminal(text)
    );
}

/// Counts many warnings of one kind, and shows the first few.
fn folded(warnings: &[(Flaw, Diagnostic)]) -> String {
    let (flaw, first) = &warnings[0];
    let mut text = format!(
        "{} {}, such as",
        grouped(warnings.len() as u64),
        flaw.plural()
    );
    for (_, warning) in &warnings[..EXAMPLES] {
        text += &format!("\n    {}", warning.headline());
    }
    text + "\n    (-v lists them all)" + &first.help_line()
}

/// Returns a file's bytes, or those of standard input for `-`.
pub fn read_input(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| Diagnostic::io("read", path, &error))
}
