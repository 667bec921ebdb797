//! The columns that describe a request, known by their names or else by their values.

use super::names::{self, Names};
use super::sample::{Column, Sample};
use crate::stats::address::{is_method, request_target};

const STATUS_DIGITS: usize = 3;
const STATUS_WORDS: Names = Names("status|code|response|Statuscode|statut|estado");

pub struct RequestColumns {
    /// It may hold the whole request line.
    pub method: Option<Column>,
    pub status: Option<Column>,
    pub agent: Option<Column>,
}

impl RequestColumns {
    pub fn of(sample: &Sample<'_>) -> RequestColumns {
        let method = method(sample);
        RequestColumns {
            method,
            status: status(sample, method),
            agent: agent(sample),
        }
    }
}

fn method(sample: &Sample<'_>) -> Option<Column> {
    let is_request = |value: &str| is_method(value) || request_target(value).is_some();
    named(sample, names::METHODS, |value| {
        is_request(&value.to_ascii_uppercase())
    })
    .or_else(|| {
        sample
            .columns()
            .find(|&column| sample.most(column, is_request))
    })
}

fn status(sample: &Sample<'_>, method: Option<Column>) -> Option<Column> {
    let has_statuses = |column: &Column| {
        // In a log with no header, the status is the first such number after the request.
        let may_be_status = match sample.header.is_empty() {
            true => method.is_some_and(|method| method < *column),
            false => {
                STATUS_WORDS.has_word_of(sample.name(*column))
                    && !sample.is_about_other_addresses(*column)
            }
        };
        may_be_status
            && sample.all(*column, is_status)
            && sample.any(*column, |value| value == "200")
    };
    named(sample, names::STATUSES, |value| {
        value.get(..STATUS_DIGITS).is_some_and(is_status)
    })
    .or_else(|| sample.columns().find(has_statuses))
}

fn agent(sample: &Sample<'_>) -> Option<Column> {
    let has_browsers = |column: &Column| sample.any(*column, |value| value.starts_with("Mozilla/"));
    sample
        .called(names::AGENTS)
        .first()
        .copied()
        .or_else(|| sample.columns().find(has_browsers))
}

/// A column with one of `names` whose values, if it has any, fit. A `method` may be one of signing up.
fn named(sample: &Sample<'_>, names: Names, fits: impl Fn(&str) -> bool) -> Option<Column> {
    let is_plausible =
        |column: &Column| sample.values(*column).next().is_none() || sample.any(*column, &fits);
    sample.called(names).into_iter().find(is_plausible)
}

pub fn is_status(value: &str) -> bool {
    value.len() == STATUS_DIGITS && value.bytes().all(|byte| byte.is_ascii_digit())
}
