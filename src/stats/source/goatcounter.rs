//! GoatCounter's JSON export, in which one file has the hits and another their paths.

use std::io::{BufReader, Read};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::diagnostic::{Diagnostic, Result};
use crate::stats::context::Context;
use crate::stats::counter::{Counter, EmptyAgent, Hit};
use crate::stats::input::each_line;
use crate::stats::ledger::Reason;
use crate::stats::reading::{Description, Reading};
use crate::stats::recent_lines::with_line;

pub const PATHS: &str = "paths.jsonl";
pub const HITS: &str = "hit_stats.jsonl";

#[derive(Deserialize)]
struct PathRecord {
    id: u64,
    path: String,
    #[serde(default)]
    event: bool,
}

#[derive(Deserialize)]
struct HitRecord {
    path_id: u64,
    count: u64,
    #[serde(default, alias = "day")]
    hour: String,
}

pub struct Paths(FxHashMap<u64, PathRecord>);

impl Paths {
    pub fn read(input: &mut dyn Read) -> Result<Paths> {
        let mut paths = FxHashMap::default();
        each_record(input, |record: PathRecord| {
            _ = paths.insert(record.id, record)
        })?;
        Ok(Paths(paths))
    }

    pub fn join(&self, hits: &mut dyn Read, context: &Context<'_>) -> Result<Reading> {
        let mut counter = Counter::new(context, EmptyAgent::Person);
        let mut rows_read = 0;
        each_record(hits, |record: HitRecord| {
            rows_read += 1;
            let Some(PathRecord { path, event, .. }) = self.0.get(&record.path_id) else {
                return counter.leave_out(Reason::NoPath);
            };
            let fault = event.then_some(Reason::Event);
            counter.take(&Hit {
                address: path,
                host: None,
                views: record.count,
                date: &record.hour,
                agent: None,
                fault,
            });
        })?;
        let description = Description {
            count_column: Some("count".into()),
            ..Description::of_hits("GoatCounter JSON")
        };
        Ok(Reading {
            description,
            rows_read,
            counted: counter.finish(),
        })
    }
}

fn each_record<T: serde::de::DeserializeOwned>(
    input: &mut dyn Read,
    mut take: impl FnMut(T),
) -> Result<()> {
    each_line(&mut BufReader::new(input), |line| {
        let record = line
            .bytes
            .and_then(|bytes| serde_json::from_slice(bytes).ok());
        record.map(&mut take).ok_or_else(|| {
            let problem = Diagnostic::new("this line is not as GoatCounter writes it");
            with_line(problem.on_line(line.number), line.bytes.unwrap_or_default())
                .remedy("export the stats again")
        })
    })
}
