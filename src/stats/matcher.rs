//! From a path or URL in the stats to a node of the site.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::config::Settings;
use crate::site::{Id, Site};
use crate::text::{self, decode};
use crate::url::{self, BaseUrl};

/// The addresses that another generator gives the site's pages.
#[derive(Default)]
pub struct HostUrls {
    pub base_url: Option<BaseUrl>,
    pub paths: Vec<(String, Id)>,
}

pub struct Matcher {
    exact: FxHashMap<String, Id>,
    folded: FxHashMap<String, Id>,
    base_url: BaseUrl,
}

impl Matcher {
    pub fn new(site: &Site, host: Option<&HostUrls>, settings: &Settings) -> Matcher {
        let host_base =
            host.and_then(|host| host.base_url.as_ref()).filter(|_| settings.base_url == BaseUrl::default());
        let mut matcher = Matcher {
            exact: FxHashMap::default(),
            folded: FxHashMap::default(),
            base_url: host_base.unwrap_or(&settings.base_url).clone(),
        };
        let hosted = host.iter().flat_map(|host| &host.paths).map(|(path, id)| (path.as_str(), *id));
        let own = site.nodes.iter().map(|(id, node)| (node.url.as_str(), id));
        for (path, id) in hosted.chain(own).chain(site.redirects.iter().map(|(url, id)| (url.as_str(), *id))) {
            let path = text::nfc(path);
            let key = trimmed(&path);
            for (map, key) in [(&mut matcher.exact, Cow::from(key)), (&mut matcher.folded, text::fold(key))] {
                map.entry(key.into_owned()).or_insert(id);
            }
            if let Some(stem) = without_html(key) {
                matcher.folded.entry(text::fold(stem).into_owned()).or_insert(id);
            }
        }
        matcher
    }

    pub fn base_url(&self) -> &BaseUrl {
        &self.base_url
    }

    /// The node at a [normalised](normalise) path that has no base path.
    pub fn find(&self, path: &str) -> Option<Id> {
        let in_any_case = |path: &str| self.folded.get(&*text::fold(path));
        self.exact.get(path).or_else(|| in_any_case(path)).or_else(|| in_any_case(without_html(path)?)).copied()
    }

    /// Each normalised path that is known.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.exact.keys().map(String::as_str)
    }
}

/// The path of a `/path` or a URL, decoded, with no query, `index.html` or final slash; so the
/// home page's is empty. `None` for other values, such as `(not set)`.
pub fn normalise(value: &str) -> Option<Cow<'_, str>> {
    let path = path_of(value.trim())?;
    let path = &path[..memchr::memchr2(b'?', b'#', path.as_bytes()).unwrap_or(path.len())];
    if path.bytes().all(|byte| byte.is_ascii() && byte != b'%' && byte != b'\\') && !path.contains("//") {
        return Some(trimmed(path).into());
    }
    let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(&path.replace("\\x", "%")).collect();
    bytes.dedup_by(|a, b| *a == b'/' && *b == b'/');
    let once = text::nfc(&decode::lenient(&bytes)).into_owned();
    // CloudFront encodes what the browser has encoded already.
    Some(trimmed(&url::decoded(&once)).to_owned().into())
}

pub fn is_address(value: &str) -> bool {
    path_of(value.trim()).is_some()
}

fn path_of(value: &str) -> Option<&str> {
    if value.starts_with('/') {
        return Some(value);
    }
    let after_scheme = value
        .split_once("://")
        .filter(|(scheme, _)| ["http", "https"].iter().any(|known| scheme.eq_ignore_ascii_case(known)));
    let rest = after_scheme.map_or(value, |split| split.1);
    let (host, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    let is_host = || {
        let top_level = host.split(':').next().and_then(|name| name.rsplit_once('.')).map_or("", |split| split.1);
        path.starts_with('/')
            && top_level.len() >= 2
            && top_level.chars().all(char::is_alphabetic)
            && !host.contains(' ')
    };
    (after_scheme.is_some() || is_host()).then_some(path)
}

fn trimmed(path: &str) -> &str {
    let path = path.trim_end_matches('/');
    match path.rsplit_once('/') {
        Some((folder, name)) if name.eq_ignore_ascii_case("index.html") || name.eq_ignore_ascii_case("index.htm") => {
            folder
        }
        _ => path,
    }
}

/// `/a.html` as `/a`, and Matomo's `/a/index` too.
fn without_html(path: &str) -> Option<&str> {
    let (stem, end) = path.split_at(path.rfind(['.', '/'])?);
    [".html", ".htm", "/index"].iter().any(|known| end.eq_ignore_ascii_case(known)).then_some(stem)
}
