//! Reads paths and URLs as the stats write them, and finds their pages in one site or in several that share their stats.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::config::Settings;
use crate::site::{Id, PerId, Site};
use crate::text::{self, decode};
use crate::url;
use crate::url::BaseUrl;

/// What is known of another generator's site beyond our graphs.
#[derive(Clone, Default)]
pub struct Elsewhere {
    pub base_url: Option<BaseUrl>,
    /// Pages that are published, though they may be in no graph.
    pub addresses: Vec<String>,
}

pub struct ViewTarget<'s> {
    /// Visitors find the page at this path.
    pub path: &'s str,
    pub is_destination: bool,
}

/// A page that is in several sites is one target. Those of the first site have the ids of its nodes.
#[derive(Default)]
pub struct Targets<'s> {
    pub base_url: Option<&'s BaseUrl>,
    pub all: PerId<ViewTarget<'s>>,
    /// Every path that leads to a target, the best claim first.
    pub paths: Vec<(&'s str, Id)>,
    /// Each site has an entry, which gives the target of each of its nodes.
    pub of_sites: Vec<PerId<Id>>,
}

impl<'s> Targets<'s> {
    pub fn new(sites: &[&'s Site], elsewhere: &'s Elsewhere) -> Targets<'s> {
        let mut targets = Targets {
            base_url: elsewhere.base_url.as_ref(),
            ..Targets::default()
        };
        let mut published: FxHashMap<&str, Id> = FxHashMap::default();
        for site in sites {
            targets.add_site(site, &mut published);
        }
        for path in &elsewhere.addresses {
            if path != "/" && !published.contains_key(path.as_str()) {
                let target = targets.all.push(ViewTarget {
                    path,
                    is_destination: true,
                });
                published.insert(path, target);
                targets.paths.push((path, target));
            }
        }
        for (site, of_site) in sites.iter().zip(&targets.of_sites) {
            for (id, node) in site.nodes.iter() {
                targets.paths.push((node.url.as_str(), of_site[id]));
            }
            for (url, id) in &site.redirects {
                targets.paths.push((url.as_str(), of_site[*id]));
            }
        }
        targets
    }

    fn add_site(&mut self, site: &'s Site, published: &mut FxHashMap<&'s str, Id>) {
        let mut of_site = PerId::default();
        for node in site.nodes.values() {
            let address = node.addresses().first().map(String::as_str);
            let shared = address
                .and_then(|path| published.get(path))
                .filter(|_| !self.of_sites.is_empty())
                .copied();
            let path = address.unwrap_or(node.url.as_str());
            let target = shared.unwrap_or_else(|| {
                self.all.push(ViewTarget {
                    path,
                    is_destination: node.is_destination,
                })
            });
            // The views of an outline's start page are the home page's.
            for path in node
                .addresses()
                .iter()
                .filter(|&path| path != "/" || !node.is_fixture)
            {
                published.entry(path).or_insert(target);
                self.paths.push((path, target));
            }
            of_site.push(target);
        }
        self.of_sites.push(of_site);
    }
}

#[derive(Default)]
pub struct Matcher {
    exact: FxHashMap<String, Id>,
    folded: FxHashMap<String, Id>,
    pub base_url: BaseUrl,
}

impl Matcher {
    pub fn new(targets: &Targets<'_>, settings: &Settings) -> Matcher {
        let of_generator = targets
            .base_url
            .filter(|_| settings.base_url == BaseUrl::default());
        let mut matcher = Matcher {
            base_url: of_generator.unwrap_or(&settings.base_url).clone(),
            ..Matcher::default()
        };
        for &(path, id) in &targets.paths {
            let path = text::nfc(path);
            let key = trimmed(&path);
            matcher.exact.entry(key.to_owned()).or_insert(id);
            for form in [key].into_iter().chain(without_html(key)) {
                matcher
                    .folded
                    .entry(text::fold(form).into_owned())
                    .or_insert(id);
            }
        }
        matcher
    }

    /// Returns the node at a [normalised](normalise) path that has no base path.
    pub fn find(&self, path: &str) -> Option<Id> {
        let in_any_case = |path: &str| self.folded.get(&*text::fold(path));
        self.exact
            .get(path)
            .or_else(|| in_any_case(path))
            .or_else(|| in_any_case(without_html(path)?))
            .copied()
    }

    /// Whether a value with no first slash is the path of a node, in any letter case.
    pub fn knows(&self, bare: &str) -> bool {
        self.is_path(bare, |path| self.find(path).is_some())
    }

    /// Like [`Matcher::knows`], but letter for letter, which tells the path `about` from the title `About`.
    pub fn knows_exactly(&self, bare: &str) -> bool {
        self.is_path(bare, |path| self.exact.contains_key(path))
    }

    fn is_path(&self, bare: &str, is_known: impl Fn(&str) -> bool) -> bool {
        let slashed = with_first_slash(bare);
        let path = normalise(&slashed).unwrap_or_default();
        // Without this test, a value such as `#1` or `?` would be the home page.
        let has_name = !bare.is_empty() && !bare.starts_with(['#', '?']);
        has_name && (is_known(&path) || self.base_url.strip(&path).is_some_and(is_known))
    }

    /// Returns each normalised path that is known.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.exact.keys().map(String::as_str)
    }
}

/// Turns `/a.html`, and Matomo's `/a/index`, into `/a`.
fn without_html(path: &str) -> Option<&str> {
    without_ending(path, &[".html", ".htm", "/index"])
}

const METHODS: [&str; 9] = [
    "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "CONNECT", "TRACE",
];

/// These values stand for a missing one.
const PLACEHOLDERS: [&str; 7] = ["(not set)", "(other)", "n/a", "null", "\\N", "-", "–"];

/// A `/path`, or a URL with or without its scheme.
#[derive(Clone, Copy)]
pub struct PageAddress<'a> {
    pub host: Option<&'a str>,
    path: &'a str,
}

impl<'a> PageAddress<'a> {
    /// Returns `None` for a value that is no path or URL, such as `(not set)`.
    pub fn parse(value: &'a str) -> Option<PageAddress<'a>> {
        let value = value.trim();
        if value.starts_with('/') {
            return Some(PageAddress {
                host: None,
                path: value,
            });
        }
        let after_scheme = without_scheme(value);
        let rest = after_scheme.unwrap_or(value);
        let (host, path) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
        let is_url = after_scheme.is_some() || (path.starts_with('/') && is_host_name(host));
        is_url.then_some(PageAddress {
            host: Some(host),
            path,
        })
    }

    /// Returns the path decoded, with no query, `index.html` or final slash. The home page's is empty.
    pub fn normal_path(&self) -> Cow<'a, str> {
        let end = memchr::memchr2(b'?', b'#', self.path.as_bytes()).unwrap_or(self.path.len());
        let path = &self.path[..end];
        if path
            .bytes()
            .all(|byte| byte.is_ascii() && byte != b'%' && byte != b'\\')
            && !path.contains("//")
        {
            return trimmed(path).into();
        }
        let mut bytes: Vec<u8> =
            percent_encoding::percent_decode_str(&path.replace("\\x", "%")).collect();
        bytes.dedup_by(|a, b| *a == b'/' && *b == b'/');
        let once = text::nfc(&decode::lenient(&bytes)).into_owned();
        // CloudFront encodes what the browser has encoded already.
        trimmed(&url::decoded(&once)).to_owned().into()
    }
}

/// Returns the address in `GET /path HTTP/1.1`.
pub fn request_target(value: &str) -> Option<&str> {
    let (_, rest) = value
        .split_once(' ')
        .filter(|(method, _)| is_method(method))?;
    Some(
        rest.rsplit_once(" HTTP/")
            .map_or(rest, |(target, _)| target),
    )
    .filter(|target| is_address(target))
}

/// Returns the [normal path](PageAddress::normal_path) of a value that is an address.
pub fn normalise(value: &str) -> Option<Cow<'_, str>> {
    PageAddress::parse(value).map(|address| address.normal_path())
}

pub fn is_address(value: &str) -> bool {
    PageAddress::parse(value).is_some()
}

pub fn has_scheme(value: &str) -> bool {
    without_scheme(value).is_some()
}

pub fn is_method(value: &str) -> bool {
    METHODS.contains(&value)
}

pub fn is_placeholder(value: &str) -> bool {
    PLACEHOLDERS
        .iter()
        .any(|placeholder| placeholder.eq_ignore_ascii_case(value))
}

/// Whether a value looks like a path that lacks its first slash: `guides/install` or `about.html`.
pub fn is_bare_path(value: &str) -> bool {
    let has_form = value.contains('/') || value.ends_with(".html") || value.ends_with(".htm");
    has_form
        && value.contains(char::is_alphabetic)
        && !value.contains(char::is_whitespace)
        && !url::has_scheme(value)
        && !is_placeholder(value)
}

pub fn with_first_slash(bare: &str) -> String {
    format!("/{}", bare.strip_prefix("./").unwrap_or(bare))
}

/// Whether a value is like `example.com` or `localhost`, with or without a port. An IP address is no name.
pub fn is_host_name(value: &str) -> bool {
    let name = value.split(':').next().unwrap_or(value);
    let top_level = name.rsplit_once('.').map_or("", |(_, last)| last);
    let has_top_level = top_level.len() >= 2 && top_level.chars().all(char::is_alphabetic);
    (has_top_level || name == "localhost") && !value.contains(' ')
}

/// Returns the path without its final slash or `index.html`.
pub fn trimmed(path: &str) -> &str {
    let path = path.trim_end_matches('/');
    without_ending(path, &["/index.html", "/index.htm"]).unwrap_or(path)
}

/// Removes one of the endings, in any letter case, or returns `None` if the path has none.
pub fn without_ending<'p>(path: &'p str, endings: &[&str]) -> Option<&'p str> {
    endings.iter().find_map(|ending| {
        let (stem, end) = path.split_at_checked(path.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

fn without_scheme(value: &str) -> Option<&str> {
    let (scheme, rest) = value.split_once("://")?;
    (scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https")).then_some(rest)
}
