//! The log reader: nginx and Apache, Caddy, and CloudFront. It streams, and keeps nothing of a
//! line but its path.

use std::borrow::Cow;
use std::io::{self, BufRead};

use jiff::civil::Date;
use memchr::{memchr, memchr_iter, memmem};
use serde::Deserialize;

use super::layouts::Measure;
use super::tally::Tally;
use super::{Context, Reading, hit};
use crate::text::number::counted;
use crate::text::{date, decode};

/// A longer line is skipped.
pub const MAX_LINE_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, PartialEq)]
pub enum Dialect {
    /// The common and combined formats of nginx and Apache.
    Combined,
    Caddy,
    /// Tab-separated, with the columns of the last `#Fields:` line.
    Fields([Option<usize>; 5]),
}

const FIELD_NAMES: [&str; 5] = ["cs-uri-stem", "cs-method", "sc-status", "cs(User-Agent)", "date"];

struct Request<'l> {
    method: &'l [u8],
    target: &'l [u8],
    status: &'l [u8],
    agent: Option<&'l [u8]>,
    time: &'l [u8],
}

impl Dialect {
    /// The dialect that one of the first lines of a file is in.
    pub fn of(line: &[u8]) -> Option<Dialect> {
        if line.starts_with(b"#Fields:") {
            return Some(Dialect::Fields([None; 5]));
        }
        if line.starts_with(b"{") {
            return serde_json::from_slice::<CaddyLine<'_>>(line).ok().map(|_| Dialect::Caddy);
        }
        combined(line).map(|_| Dialect::Combined)
    }

    fn name(&self) -> &'static str {
        match self {
            Dialect::Combined => "nginx or Apache log",
            Dialect::Caddy => "Caddy log",
            Dialect::Fields(_) => "CloudFront log",
        }
    }
}

pub fn read(input: &mut dyn BufRead, mut dialect: Dialect, context: Context<'_>) -> io::Result<Reading> {
    let mut counter = Counter { context, tally: Tally::new(context.settings), lacks_agents: true };
    let mut skipped = 0;
    each_line(input, |line| {
        let is_understood = match (&mut dialect, line.map(<[u8]>::trim_ascii_end)) {
            (_, None) => false,
            (_, Some([])) => true,
            (Dialect::Combined, Some(line)) => combined(line).map(|request| counter.count(&request)).is_some(),
            (Dialect::Caddy, Some(line)) => counter.count_caddy(line),
            (Dialect::Fields(columns), Some(line)) => counter.count_fields(line, columns),
        };
        skipped += usize::from(!is_understood);
    })?;
    let mut notes = Vec::new();
    if skipped > 0 {
        notes.push(format!("skipped {} that could not be read", counted(skipped, "line")));
    }
    if counter.lacks_agents {
        notes.push("the log has no user agents, so robots are counted too".into());
    }
    Ok(Reading { format: dialect.name().into(), column: None, measure: Measure::Views, notes, tally: counter.tally })
}

/// Calls `take` with each line, or with `None` for one that is too long.
pub fn each_line(input: &mut dyn BufRead, mut take: impl FnMut(Option<&[u8]>)) -> io::Result<()> {
    // The start of a line that a buffer ended in, cut once it is known to be too long.
    let mut partial: Vec<u8> = Vec::new();
    let keep = |partial: &mut Vec<u8>, more: &[u8]| {
        partial.extend_from_slice(&more[..more.len().min(MAX_LINE_BYTES + 1 - partial.len())])
    };
    let mut emit = |line: &[u8]| take(Some(line).filter(|line| line.len() <= MAX_LINE_BYTES));
    loop {
        let buffer = input.fill_buf()?;
        if buffer.is_empty() {
            emit(&partial);
            return Ok(());
        }
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', buffer) {
            if partial.is_empty() {
                emit(&buffer[start..end]);
            } else {
                keep(&mut partial, &buffer[..end]);
                emit(&partial);
                partial.clear();
            }
            start = end + 1;
        }
        keep(&mut partial, &buffer[start..]);
        let length = buffer.len();
        input.consume(length);
    }
}

struct Counter<'c> {
    context: Context<'c>,
    tally: Tally,
    lacks_agents: bool,
}

impl Counter<'_> {
    fn count(&mut self, request: &Request<'_>) {
        self.count_on(request, || date::parse(std::str::from_utf8(request.time).ok()?));
    }

    fn count_on(&mut self, request: &Request<'_>, date: impl FnOnce() -> Option<Date>) {
        self.lacks_agents &= request.agent.is_none();
        if hit::is_read(request.method) && hit::is_success(request.status) && !request.agent.is_some_and(hit::is_robot)
        {
            self.tally.add(self.context.matcher, &decode::lenient(request.target), 1, date);
        }
    }

    fn count_caddy(&mut self, line: &[u8]) -> bool {
        let Ok(CaddyLine { request, status, ts }) = serde_json::from_slice(line) else {
            // Caddy writes its other messages to the same file.
            return line.ends_with(b"}") && memmem::find(line, b"http.log.access").is_none();
        };
        let (status, agent) = (status.to_string(), request.headers.agents.first().map(|agent| agent.as_bytes()));
        let request = Request {
            method: request.method.as_bytes(),
            target: request.uri.as_bytes(),
            status: status.as_bytes(),
            agent,
            time: b"",
        };
        self.count_on(&request, || match ts.as_f64() {
            // The default is seconds; a number too large for that is in thousandths or billionths.
            Some(time) => [1.0, 1e3, 1e9]
                .iter()
                .find(|&unit| time / unit < 1e11)
                .and_then(|unit| jiff::Timestamp::from_second((time / unit) as i64).ok())
                .map(|time| jiff::tz::Offset::UTC.to_datetime(time).date()),
            None => date::parse(ts.as_str()?),
        });
        true
    }

    fn count_fields(&mut self, line: &[u8], columns: &mut [Option<usize>; 5]) -> bool {
        if let Some(names) = line.strip_prefix(b"#Fields:") {
            let names = || names.split(u8::is_ascii_whitespace).filter(|name| !name.is_empty());
            *columns = FIELD_NAMES.map(|wanted| names().position(|name| name.eq_ignore_ascii_case(wanted.as_bytes())));
        }
        if line.starts_with(b"#") {
            return true;
        }
        let separator = if memchr(b'\t', line).is_some() { b'\t' } else { b' ' };
        let fields = columns.map(|column| line.split(|&byte| byte == separator).nth(column?));
        let [Some(target), Some(method), Some(status), agent, time] = fields else { return false };
        self.count(&Request { method, target, status, agent, time: time.unwrap_or_default() });
        agent.is_some() || columns[3].is_none()
    }
}

/// `… [time] "GET /path HTTP/1.1" status bytes "referer" "agent"`; the last two may be absent.
fn combined(line: &[u8]) -> Option<Request<'_>> {
    let quote = memchr(b'"', line)?;
    let stamp = line[..quote].strip_suffix(b"] ")?;
    let time = &stamp[memchr::memrchr(b'[', stamp)? + 1..];
    let (request, rest) = quoted(&line[quote..])?;
    let (first, last) = (memchr(b' ', request)?, memchr::memrchr(b' ', request)?);
    let target = request.get(first + 1..last).filter(|target| memchr(b' ', target).is_none())?;
    let (status, rest) = rest
        .strip_prefix(b" ")?
        .split_at_checked(3)
        .filter(|(status, rest)| status.iter().all(u8::is_ascii_digit) && rest.len() > 1)?;
    let agent = match memchr(b'"', rest) {
        Some(referer) => Some(quoted(quoted(&rest[referer..])?.1.trim_ascii_start())?.0),
        None => None,
    };
    Some(Request { method: &request[..first], target, status, agent, time })
}

/// What is in the quotes that `text` starts with, and the rest.
fn quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_prefix(b"\"")?;
    let is_escaped = |quote: usize| text[..quote].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    let end = memchr_iter(b'"', text).find(|&quote| !is_escaped(quote))?;
    Some((&text[..end], &text[end + 1..]))
}

#[derive(Deserialize)]
struct CaddyLine<'l> {
    #[serde(borrow)]
    request: CaddyRequest<'l>,
    status: u16,
    #[serde(default)]
    ts: serde_json::Value,
}

#[derive(Deserialize)]
struct CaddyRequest<'l> {
    #[serde(borrow)]
    method: Cow<'l, str>,
    #[serde(borrow)]
    uri: Cow<'l, str>,
    #[serde(default)]
    headers: CaddyHeaders,
}

#[derive(Default, Deserialize)]
struct CaddyHeaders {
    #[serde(default, rename = "User-Agent")]
    agents: Vec<String>,
}
