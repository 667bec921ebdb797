//! Logs that grew out of the common log format: nginx, Apache and S3.

use std::net::SocketAddr;

use memchr::{memchr, memchr_iter, memrchr};

use super::request::Request;
use crate::stats::address::is_host_name;

/// The length of `03/Mar/2025`.
const DAY_BYTES: usize = 11;

/// After the agent, S3 writes the version, the host's id, the signature, the cipher and the authentication.
const S3_FIELDS_BEFORE_HOST: usize = 5;

/// `[vhost:port] client ident user [time] "GET /path HTTP/1.1" status bytes ["referer" "agent"]`
pub fn combined(line: &[u8]) -> Option<Request<'_>> {
    let quote = memchr(b'"', line)?;
    let stamped = line[..quote].strip_suffix(b"] ")?;
    let bracket = memrchr(b'[', stamped)?;
    let (request, _) = request_onward(&line[quote..], &stamped[bracket + 1..])?;
    Some(Request { host: virtual_host(&stamped[..bracket]), ..request })
}

/// `owner bucket [time] client requester id operation key "GET /path HTTP/1.1" status … "referer" "agent" …`
pub fn s3(line: &[u8]) -> Option<Request<'_>> {
    let quote = memchr(b'"', line)?;
    let (open, close) = (memchr(b'[', &line[..quote])?, memchr(b']', &line[..quote])?);
    let mut fields = line[close + 1..quote].trim_ascii().splitn(5, |&byte| byte == b' ').skip(3);
    let (operation, key) = (fields.next()?, fields.next()?);
    if !operation.starts_with(b"WEBSITE.") && !operation.starts_with(b"REST.") {
        return None;
    }
    let (mut request, rest) = request_onward(&line[quote..], line.get(open + 1..close)?)?;
    match operation {
        b"WEBSITE.GET.OBJECT" => {}
        // The API's paths may start with the bucket.
        b"REST.GET.OBJECT" => request.target = [b"/", key].concat().into(),
        // Such as a listing of the bucket, which is a GET of `/` too.
        _ => request.method = operation,
    }
    // The bucket's own endpoint says nothing of the site's host.
    request.host = words(rest).nth(S3_FIELDS_BEFORE_HOST).filter(|host| !host.ends_with(b".amazonaws.com"));
    Some(request)
}

/// Whether a line is whole, and logs something else: a scanner's noise, or a task of S3's own.
pub fn lacks_only_a_request(line: &[u8]) -> bool {
    let Some(quote) = memchr(b'"', line) else { return false };
    let is_s3_task = words(&line[..quote]).any(|word| word.starts_with(b"S3.") || word.starts_with(b"REST.COPY."));
    let has_status = quoted(&line[quote..]).is_some_and(|(request, rest)| {
        let is_three_words = request_parts(request).is_some();
        !is_three_words && status_onward(rest).is_some()
    });
    is_s3_task || has_status
}

/// Reads from the quoted request to the agent, and returns what follows too.
fn request_onward<'l>(text: &'l [u8], time: &'l [u8]) -> Option<(Request<'l>, &'l [u8])> {
    let (request, rest) = quoted(text)?;
    let (method, target) = request_parts(request)?;
    let (status, mut rest) = status_onward(rest)?;
    let mut agent = None;
    if let Some(referer) = memchr(b'"', rest) {
        let (_, after_referer) = quoted(&rest[referer..])?;
        let (text, after_agent) = quoted(after_referer.trim_ascii_start())?;
        agent = Some(text);
        rest = after_agent;
    }
    let is_common_time = time.get(DAY_BYTES) == Some(&b':');
    let day = if is_common_time { &time[..DAY_BYTES] } else { time };
    Some((Request { method, target: target.into(), status, host: None, agent, day }, rest))
}

/// The method and the target of a request of three words.
fn request_parts(request: &[u8]) -> Option<(&[u8], &[u8])> {
    let (first, last) = (memchr(b' ', request)?, memrchr(b' ', request)?);
    let target = request.get(first + 1..last).filter(|target| memchr(b' ', target).is_none())?;
    Some((&request[..first], target))
}

/// The status, and the rest, which a line that is cut short lacks.
fn status_onward(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let (status, rest) = text.strip_prefix(b" ")?.split_at_checked(3)?;
    (status.iter().all(u8::is_ascii_digit) && rest.len() > 1).then_some((status, rest))
}

/// The first of four fields before the time. With three, that is the client.
fn virtual_host(fields: &[u8]) -> Option<&[u8]> {
    const FIELDS_WITH_HOST: usize = 4;
    if memchr_iter(b' ', fields).count() != FIELDS_WITH_HOST {
        return None;
    }
    let first = words(fields).next()?;
    let text = str::from_utf8(first).ok()?;
    (is_host_name(text) || text.parse::<SocketAddr>().is_ok()).then_some(first)
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b' ').filter(|word| !word.is_empty())
}

/// What is in the quotes that `text` starts with, and the rest.
fn quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = text.strip_prefix(b"\"")?;
    let is_escaped = |quote: usize| text[..quote].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    let end = memchr_iter(b'"', text).find(|&quote| !is_escaped(quote))?;
    Some((&text[..end], &text[end + 1..]))
}
