//! Logs that grew out of the common log format: nginx, Apache and S3.

use std::net::SocketAddr;

use memchr::{memchr, memchr_iter, memrchr};

use super::request::Request;
use crate::stats::address::is_host_name;

/// The length of `03/Mar/2025`.
const DAY_BYTES: usize = 11;

/// After the time, S3 writes the client, the requester and an id, and then the operation and the key.
const S3_FIELDS_BEFORE_OPERATION: usize = 3;

/// After the agent, S3 writes the version, the host's id, the signature, the cipher and the authentication.
const S3_FIELDS_BEFORE_HOST: usize = 5;

/// `[vhost:port] client ident user [time] "GET /path HTTP/1.1" status bytes ["referer" "agent"]`
pub fn combined(line: &[u8]) -> Option<Request<'_>> {
    let quote = memchr(b'"', line)?;
    let stamped = line[..quote].strip_suffix(b"] ")?;
    let bracket = memrchr(b'[', stamped)?;
    let Parsed {
        found: request,
        rest,
    } = request_onward(&line[quote..], &stamped[bracket + 1..])?;
    let appended = || request.agent.and_then(|_| appended_host(rest));
    Some(Request {
        host: virtual_host(&stamped[..bracket]).or_else(appended),
        ..request
    })
}

/// `owner bucket [time] client requester id operation key "GET /path HTTP/1.1" status … "referer" "agent" …`
pub fn s3(line: &[u8]) -> Option<Request<'_>> {
    let quote = memchr(b'"', line)?;
    let (open, close) = (memchr(b'[', &line[..quote])?, memchr(b']', &line[..quote])?);
    let mut fields = line[close + 1..quote]
        .trim_ascii()
        .splitn(S3_FIELDS_BEFORE_OPERATION + 2, |&byte| byte == b' ')
        .skip(S3_FIELDS_BEFORE_OPERATION);
    let (operation, key) = (fields.next()?, fields.next()?);
    if !operation.starts_with(b"WEBSITE.") && !operation.starts_with(b"REST.") {
        return None;
    }
    let Parsed {
        found: mut request,
        rest,
    } = request_onward(&line[quote..], line.get(open + 1..close)?)?;
    match operation {
        b"WEBSITE.GET.OBJECT" => {}
        // The API's paths may start with the bucket.
        b"REST.GET.OBJECT" => request.target = [b"/", key].concat().into(),
        // Such as a listing of the bucket, which is a GET of `/` too.
        _ => request.method = operation,
    }
    // The bucket's own endpoint says nothing of the site's host.
    request.host = words(rest)
        .nth(S3_FIELDS_BEFORE_HOST)
        .filter(|host| !host.ends_with(b".amazonaws.com"));
    Some(request)
}

/// Whether a line is whole, and logs something else: a scanner's noise, or a task of S3's own.
pub fn lacks_only_a_request(line: &[u8]) -> bool {
    let Some(quote) = memchr(b'"', line) else {
        return false;
    };
    let is_s3_task = words(&line[..quote])
        .any(|word| word.starts_with(b"S3.") || word.starts_with(b"REST.COPY."));
    let has_status = quoted(&line[quote..]).is_some_and(
        |Parsed {
             found: request,
             rest,
         }| {
            let is_three_words = RequestLine::parse(request).is_some();
            !is_three_words && status_onward(rest).is_some()
        },
    );
    is_s3_task || has_status
}

/// What stands at the start of a text, and the rest of it.
struct Parsed<'l, T> {
    found: T,
    rest: &'l [u8],
}

/// Reads from the quoted request to the agent.
fn request_onward<'l>(text: &'l [u8], time: &'l [u8]) -> Option<Parsed<'l, Request<'l>>> {
    let Parsed {
        found: request,
        rest,
    } = quoted(text)?;
    let RequestLine { method, target } = RequestLine::parse(request)?;
    let Parsed {
        found: status,
        mut rest,
    } = status_onward(rest)?;
    let mut agent = None;
    if let Some(quote) = memchr(b'"', rest) {
        let referer = quoted(&rest[quote..])?;
        let stated = quoted(referer.rest.trim_ascii_start())?;
        agent = Some(stated.found);
        rest = stated.rest;
    }
    let is_common_time = time.get(DAY_BYTES) == Some(&b':');
    let day = if is_common_time {
        &time[..DAY_BYTES]
    } else {
        time
    };
    Some(Parsed {
        found: Request {
            method,
            target: target.into(),
            status,
            host: None,
            agent,
            day,
        },
        rest,
    })
}

struct RequestLine<'l> {
    method: &'l [u8],
    target: &'l [u8],
}

impl<'l> RequestLine<'l> {
    /// `None` unless it is three words.
    fn parse(request: &'l [u8]) -> Option<RequestLine<'l>> {
        let (first, last) = (memchr(b' ', request)?, memrchr(b' ', request)?);
        let target = request
            .get(first + 1..last)
            .filter(|target| memchr(b' ', target).is_none())?;
        Some(RequestLine {
            method: &request[..first],
            target,
        })
    }
}

/// `None` if nothing follows the status, since the line is then cut short.
fn status_onward(text: &[u8]) -> Option<Parsed<'_, &[u8]>> {
    let (status, rest) = text.strip_prefix(b" ")?.split_at_checked("200".len())?;
    (status.iter().all(u8::is_ascii_digit) && rest.len() > 1).then_some(Parsed {
        found: status,
        rest,
    })
}

/// Apache writes it before the client, and lighttpd after it, in place of the ident.
fn virtual_host(fields: &[u8]) -> Option<&[u8]> {
    const COMMON_FIELDS: usize = 3;
    match memchr_iter(b' ', fields)
        .count()
        .checked_sub(COMMON_FIELDS)?
    {
        0 => words(fields).nth(1).filter(|word| is_host(word)),
        1 => words(fields)
            .next()
            .filter(|word| is_host(word) || is_socket(word)),
        _ => None,
    }
}

/// `"$host"` or `host=$host`, among the fields that were added after the agent.
fn appended_host(fields: &[u8]) -> Option<&[u8]> {
    let values = words(fields).map(|word| word.strip_prefix(b"host=").unwrap_or(word));
    let mut unquoted = values.map(|value| quoted(value).map_or(value, |value| value.found));
    // With a port it may be the server behind a proxy.
    unquoted.find(|value| is_host(value) && !value.iter().any(|byte| b"=/@:\"".contains(byte)))
}

fn is_host(word: &[u8]) -> bool {
    word != b"-" && str::from_utf8(word).is_ok_and(is_host_name)
}

fn is_socket(word: &[u8]) -> bool {
    str::from_utf8(word).is_ok_and(|text| text.parse::<SocketAddr>().is_ok())
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b' ')
        .filter(|word| !word.is_empty())
}

/// What is in the quotes that `text` starts with.
fn quoted(text: &[u8]) -> Option<Parsed<'_, &[u8]>> {
    let text = text.strip_prefix(b"\"")?;
    let is_escaped = |quote: usize| {
        text[..quote]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b'\\')
            .count()
            % 2
            == 1
    };
    let end = memchr_iter(b'"', text).find(|&quote| !is_escaped(quote))?;
    Some(Parsed {
        found: &text[..end],
        rest: &text[end + 1..],
    })
}
