//! What a plugin sends to `css-build navigate`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::inventory::Inventory;
use super::listing::{Listing, Page};
use super::outlines::Outline;
use crate::config::{CONFIG_FILE, ConfigFile, JsonKeys, Overrides, SeeAll, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::paths::{find_upward, folder_of};
use crate::text::decode;

pub const VERSION: u64 = 1;

const SEE_DOCS: &str = "docs/protocol.md has the request's keys";

/// A request, with the settings that hold for it.
pub struct Request {
    pub settings: Settings,
    pub listing: Listing,
    pub is_partial: bool,
}

/// Read first, since a later version may have any other shape.
#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Body {
    #[serde(rename = "version")]
    _version: u64,
    root: Option<PathBuf>,
    content: Option<PathBuf>,
    base_url: Option<String>,
    language: Option<String>,
    config: Option<JsonKeys>,
    partial: Option<bool>,
    pages: Vec<Page>,
    outlines: Option<Vec<Outline>>,
}

impl Request {
    pub fn parse(
        input: Vec<u8>,
        overrides: &Overrides,
        warnings: &mut Warnings,
    ) -> Result<Request> {
        let text = decode::decoded(input);
        let unreadable = |error| {
            Diagnostic::new(format!("the request cannot be read: {error}")).remedy(SEE_DOCS)
        };
        let Versioned { version } = serde_json::from_str(&text).map_err(unreadable)?;
        if version != VERSION {
            let problem = format!(
                "the request has version {version}, and this css-build reads version {VERSION}"
            );
            return Err(Diagnostic::new(problem)
                .remedy("install the same release of css-build and of its plugin"));
        }
        let mut body: Body = serde_json::from_str(&text).map_err(unreadable)?;
        let settings = body.settings(overrides, warnings)?;
        if settings.stats.iter().any(|path| path == Path::new("-")) {
            return Err(Diagnostic::new(
                "standard input holds the request, so it cannot hold the stats",
            )
            .remedy("name a file"));
        }
        let language = body
            .language
            .or_else(|| Some(settings.language.tag.clone()));
        let listing = Listing {
            language,
            pages: body.pages,
            outlines: body.outlines.unwrap_or_default(),
        };
        Ok(Request {
            settings,
            listing,
            is_partial: body.partial.unwrap_or(false),
        })
    }

    pub fn read(&self, warnings: &mut Warnings) -> Result<Inventory> {
        Ok(Inventory {
            is_partial: self.is_partial,
            ..self.listing.read(&self.settings, warnings)?
        })
    }
}

impl Body {
    fn settings(&mut self, overrides: &Overrides, warnings: &mut Warnings) -> Result<Settings> {
        let own_root = near(self.root.as_deref().unwrap_or(Path::new(".")));
        if !own_root.is_dir() {
            let problem = Diagnostic::new("the request's `root` is no folder").in_file(&own_root);
            return Err(problem.remedy("name the generator's project folder"));
        }
        let content = near(&own_root.join(self.content.take().unwrap_or_default()));
        let keys = self.config.take().unwrap_or_default();
        let nearest = || {
            find_upward(&content, &[CONFIG_FILE]).or_else(|| find_upward(&own_root, &[CONFIG_FILE]))
        };
        let path = overrides.config.clone().or_else(nearest);
        let mut file = match &path {
            Some(path) => ConfigFile::read_under(path, keys, warnings)?,
            None => ConfigFile::from_plugin(keys)?,
        };
        file.language = file.language.or(self.language.clone());
        let sent_base = self.base_url.as_deref().filter(|_| file.base_url.is_none());
        let sent_base = sent_base
            .map(str::parse)
            .transpose()
            .map_err(Diagnostic::new)?;
        let overrides = Overrides {
            base_url: overrides.base_url.clone().or(sent_base),
            ..overrides.clone()
        };
        let root = path.as_deref().map_or(own_root.as_path(), folder_of);
        Ok(Settings {
            content,
            see_all: SeeAll::Off,
            ..Settings::resolve(root, file, &overrides)
        })
    }
}

/// `path` from the current folder if it lies there, so that messages are short.
fn near(path: &Path) -> PathBuf {
    let below = std::env::current_dir()
        .ok()
        .and_then(|here| path.strip_prefix(here).ok().map(Path::to_owned));
    let path: PathBuf = below.as_deref().unwrap_or(path).components().collect();
    if path.as_os_str().is_empty() {
        ".".into()
    } else {
        path
    }
}
