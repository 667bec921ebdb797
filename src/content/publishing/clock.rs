//! The one use of the clock.

use jiff::Timestamp;

use crate::diagnostic::{Diagnostic, Result};
use crate::text::shorten;

const OVERRIDE: &str = "SOURCE_DATE_EPOCH";

pub fn now() -> Result<Timestamp> {
    let typed = std::env::var_os(OVERRIDE).unwrap_or_default();
    let typed = typed.to_string_lossy();
    if typed.trim().is_empty() {
        return Ok(Timestamp::now());
    }
    let seconds = typed.trim().parse().ok();
    seconds
        .and_then(|seconds| Timestamp::from_second(seconds).ok())
        .ok_or_else(|| {
            Diagnostic::new(format!(
                "{OVERRIDE} is `{}`, which is no time",
                shorten(&typed, 40)
            ))
            .remedy("set it to whole seconds since 1970, as `date +%s` prints them, or unset it")
        })
}
