//! Which files of an archive or a folder hold the page views.

use std::io::{BufReader, Read};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::layouts::{self, Measure};
use super::source::unreadable;
use super::tally::Tally;
use super::{Context, Reading, log};
use crate::content::source::split_last;
use crate::diagnostic::{Diagnostic, Result};
use crate::text::date;

pub const GOATCOUNTER_PATHS: &str = "paths.jsonl";
pub const GOATCOUNTER_HITS: &str = "hit_stats.jsonl";

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    /// One tool's export, or files of one kind.
    Archive,
    /// May hold an unpacked export beside other stats.
    Folder,
}

pub struct Member<'n> {
    pub name: &'n str,
    /// Whether it may be a part of an export that is about other things, under a name that we do not know.
    pub is_doubtful: bool,
}

/// The members to read. Beside an export's file of pages lie others that repeat the same visits.
pub fn select(names: &[String], container: Container) -> Vec<Member<'_>> {
    let starts_with = |name: &str, starts: &[&str]| {
        let name = layouts::key(split_last(name).1);
        starts.iter().any(|start| name.starts_with(&layouts::key(start)))
    };
    let is_pages = |name: &str| starts_with(name, &layouts::PAGE_MEMBERS) || split_last(name).1 == GOATCOUNTER_HITS;
    let exports: FxHashSet<&str> = names.iter().filter(|name| is_pages(name)).map(|name| split_last(name).0).collect();
    let member = |name: &'_ str| {
        let (folder, file) = split_last(name);
        let is_junk = name.split('/').any(|part| part.starts_with('.') || part == "__MACOSX")
            || layouts::key(file).starts_with("readme")
            || file.ends_with(".md")
            || file.is_empty();
        let is_beside_pages = exports.contains(folder) && !is_pages(name);
        let is_known_companion =
            starts_with(name, &layouts::OTHER_MEMBERS) || file.ends_with("_stats.jsonl") || file == GOATCOUNTER_PATHS;
        let is_companion = is_beside_pages && (container == Container::Archive || is_known_companion);
        (!is_junk && !is_companion).then_some(is_beside_pages || container == Container::Archive)
    };
    names.iter().filter_map(|name| Some(Member { name, is_doubtful: member(name)? })).collect()
}

#[derive(Deserialize)]
struct GoatPath {
    id: u64,
    path: String,
    #[serde(default)]
    event: bool,
}

#[derive(Deserialize)]
struct GoatHits {
    path_id: u64,
    count: u64,
    #[serde(default, alias = "day")]
    hour: String,
}

/// GoatCounter's paths by id, events aside.
pub struct GoatPaths(FxHashMap<u64, String>);

impl GoatPaths {
    pub fn read(input: &mut dyn Read) -> Result<GoatPaths> {
        let mut paths = FxHashMap::default();
        each_record(input, |row: GoatPath| paths.extend((!row.event).then_some((row.id, row.path))))?;
        Ok(GoatPaths(paths))
    }

    pub fn join(&self, hits: &mut dyn Read, context: Context<'_>) -> Result<Reading> {
        let mut tally = Tally::new(context.settings);
        each_record(hits, |row: GoatHits| {
            if let Some(path) = self.0.get(&row.path_id) {
                tally.add(context.matcher, path, row.count, || date::parse(&row.hour));
            }
        })?;
        Ok(Reading {
            format: "GoatCounter JSON".into(),
            column: Some("count".into()),
            measure: Measure::Views,
            notes: Vec::new(),
            tally,
        })
    }
}

fn each_record<T: serde::de::DeserializeOwned>(input: &mut dyn Read, mut take: impl FnMut(T)) -> Result<()> {
    let (mut number, mut first_fault) = (0, None);
    log::each_line(&mut BufReader::new(input), |line| {
        number += 1;
        match line.map(|line| (line.trim_ascii().is_empty(), serde_json::from_slice(line))) {
            Some((_, Ok(record))) => take(record),
            Some((true, _)) => {}
            _ => _ = first_fault.get_or_insert(number),
        }
    })
    .map_err(unreadable)?;
    first_fault.map_or(Ok(()), |line| {
        Err(Diagnostic::new("this line is not as GoatCounter writes it").on_line(line).remedy("export the stats again"))
    })
}
