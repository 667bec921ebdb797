//! The columns that describe a request, known by their names or else by their values.

use super::names;
use super::sample::{Column, Sample};
use crate::stats::address::{is_method, request_target};

const STATUS_WORDS: names::Names = names::Names("status|code|response|Statuscode|statut|estado");

pub struct RequestColumns {
    /// It may hold the whole request line.
    pub method: Option<Column>,
    pub status: Option<Column>,
    pub agent: Option<Column>,
}

impl RequestColumns {
    pub fn of(sample: &Sample<'_>) -> RequestColumns {
        let find = |names: names::Names, has_such_values: &dyn Fn(Column) -> bool| {
            let by_values = |column: &Column| !sample.is_about_other_addresses(*column) && has_such_values(*column);
            sample.called(names).first().copied().or_else(|| sample.columns().find(by_values))
        };
        let has_methods =
            |column: Column| sample.most(column, |value| is_method(value) || request_target(value).is_some());
        let method = find(names::METHODS, &has_methods);
        let has_statuses = |column: Column| {
            // In a log with no header, the status is the first such number after the request.
            let may_be_status = match sample.header.is_empty() {
                true => method.is_some_and(|method| method < column),
                false => STATUS_WORDS.has_word_of(sample.name(column)),
            };
            may_be_status && sample.all(column, is_status) && sample.any(column, |value| value == "200")
        };
        let has_agents = |column: Column| sample.any(column, |value| value.starts_with("Mozilla/"));
        RequestColumns { method, status: find(names::STATUSES, &has_statuses), agent: find(names::AGENTS, &has_agents) }
    }
}

pub fn is_status(value: &str) -> bool {
    value.len() == 3 && value.bytes().all(|byte| byte.is_ascii_digit())
}
