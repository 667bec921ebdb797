//! Each generator's rules: where its files are, which sources it publishes, and at what URLs.

mod docusaurus;
mod eleventy;
mod hugo;
mod jekyll;
mod mkdocs;
mod zola;

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::Export;
use super::menu::Item;
use crate::config::{Generator, Settings};
use crate::content::foreign::{self, ForeignConfig};
use crate::content::front_matter::Value;
use crate::content::{Content, Document, SourcePath};
use crate::diagnostic::{Diagnostic, Flaw, Warnings};
use crate::site::Site;
use crate::stats::HostUrls;

trait Rules {
    fn name(&self) -> &'static str;

    /// The folder that its source paths start from, if that is not the content folder itself.
    fn source_root(&self, host: &Host) -> Option<PathBuf>;

    /// Why it makes no page of `document`, if it does not.
    fn refusal(&self, host: &Host, document: &Document, siblings: &Sources) -> Option<&'static str>;

    /// The page's path below the base path.
    fn url(&self, host: &Host, document: &Document) -> String;

    fn base_url(&self, host: &Host) -> Option<String>;

    fn export(&self, host: &Host, menu: &Item<'_>, warnings: &mut Warnings) -> Export;
}

/// Another generator's site.
pub struct Host {
    rules: &'static dyn Rules,
    root: PathBuf,
    content: PathBuf,
    config_path: Option<PathBuf>,
    config_text: String,
    /// `Null` if the config is code, or cannot be read; the generator's defaults then hold.
    config: Value,
    /// What stands before our source paths in the host's.
    prefix: String,
}

/// The sorted paths of the published pages.
struct Sources(Vec<SourcePath>);

impl Sources {
    fn has(&self, folder: &str, name: &str) -> bool {
        let path = format!("{folder}/{name}");
        self.0.binary_search_by(|source| source.as_str().cmp(path.trim_start_matches('/'))).is_ok()
    }
}

impl Host {
    pub fn find(generator: Generator, settings: &Settings) -> Host {
        let rules: &'static dyn Rules = match generator {
            Generator::Hugo => &hugo::Hugo,
            Generator::Zola => &zola::Zola,
            Generator::Jekyll => &jekyll::Jekyll,
            Generator::Eleventy => &eleventy::Eleventy,
            Generator::Mkdocs => &mkdocs::Mkdocs,
            Generator::Docusaurus => &docusaurus::Docusaurus,
        };
        let found = foreign::find(generator, settings).map(ForeignConfig::read);
        let root = found.as_ref().map_or(settings.root.clone(), |config| foreign::root_of(generator, &config.path));
        let mut host = Host {
            rules,
            root,
            content: settings.content.clone(),
            config_path: None,
            config_text: String::new(),
            config: Value::Null,
            prefix: String::new(),
        };
        if let Some(ForeignConfig { path, text, value, .. }) = found {
            (host.config_path, host.config_text, host.config) = (Some(path), text, value);
        }
        host.prefix = rules.source_root(&host).and_then(|folder| host.content_below(&folder)).unwrap_or_default();
        host
    }

    /// Takes out the pages that the host does not publish, since a link to one would break.
    pub fn drop_unpublished(&self, content: &mut Content, warnings: &mut Warnings) {
        let sources = Sources(content.documents.iter().map(|document| document.file.source.clone()).collect());
        content.documents.retain(|document| {
            let refusal = self.rules.refusal(self, document, &sources);
            if let Some(reason) = refusal {
                content.refused.push(document.file.source.clone());
                let problem = Diagnostic::new(format!("{} makes no page of this file: {reason}", self.rules.name()));
                warnings.add(
                    Flaw::NotExported,
                    problem.in_file(&document.file.path).remedy("list it in .cssignore if that is meant"),
                );
            }
            refusal.is_none()
        });
    }

    pub fn urls(&self, site: &Site) -> HostUrls {
        let path = |document| format!("/{}", crate::url::join("", &self.rules.url(self, document)).unwrap_or_default());
        HostUrls {
            base_url: self.rules.base_url(self).and_then(|typed| typed.parse().ok()),
            paths: site.nodes.iter().filter_map(|(id, node)| Some((path(node.document.as_ref()?), id))).collect(),
        }
    }

    pub(super) fn export(&self, menu: &Item<'_>, warnings: &mut Warnings) -> Export {
        self.rules.export(self, menu, warnings)
    }

    /// The content folder's path below `folder`, with a final slash unless it is empty.
    fn content_below(&self, folder: &Path) -> Option<String> {
        foreign::prefix(&self.content, folder)
    }

    /// The document's folder as the host knows it, with no slash at either end.
    fn folder(&self, document: &Document) -> String {
        format!("{}{}", self.prefix, document.file.source.folder()).trim_matches('/').to_owned()
    }

    fn setting(&self, key: &str) -> Option<&str> {
        self.config.get(key).text()
    }

    /// The string after `key:` in a config that is JavaScript.
    fn script_setting(&self, key: &str) -> Option<&str> {
        self.config_text.match_indices(key).find_map(|(start, _)| {
            let value = self.config_text[start + key.len()..]
                .trim_start_matches(['"', '\''])
                .trim_start()
                .strip_prefix([':', '('])?
                .trim_start();
            value.strip_prefix(['"', '\'', '`'])?.split(['"', '\'', '`']).next()
        })
    }
}

/// `pattern` with each `:name` replaced by a part of `date`, or by what `value` gives.
fn expand(pattern: &str, date: Option<Date>, value: impl Fn(&str) -> Option<String>) -> String {
    let mut parts = pattern.split(':');
    let mut url = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let (name, rest) =
            part.split_at(part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(part.len()));
        let of_date = date.and_then(|date| match name {
            "year" | "2006" => Some(format!("{:04}", date.year())),
            "short_year" | "06" => Some(format!("{:02}", date.year() % 100)),
            "month" | "01" => Some(format!("{:02}", date.month())),
            "i_month" | "1" => Some(date.month().to_string()),
            "monthname" | "long_month" => Some(crate::text::date::month_name(date).into()),
            "day" | "02" => Some(format!("{:02}", date.day())),
            "i_day" | "2" => Some(date.day().to_string()),
            "y_day" => Some(format!("{:03}", date.day_of_year())),
            _ => None,
        });
        url.extend([of_date.or_else(|| value(name)).unwrap_or_default().as_str(), rest]);
    }
    url
}

fn key<'d>(document: &'d Document, name: &str) -> &'d Value {
    document.front.all.get(name)
}
