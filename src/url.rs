//! Addresses within the site, and where the site is published.

use std::borrow::Cow;
use std::fmt;
use std::net::{IpAddr, Ipv6Addr};
use std::str::FromStr;
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::text::{self, decode};

/// All but the characters that are safe in a path and in any kind of markup.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');

const MAX_SEGMENT_BYTES: usize = 240;
const MAX_URL_BYTES: usize = 2000;

/// A path from the site's root: not percent-encoded, and without the base path. It cannot leave
/// the output folder. One that ends in `/` is a folder with an `index.html`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Url(String);

impl Default for Url {
    fn default() -> Url {
        Url::root()
    }
}

impl Url {
    pub fn root() -> Url {
        Url("/".into())
    }

    /// Returns the URL of a file that we generate or copy, from its path in the output.
    pub fn of_file(path: &str) -> Url {
        Url(format!("/{}", text::nfc(path)))
    }

    /// Returns a page's URL as an author typed it, or why it cannot be one.
    pub fn parse(typed: &str) -> Result<Url, &'static str> {
        if has_scheme(typed) {
            return Err("it is not a path on this site");
        }
        let decoded = decoded(typed.trim());
        if decoded.contains(|c: char| c.is_control() || matches!(c, '\\' | '?' | '#')) {
            return Err("it has a backslash, `?`, `#` or a control character");
        }
        let mut segments: Vec<&str> = decoded
            .split('/')
            .filter(|&segment| !matches!(segment, "" | "."))
            .collect();
        if segments.contains(&"..") {
            return Err("`..` could leave the output folder");
        }
        if segments
            .iter()
            .any(|&segment| segment.starts_with('.') && segment != ".well-known")
        {
            return Err("a part that starts with a dot would be a hidden file");
        }
        if decoded.len() > MAX_URL_BYTES
            || segments
                .iter()
                .any(|segment| segment.len() > MAX_SEGMENT_BYTES)
        {
            return Err("it is too long for a file name");
        }
        let is_index = segments.pop_if(|last| *last == "index.html").is_some();
        let is_file = !is_index && (decoded.ends_with(".html") || decoded.ends_with(".htm"));
        let end = if is_file || segments.is_empty() {
            ""
        } else {
            "/"
        };
        Ok(Url(format!("/{}{end}", segments.join("/"))))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Returns the folder that relative links start from, with its final `/`.
    pub fn folder(&self) -> &str {
        &self.0[..self.0.rfind('/').map_or(0, |slash| slash + 1)]
    }

    /// Returns the folder `slug` below this URL.
    pub fn child(&self, slug: &str) -> Url {
        Url(format!("{}{slug}/", self.folder()))
    }

    /// Returns the file at the relative `path` below this URL.
    pub fn file_below(&self, path: &str) -> Url {
        Url(format!("{}{}", self.folder(), text::nfc(path)))
    }

    /// Returns this URL below the folder `home`, unless it lies there already.
    pub fn within(self, home: &Url) -> Url {
        match self.0.starts_with(&home.0) {
            true => self,
            false => Url([&home.0, &self.0[1..]].concat()),
        }
    }

    /// Turns `/a/` into `/a-2/`, and `/a.png` into `/a-2.png`.
    pub fn numbered(&self, number: usize) -> Url {
        let (folder, name) = self.0.split_at(self.folder().len());
        Url(match (self.0.strip_suffix('/'), name.rsplit_once('.')) {
            (Some(""), _) => format!("/index-{number}/"),
            (Some(stem), _) => format!("{stem}-{number}/"),
            (None, Some((stem, extension))) => format!("{folder}{stem}-{number}.{extension}"),
            (None, None) => format!("{self}-{number}"),
        })
    }

    /// Turns `/a/b/c` into `/a-b-c`, for when a file stands where one of its folders should be.
    pub fn flattened(&self) -> Url {
        Url(format!(
            "/{}{}",
            text::slug::segment(&self.0),
            if self.0.ends_with('/') { "/" } else { "" }
        ))
    }

    /// Returns the path of its file in the output folder.
    pub fn file(&self) -> Cow<'_, str> {
        if self.0.ends_with('/') {
            format!("{}index.html", &self.0[1..]).into()
        } else {
            self.0[1..].into()
        }
    }
}

impl fmt::Display for Url {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// A URL's host, in lower case and without `www.` or a port.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Host(Arc<str>);

impl Host {
    const LONGEST: usize = 253;

    /// Reads a host, or the host of a whole URL.
    pub fn parse(typed: &str) -> Option<Host> {
        let rest = typed
            .split_once("://")
            .map_or(typed, |(_, rest)| rest)
            .trim();
        let authority = rest.split(['/', '?', '#']).next()?.rsplit('@').next()?;
        let name = match authority.strip_prefix('[') {
            Some(bracketed) => bracketed.split(']').next()?,
            None if authority.parse::<Ipv6Addr>().is_ok() => authority,
            None => authority.split(':').next()?,
        };
        let name = name.trim_end_matches('.').to_lowercase();
        let is_sound = name.len() <= Host::LONGEST
            && name.contains(char::is_alphanumeric)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "-._:".contains(c));
        is_sound.then(|| Host(name.strip_prefix("www.").unwrap_or(&name).into()))
    }

    /// Whether it is an IP address, or a name that is made from one, such as `p192-0-2-1.isp.example`.
    pub fn may_be_a_visitor(&self) -> bool {
        const ADDRESS_NUMBERS: usize = 4;
        let numbers = self
            .0
            .split(|c: char| !c.is_ascii_digit())
            .filter(|digits| !digits.is_empty())
            .count();
        // A preview's host may have a hash in it.
        let has_address =
            numbers >= ADDRESS_NUMBERS && self.0.matches(['.', '-']).count() >= ADDRESS_NUMBERS;
        (has_address || self.0.parse::<IpAddr>().is_ok()) && !self.is_local()
    }

    /// Whether it means the machine that it is used on.
    pub fn is_local(&self) -> bool {
        let is_local_address = |address: IpAddr| address.is_loopback() || address.is_unspecified();
        &*self.0 == "localhost"
            || self.0.ends_with(".localhost")
            || self.0.parse().is_ok_and(is_local_address)
    }

    /// Whether it is more than the name of a machine, such as `web1`.
    pub fn is_qualified(&self) -> bool {
        self.0.contains(['.', ':']) || self.is_local()
    }
}

impl FromStr for Host {
    type Err = String;

    fn from_str(typed: &str) -> Result<Host, String> {
        Host::parse(typed)
            .ok_or_else(|| format!("`{typed}` is no host: write it as docs.example.com"))
    }
}

impl fmt::Display for Host {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.0)
    }
}

/// Where the site is published: `https://example.com/docs/`, or only a path such as `/docs/`.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct BaseUrl {
    origin: Option<String>,
    /// The path is decoded and has no final slash, so it is empty at the top of a host.
    path: String,
}

impl BaseUrl {
    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn has_origin(&self) -> bool {
        self.origin.is_some()
    }

    /// Returns the host, unless it is a preview's, which is not where the visitors were.
    pub fn public_host(&self) -> Option<Host> {
        Host::parse(self.origin.as_deref()?).filter(|host| !host.is_local())
    }

    pub fn with_origin(&self, origin: String) -> BaseUrl {
        BaseUrl {
            origin: Some(origin),
            path: self.path.clone(),
        }
    }

    /// Returns the link to `url` from anywhere on the same host.
    pub fn href(&self, url: &Url) -> String {
        let mut href = String::with_capacity(self.path.len() + url.0.len());
        push_encoded(&mut href, &self.path);
        push_encoded(&mut href, &url.0);
        href
    }

    /// Puts `href`, which starts with a slash, under the base path.
    pub fn prefix(&self, href: &str) -> String {
        utf8_percent_encode(&self.path, ENCODED)
            .chain([href])
            .collect()
    }

    /// Returns the link to `url` with the scheme and host, if they are known.
    pub fn absolute(&self, url: &Url) -> Option<String> {
        self.has_origin().then(|| self.with_host(&self.href(url)))
    }

    /// Puts the scheme and host, if they are known, before an `href` that starts with a slash.
    pub fn with_host(&self, href: &str) -> String {
        let origin = self
            .origin
            .as_deref()
            .filter(|_| href.starts_with('/') && !href.starts_with("//"));
        [origin.unwrap_or(""), href].concat()
    }

    /// Returns the rest of the decoded `path`, if it lies under the base path.
    pub fn strip<'p>(&self, path: &'p str) -> Option<&'p str> {
        let (start, rest) = path.split_at_checked(self.path.len())?;
        (start.eq_ignore_ascii_case(&self.path) && (rest.is_empty() || rest.starts_with('/')))
            .then_some(rest)
    }

    fn parse(typed: &str) -> Option<BaseUrl> {
        let mut origin = None;
        let mut path = typed;
        if let Some((scheme, rest)) = typed.split_once("://") {
            let scheme = scheme.to_ascii_lowercase();
            let host = rest.split('/').next()?;
            let is_host = !host.is_empty()
                && host
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-._:[]".contains(c));
            if !is_host || (scheme != "http" && scheme != "https") {
                return None;
            }
            origin = Some(format!("{scheme}://{host}"));
            path = &rest[host.len()..];
        } else if !typed.is_empty() && !typed.starts_with('/') {
            return None;
        }
        // This also refuses a path that starts with `//`.
        let path = Url::parse(path).ok()?;
        Some(BaseUrl {
            origin,
            path: path.0.trim_end_matches('/').to_owned(),
        })
    }
}

impl FromStr for BaseUrl {
    type Err = String;

    fn from_str(typed: &str) -> Result<BaseUrl, String> {
        BaseUrl::parse(typed.trim()).ok_or_else(|| {
            format!("`{typed}` is no base URL: write it as https://example.com/docs/, or as a path such as /docs/")
        })
    }
}

fn push_encoded(href: &mut String, path: &str) {
    // Nearly every path is safe as it is, and a check with no early exit is much faster than the encoder.
    let is_safe = |byte: u8| byte.is_ascii_lowercase() | matches!(byte, b'-'..=b'9');
    if path
        .bytes()
        .fold(true, |are_safe, byte| are_safe & is_safe(byte))
    {
        href.push_str(path);
    } else {
        href.extend(utf8_percent_encode(path, ENCODED));
    }
}

pub fn without_query_and_fragment(link: &str) -> &str {
    link.split(['#', '?']).next().unwrap_or(link)
}

/// Whether a link starts with `https:`, `mailto:` and the like, or with `//`.
pub fn has_scheme(link: &str) -> bool {
    let after_name =
        link.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-.".contains(c));
    link.starts_with("//")
        || (link.starts_with(|c: char| c.is_ascii_alphabetic()) && after_name.starts_with(':'))
}

/// Whether a link leads off the site. A wiki link's name may have a colon in it.
pub fn is_elsewhere(link: &str, is_wiki: bool) -> bool {
    has_scheme(link) && (!is_wiki || link.contains("://"))
}

/// Splits a web address into its scheme and host, and all that follows them.
pub fn split_origin(link: &str) -> Option<(&str, &str)> {
    let (scheme, rest) = link.split_once('/')?;
    let rest = rest.strip_prefix('/')?;
    let is_web = ["", "http:", "https:"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(scheme));
    let host_length = rest.find(['/', '?', '#']).unwrap_or(rest.len());
    is_web.then(|| link.split_at(link.len() - rest.len() + host_length))
}

/// Returns `text` with its percent-escapes decoded, in NFC.
pub fn decoded(text: &str) -> Cow<'_, str> {
    if !text.contains('%') {
        return text::nfc(text);
    }
    let bytes: Cow<'_, [u8]> = percent_decode_str(text).into();
    text::nfc(&decode::lenient(&bytes)).into_owned().into()
}

pub fn encoded(text: &str) -> String {
    let mut encoded = String::with_capacity(text.len());
    push_encoded(&mut encoded, text);
    encoded
}

/// Returns `relative` as seen from `folder`, with `.` and `..` worked out and no slash at either end.
/// `None` if it climbs above the top.
pub fn join(folder: &str, relative: &str) -> Option<String> {
    let mut segments = Vec::new();
    for segment in folder.split('/').chain(relative.split('/')) {
        match segment {
            "" | "." => {}
            ".." => _ = segments.pop()?,
            _ => segments.push(segment),
        }
    }
    Some(segments.join("/"))
}
