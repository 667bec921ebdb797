//! The new texts of `topics.toml` and of the config. All that the owner has written in them stays as it is.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::change::{Change, ChangeKind};
use super::toml_lists::{append, append_line};
use crate::config::topics::{PageMarks, Topics};
use crate::config::{ConfigFile, Settings, TagRules, parse_toml};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::output::single::Pending;
use crate::site::{Id, Site, topics::paths_of};
use crate::text::{self, slug, tag};

const HEADER: &str = "\
# Each topic is a tag of its pages. Edit this file as you like, and commit it.
# A new page joins a topic if its title has one of the topic's words. To keep one out, add except = [\"its-file.md\"].

";

const RECORD_HEADER: &str = "
# `css-build suggest` notes here what it has written, so that what you remove stays away.
";

const NO_WORDS: &str = " # The title may have other senses, so no page joins by it.";

/// The two files as they would be after some changes.
pub struct Edits<'s> {
    settings: &'s Settings,
    topics: DocumentMut,
    /// The config is read only once it is to get a rule.
    config: Option<DocumentMut>,
}

/// What a build would read from the edited files.
pub struct Edited {
    pub topics: Arc<Topics>,
    pub tags: TagRules,
}

impl<'s> Edits<'s> {
    pub fn new(settings: &'s Settings) -> Result<Edits<'s>> {
        let mut topics = editable(&settings.topics.text, &settings.topics_file())?;
        // The file may have its tables inline, and more can be added only to those with a header.
        topics.retain(|_, item| item.as_array().is_none_or(|list| !list.is_empty()));
        for (mut key, item) in topics.iter_mut().filter(|(_, item)| item.is_value()) {
            *item = match std::mem::take(item).into_array_of_tables() {
                Ok(tables) => Item::ArrayOfTables(tables),
                Err(other) => other.into_table().map_or_else(|it| it, Item::Table),
            };
            key.fmt();
        }
        Ok(Edits {
            topics,
            config: None,
            settings,
        })
    }

    /// The largest come first, for the owner who reads the file. A trial must have that order too,
    /// since the order of a page's tags can break a tie in the solver.
    pub fn make_all<'c>(
        &mut self,
        changes: impl IntoIterator<Item = &'c Change>,
        site: &Site,
    ) -> Result<()> {
        let mut changes = Vec::from_iter(changes);
        changes.sort_by_key(|change| (Reverse(change.pages.len()), &change.name));
        changes.into_iter().try_for_each(|it| self.make(it, site))
    }

    fn make(&mut self, change: &Change, site: &Site) -> Result<()> {
        let done = match &change.kind {
            ChangeKind::NewTopic | ChangeKind::MissingTag => self.add_pages(change, site),
            ChangeKind::Merge { into } => self.tag_rules()?.and_then(|rules| {
                let renames = rules.entry("rename").or_insert(InlineTable::new().into());
                insert_rename(renames, &change.name, into)
            }),
            ChangeKind::Ignore => {
                let ignored = self
                    .tag_rules()?
                    .and_then(|rules| array_in(rules, "ignore"));
                ignored.map(|ignored| append(ignored, &change.name))
            }
        };
        let is_rule = matches!(change.kind, ChangeKind::Merge { .. } | ChangeKind::Ignore);
        let recorded = done.and_then(|()| {
            if is_rule {
                append(array_in(self.record()?, "rules")?, &change.name);
            }
            Some(())
        });
        recorded.ok_or_else(|| {
            Diagnostic::new(format!("`{}` cannot be added", change.name))
                .in_file(self.settings.topics_file())
                .remedy("start each topic with a line [[topic]], and the record with [suggested]")
        })
    }

    /// Notes that everything has been weighed for the content with this `digest`.
    pub fn close(&mut self, digest: &str) {
        if let Some(record) = self.record() {
            record.insert("digest", digest.into());
        }
    }

    pub fn parse(&self) -> Result<Edited> {
        let settings = self.settings;
        let tags = match &self.config {
            Some(config) => parse_toml::<ConfigFile>(&config.to_string(), &settings.config)?.tags,
            None => settings.tags.clone(),
        };
        let topics = Arc::new(Topics::parse(self.topics_text(), &settings.topics_file())?);
        Ok(Edited { topics, tags })
    }

    /// Puts the files in place once both have been written in full, and returns their paths.
    pub fn write(&self) -> Result<Vec<PathBuf>> {
        let settings = self.settings;
        if settings.topics.is_foreign {
            let problem = Diagnostic::new("this file exists, and is not one of topics");
            return Err(problem.in_file(settings.topics_file()).remedy("rename it"));
        }
        let mut files = vec![(settings.topics_file(), self.topics_text())];
        files.extend(
            self.config
                .iter()
                .map(|it| (settings.config.clone(), it.to_string())),
        );
        let mut pending = Vec::new();
        for (path, text) in &files {
            let old = std::fs::read(path).unwrap_or_default();
            if std::str::from_utf8(&old).is_err() {
                let problem = Diagnostic::new("the file is not UTF-8, so it cannot be added to");
                return Err(problem.in_file(path).remedy("save it as UTF-8"));
            }
            let has_crlf = old.contains(&b'\r');
            let text = if has_crlf {
                &text.replace('\n', "\r\n")
            } else {
                text
            };
            let prepared = Pending::through_links(path, text);
            pending.push(prepared.map_err(|error| Diagnostic::io("write", path, &error))?);
        }
        pending.into_iter().try_for_each(Pending::commit)?;
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }

    fn topics_text(&self) -> String {
        let text = self.topics.to_string();
        match self.settings.topics.text.is_empty() {
            true => format!("{HEADER}{}", text.trim_start()),
            false => text,
        }
    }

    fn tag_rules(&mut self) -> Result<Option<&mut dyn TableLike>> {
        let path = &self.settings.config;
        let config = match self.config.take() {
            Some(config) => config,
            None => config_with_tags(path)?,
        };
        let rules = self.config.insert(config).get_mut("tags");
        Ok(rules.and_then(Item::as_table_like_mut))
    }

    /// Returns the table `[suggested]`, which stays at the end of the file.
    fn record(&mut self) -> Option<&mut Table> {
        let new = || {
            let mut table = Table::new();
            table.decor_mut().set_prefix(RECORD_HEADER);
            table.set_position(Some(isize::MAX));
            Item::Table(table)
        };
        self.topics
            .entry("suggested")
            .or_insert_with(new)
            .as_table_mut()
    }

    fn add_pages(&mut self, change: &Change, site: &Site) -> Option<()> {
        let settings = self.settings;
        let existing = (settings.topics).find_by_tag(&tag::key(&change.name), &settings.tags);
        let key = existing.map_or(tag::key(&change.name), |it| it.title.key.clone());
        let mut pages = change.pages.clone();
        pages.sort_by_key(|&page| site[page].source());
        let path_of = |page: Id| {
            paths_of(site[page].document.as_ref()?, settings)
                .into_iter()
                .next()
        };

        let topics = self
            .topics
            .entry("topic")
            .or_insert(ArrayOfTables::new().into());
        let topics = topics.as_array_of_tables_mut()?;
        let is_it = |topic: &Table| {
            topic
                .get("title")
                .and_then(Item::as_str)
                .is_some_and(|it| tag::key(&text::one_line(it)) == key)
        };
        if !topics.iter().any(is_it) {
            let mut topic = Table::new();
            topic.insert("title", change.name.as_str().into());
            let mut words = Value::from(Array::from_iter(&change.words));
            if change.words.is_empty() {
                words.decor_mut().set_suffix(NO_WORDS);
            }
            topic.insert("words", words.into());
            topics.push(topic);
        }
        let listed = array_in(topics.iter_mut().find(|topic| is_it(topic))?, "pages")?;
        let mut marks = PageMarks::default();
        for page in pages {
            let path = path_of(page)?;
            let title = text::one_line(&site[page].title);
            let comment = Some(title).filter(|title| !is_told_by(path.as_str(), title));
            append_line(listed, path.as_str(), comment.as_deref());
            marks.0.insert(path.mark());
        }

        // The record of a topic that the owner has renamed goes by its old title.
        let earlier = existing.and_then(|it| settings.topics.record_of(it));
        let title = earlier.map_or(
            existing.map_or(&change.name, |it| &it.title.typed),
            |record| &record.title.typed,
        );
        let records = self.record()?.entry("pages").or_insert(Table::new().into());
        let records = records.as_table_like_mut()?;
        let recorded = records.get(title).and_then(Item::as_str).unwrap_or("");
        marks
            .0
            .extend(PageMarks::try_from(recorded.to_owned()).ok()?.0);
        records.insert(title, marks.to_string().into());
        Some(())
    }
}

/// A new `[tags]` goes at the very end, or keys that are commented out there would come to lie within it.
fn config_with_tags(path: &Path) -> Result<DocumentMut> {
    let text = match path.exists() {
        true => ConfigFile::text(path, &mut Warnings::default())?,
        false => String::new(),
    };
    let config = editable(&text, path)?;
    if config.contains_key("tags") {
        return Ok(config);
    }
    editable(
        format!("{}\n\n[tags]\n", text.trim_end()).trim_start(),
        path,
    )
}

fn insert_rename(renames: &mut Item, old: &str, new: &str) -> Option<()> {
    let is_on_one_line = !renames.to_string().trim().contains('\n');
    renames.as_table_like_mut()?.insert(old, new.into());
    if let Some(inline) = renames.as_inline_table_mut().filter(|_| is_on_one_line) {
        inline.fmt();
    }
    Some(())
}

fn editable(text: &str, path: &Path) -> Result<DocumentMut> {
    let problem = |error: toml_edit::TomlError| Diagnostic::new(error.message()).in_file(path);
    text.parse().map_err(problem)
}

fn array_in<'t>(table: &'t mut dyn TableLike, key: &str) -> Option<&'t mut Array> {
    table
        .entry(key)
        .or_insert(Array::new().into())
        .as_array_mut()
}

/// Whether a file's name has most of the words of its page's title.
fn is_told_by(path: &str, title: &str) -> bool {
    let path = text::fold(path);
    let words = slug::between_spaces(title);
    let words = Vec::from_iter(words.split_whitespace());
    2 * words.iter().filter(|word| path.contains(*word)).count() > words.len()
}
