//! Logs that name their columns in a `#Fields:` line: CloudFront and IIS.

use super::request::Request;

pub const HEADER: &[u8] = b"#Fields:";

/// The position of each field that is used.
pub struct Fields {
    target: Option<usize>,
    method: Option<usize>,
    status: Option<usize>,
    agent: Option<usize>,
    day: Option<usize>,
    host: Option<usize>,
    pub is_cloudfront: bool,
}

impl Fields {
    pub fn named_in(line: &[u8]) -> Fields {
        let names: Vec<&[u8]> = line
            .split(u8::is_ascii_whitespace)
            .filter(|name| !name.is_empty() && *name != HEADER)
            .collect();
        let position = |wanted: &str| {
            let is_wanted = |name: &&[u8]| {
                name.strip_prefix(HEADER)
                    .unwrap_or(name)
                    .eq_ignore_ascii_case(wanted.as_bytes())
            };
            names.iter().position(is_wanted)
        };
        Fields {
            target: position("cs-uri-stem"),
            method: position("cs-method"),
            status: position("sc-status"),
            agent: position("cs(User-Agent)"),
            day: position("date").or(position("timestamp")),
            // CloudFront's `cs(Host)` is the distribution's name, not the one that the visitor asked for.
            host: position("x-host-header").or(position("cs-host")),
            is_cloudfront: names.iter().any(|name| name.starts_with(b"x-edge-")),
        }
    }

    /// `None` if the line is cut short.
    pub fn request<'l>(&self, line: &'l [u8]) -> Option<Request<'l>> {
        let separator = if line.contains(&b'\t') { b'\t' } else { b' ' };
        let field = |position: Option<usize>| line.split(|&byte| byte == separator).nth(position?);
        let agent = field(self.agent);
        if self.agent.is_some() && agent.is_none() {
            return None;
        }
        Some(Request {
            method: field(self.method)?,
            target: field(self.target)?.into(),
            status: field(self.status)?,
            host: field(self.host),
            agent,
            day: field(self.day).unwrap_or_default(),
        })
    }
}
