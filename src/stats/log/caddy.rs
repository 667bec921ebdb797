//! Caddy's JSON log. Its fixed shape is read several times as fast as other JSON logs are.

use std::borrow::Cow;

use memchr::memmem;
use serde::Deserialize;
use serde_json::Value;

use super::request::Request;
use crate::stats::counter::Counter;
use crate::stats::ledger::Reason;

const ACCESS_LOGGER: &str = "http.log.access";

#[derive(Deserialize)]
struct Entry<'l> {
    #[serde(borrow, default)]
    logger: Cow<'l, str>,
    #[serde(borrow)]
    request: EntryRequest<'l>,
    status: u16,
    #[serde(default)]
    ts: Value,
}

#[derive(Deserialize)]
struct EntryRequest<'l> {
    #[serde(borrow)]
    method: Cow<'l, str>,
    #[serde(borrow)]
    uri: Cow<'l, str>,
    #[serde(borrow, default)]
    host: Cow<'l, str>,
    #[serde(default)]
    headers: Headers,
}

#[derive(Default, Deserialize)]
struct Headers {
    #[serde(default, rename = "User-Agent")]
    agents: Vec<String>,
}

pub fn is_request(line: &[u8]) -> bool {
    serde_json::from_slice::<Entry<'_>>(line).is_ok()
}

pub fn count(line: &[u8], counter: &mut Counter<'_>) -> Result<(), Reason> {
    let Ok(Entry {
        logger,
        request,
        status,
        ts,
    }) = serde_json::from_slice(line)
    else {
        // Caddy writes its other messages to the same file.
        let is_message =
            line.ends_with(b"}") && memmem::find(line, ACCESS_LOGGER.as_bytes()).is_none();
        return Err(if is_message {
            Reason::NoRequest
        } else {
            Reason::Unreadable
        });
    };
    // Its proxy and its error log repeat requests of the access log.
    if logger.starts_with("http.") && !logger.starts_with(ACCESS_LOGGER) {
        return Err(Reason::NoRequest);
    }
    let time = match ts {
        Value::String(text) => text,
        number => (number.as_f64().unwrap_or_default() as u64).to_string(),
    };
    let status = status.to_string();
    let request = Request {
        method: request.method.as_bytes(),
        target: request.uri.as_bytes().into(),
        status: status.as_bytes(),
        host: Some(request.host.as_bytes()),
        agent: Some(
            request
                .headers
                .agents
                .first()
                .map_or(b"", |agent| agent.as_bytes()),
        ),
        day: time.as_bytes(),
    };
    request.count(counter);
    Ok(())
}
