//! The log reader. It streams, and keeps nothing of a line but its path, host and day.

mod caddy;
mod common;
mod fields;
mod request;

use std::io::BufRead;

use super::context::Context;
use super::counter::{Counter, EmptyAgent};
use super::input::each_line;
use super::ledger::Reason;
use super::reading::{Description, Reading};
use crate::diagnostic::Result;
use crate::text::number;
use fields::Fields;

pub enum Dialect {
    /// The common and combined formats of nginx and Apache.
    Combined,
    S3,
    Caddy,
    /// With the columns of the last `#Fields:` line.
    Fields(Fields),
}

impl Dialect {
    /// The dialect that one of the first lines of a file is in.
    pub fn of(line: &[u8]) -> Option<Dialect> {
        if line.starts_with(fields::HEADER) {
            Some(Dialect::Fields(Fields::named_in(line)))
        } else if line.starts_with(b"{") {
            caddy::is_request(line).then_some(Dialect::Caddy)
        } else if common::combined(line).is_some() {
            Some(Dialect::Combined)
        } else {
            common::s3(line).map(|_| Dialect::S3)
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Dialect::Combined => "nginx or Apache log",
            Dialect::S3 => "S3 access log",
            Dialect::Caddy => "Caddy log",
            Dialect::Fields(fields) if fields.is_cloudfront => "CloudFront log",
            Dialect::Fields(_) => "W3C log",
        }
    }

    fn empty_agent(&self) -> EmptyAgent {
        match self {
            Dialect::S3 => EmptyAgent::Robot,
            Dialect::Fields(fields) if fields.is_cloudfront => EmptyAgent::Robot,
            _ => EmptyAgent::RobotUnlessAllAre,
        }
    }

    /// Gives the line to the counter, or says why it holds no request.
    fn count(&self, line: &[u8], counter: &mut Counter<'_>) -> std::result::Result<(), Reason> {
        let request = match self {
            Dialect::Combined => common::combined(line),
            Dialect::S3 => common::s3(line),
            Dialect::Fields(fields) => fields.request(line),
            Dialect::Caddy => return caddy::count(line, counter),
        };
        match request {
            Some(request) => {
                request.count(counter);
                Ok(())
            }
            None if common::lacks_only_a_request(line) => Err(Reason::NoRequest),
            None => Err(Reason::Unreadable),
        }
    }
}

pub fn read(
    input: &mut dyn BufRead,
    mut dialect: Dialect,
    context: &Context<'_>,
) -> Result<Reading> {
    let mut counter = Counter::new(context, dialect.empty_agent());
    let mut rows_read = 0;
    each_line(input, |line| {
        if let (Dialect::Fields(fields), Some(comment @ [b'#', ..])) = (&mut dialect, line.bytes) {
            if comment.starts_with(fields::HEADER) {
                *fields = Fields::named_in(comment);
            }
            return Ok(());
        }
        rows_read += 1;
        if let Err(reason) = line
            .bytes
            .ok_or(Reason::Unreadable)
            .and_then(|line| dialect.count(line, &mut counter))
        {
            counter.leave_out(reason);
        }
        Ok(())
    })?;
    let counted = counter.finish();
    let mut description = Description::of_hits(dialect.name());
    let unreadable = counted.findings.left_out.rows_for(Reason::Unreadable);
    if unreadable > 0 {
        description.notes.push(format!(
            "skipped {} that could not be read",
            number::counted(unreadable as usize, "line")
        ));
    }
    if !counted.findings.has_agents && counted.totals.rows() > 0 {
        description
            .notes
            .push("the log has no user agents, so robots are counted too".into());
    }
    Ok(Reading {
        description,
        rows_read,
        counted,
    })
}
