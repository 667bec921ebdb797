//! One request, in any dialect.

use std::borrow::Cow;

use crate::stats::counter::{Counter, Hit, request_fault};
use crate::text::decode;

pub struct Request<'l> {
    pub method: &'l [u8],
    pub target: Cow<'l, [u8]>,
    pub status: &'l [u8],
    pub host: Option<&'l [u8]>,
    pub agent: Option<&'l [u8]>,
    pub day: &'l [u8],
}

impl Request<'_> {
    pub fn count(&self, counter: &mut Counter<'_>) {
        counter.take(&Hit {
            address: &decode::lenient(&self.target),
            host: self.host.and_then(|host| str::from_utf8(host).ok()),
            views: 1,
            date: str::from_utf8(self.day).unwrap_or(""),
            agent: self.agent,
            fault: request_fault(self.method, self.status),
        });
    }
}
