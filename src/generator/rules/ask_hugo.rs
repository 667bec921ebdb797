//! What Hugo says of a site: its config, its mounts and its pages.

use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::config::generators::{Mount, hugo};
use crate::data::Value;
use crate::text::time::Moment;
use crate::text::{self, decode};

/// At most this many characters of Hugo's complaint are shown.
const LONGEST_REASON: usize = 300;

pub struct HugoAnswer {
    pub config: Value,
    pub mounts: Vec<Mount>,
    pub pages: Vec<HugoRow>,
}

/// A line of `hugo list`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct HugoRow {
    /// The file's path from the site's root.
    pub path: PathBuf,
    pub title: String,
    expiry_date: String,
    publish_date: String,
    draft: bool,
    /// This is empty if the page is not rendered.
    pub permalink: String,
}

/// The error is of the kind `NotFound` if Hugo is not installed.
pub fn ask(root: &Path) -> Result<HugoAnswer> {
    let config = json_values(&run(root, &["config", "--format", "json"])?);
    let config = config
        .into_iter()
        .next()
        .ok_or_else(|| Error::other("`hugo config` printed no JSON"))?;
    let mut mounts = Vec::new();
    for module in json_values(&run(root, &["config", "mounts"])?) {
        let folder = root.join(module.get("dir").text().unwrap_or(""));
        let all = module.get("mounts").items().iter();
        mounts.extend(all.filter_map(|keys| hugo::read_mount(&folder, keys).ok()?));
    }
    // `list published` would leave out what `buildFuture` lets in.
    let list = run(root, &["list", "all", "--noBuildLock"])?;
    Ok(HugoAnswer {
        config,
        mounts,
        pages: rows(&list)?,
    })
}

impl HugoRow {
    pub fn is_published(&self, config: &Value, now: jiff::Timestamp, shows_drafts: bool) -> bool {
        // Hugo writes the year 1 for a date that is not set.
        let moment = |typed: &str| Moment::parse(typed).filter(|moment| moment.day.year() > 1);
        let is_on = |key: &str| config.get(key).is_true();
        let is_early = moment(&self.publish_date).is_some_and(|due| due.is_after(now))
            && !is_on("buildFuture");
        let is_late = moment(&self.expiry_date).is_some_and(|end| !end.is_after(now))
            && !is_on("buildExpired");
        !self.permalink.is_empty() && !is_late && (shows_drafts || !(self.draft || is_early))
    }
}

fn run(root: &Path, arguments: &[&str]) -> Result<String> {
    let output = Command::new("hugo")
        .args(arguments)
        .current_dir(root)
        .stdin(Stdio::null())
        .output()?;
    if output.status.success() {
        return Ok(decode::lenient(&output.stdout).into_owned());
    }
    let complaint = decode::lenient(&output.stderr);
    let error = complaint
        .lines()
        .find(|line| line.to_lowercase().starts_with("error"))
        .or(complaint.lines().next());
    let reason = text::shorten(error.unwrap_or("it gave no reason"), LONGEST_REASON);
    Err(Error::other(reason))
}

/// A launcher, or Hugo itself, may print notes before the result.
fn from_line<'o>(output: &'o str, start: &str) -> &'o str {
    let notes: usize = output
        .split_inclusive('\n')
        .take_while(|line| !line.starts_with(start))
        .map(str::len)
        .sum();
    &output[notes..]
}

fn json_values(output: &str) -> Vec<Value> {
    let values =
        serde_json::Deserializer::from_str(from_line(output, "{")).into_iter::<serde_json::Value>();
    values
        .map_while(|json| json.ok())
        .map(|json| Value::from(&json))
        .collect()
}

fn unreadable(error: csv::Error) -> Error {
    Error::other(format!("`hugo list` printed what cannot be read: {error}"))
}

fn rows(output: &str) -> Result<Vec<HugoRow>> {
    let mut reader = csv::ReaderBuilder::new()
        .flexible(true)
        .from_reader(from_line(output, "path,").as_bytes());

    let header = reader.headers().map_err(unreadable)?.clone();
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(unreadable)?;
        // Any other line is a note.
        if record.len() == header.len() {
            rows.push(record.deserialize(Some(&header)).map_err(unreadable)?);
        }
    }
    Ok(rows)
}
