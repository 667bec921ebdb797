//! Reads GoatCounter's JSON export, in which one file has the hits and another their paths.

use std::io::{BufReader, Read};

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::diagnostic::{Diagnostic, Result};
use crate::stats::{
    Context, Counter, Description, EmptyAgent, Hit, Rejection, SkipReason, StatsFile, each_line,
    with_line,
};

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

pub struct GoatCounterPaths(FxHashMap<u64, PathRecord>);

impl GoatCounterPaths {
    pub fn read(input: &mut dyn Read) -> Result<GoatCounterPaths> {
        let mut paths = FxHashMap::default();
        each_record(input, |record: PathRecord| {
            _ = paths.insert(record.id, record)
        })?;
        Ok(GoatCounterPaths(paths))
    }

    pub fn join(&self, hits: &mut dyn Read, context: &Context<'_>) -> Result<StatsFile, Rejection> {
        let mut counter = Counter::new(context, EmptyAgent::Person);
        each_record(hits, |record: HitRecord| {
            counter.rows.read += 1;
            let Some(PathRecord { path, event, .. }) = self.0.get(&record.path_id) else {
                return counter.leave_out(SkipReason::NoPath);
            };
            counter.take(&Hit {
                address: path,
                views: record.count,
                date: &record.hour,
                fault: event.then_some(SkipReason::Event),
                ..Hit::default()
            });
        })?;
        let description = Description {
            count_column: Some("count".into()),
            ..Description::new("GoatCounter JSON")
        };
        counter.settle();
        Ok(counter.into_file(description))
    }
}

fn each_record<T: serde::de::DeserializeOwned>(
    input: &mut dyn Read,
    mut take: impl FnMut(T),
) -> Result<()> {
    each_line(&mut BufReader::new(input), |number, line| {
        let line = line.unwrap_or_default();
        let Ok(record) = serde_json::from_slice(line) else {
            let problem =
                Diagnostic::new("this line is not as GoatCounter writes it").on_line(number);
            return Err(with_line(problem, line).remedy("export the stats again"));
        };
        take(record);
        Ok(())
    })
}
