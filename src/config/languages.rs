//! The tables `[languages.de]`, which give a site several languages.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::Settings;
use super::file::with_remedy;
use super::look::HeaderLink;
use crate::diagnostic::Diagnostic;
use crate::language::{self, Language, OwnWords};
use crate::paths::{folder_of, is_within};
use crate::text;

/// Each language is found by its code, as the config has it.
pub type Languages = BTreeMap<String, LanguageOptions>;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "a table such as [languages.de]"
)]
pub struct LanguageOptions {
    /// What the switcher calls the language.
    pub name: Option<String>,
    pub title: Option<String>,
    pub description: Option<String>,
    /// The folder of the language's pages, from the site's root.
    pub content: Option<PathBuf>,
    pub words: OwnWords,
    /// These two take the place of those under `[theme]`.
    pub links: Option<Vec<HeaderLink>>,
    pub footer: Option<String>,
}

/// A code becomes the name of a folder, so it must be no more than a code.
pub fn with_sound_codes<'de, D: Deserializer<'de>>(input: D) -> Result<Languages, D::Error> {
    let languages = Languages::deserialize(input)?;
    for code in languages.keys() {
        let is_repeated = languages
            .keys()
            .any(|other| other != code && is_same_code(other, code));
        let problem = match language::is_tag(code) {
            false => format!("`{code}` under [languages] is no language's code"),
            true if is_repeated => format!("the language `{code}` is given twice"),
            true => continue,
        };
        return Err(D::Error::custom(with_remedy(
            &problem,
            "give each language one table, such as [languages.de] or [languages.pt-BR]",
        )));
    }
    Ok(languages)
}

pub fn is_same_code(one: &str, other: &str) -> bool {
    one.replace('_', "-")
        .eq_ignore_ascii_case(&other.replace('_', "-"))
}

impl Settings {
    fn main_language(&self) -> &Language {
        self.translated_from.as_ref().unwrap_or(&self.language)
    }

    /// Returns the code of the main language: that of its own table if it has one, so that `[languages.en]`
    /// stands for `language = "en-US"` too.
    pub fn main_code(&self) -> &str {
        let main = self.main_language();
        let table = |code: &str| self.languages.keys().find(|key| is_same_code(key, code));
        let own = table(&main.tag).or(table(main.code()));
        own.map_or(&main.tag, String::as_str)
    }

    /// Returns the codes of the languages other than the main one.
    pub fn translated_codes(&self) -> impl Iterator<Item = &str> {
        let main = self.main_code();
        self.languages
            .keys()
            .map(String::as_str)
            .filter(move |code| *code != main)
    }

    /// Returns the folder that holds only a language's pages: the one that its table or Hugo's names, or else one
    /// that is named for it, within the content folder or beside that of the main language.
    pub fn language_folder(&self, code: &str) -> Option<PathBuf> {
        if let Some(folder) = self
            .languages
            .get(code)
            .and_then(|options| options.content.as_ref())
        {
            return Some(self.in_root(folder));
        }
        if let Some(config) = self.generators_config()
            && let Some(folder) = config.keys.at(&["languages", code, "contentDir"]).text()
        {
            return Some(config.root.join(folder));
        }
        let is_named_for_main = self
            .content_name()
            .is_some_and(|name| self.is_main_language(name));
        let places = [
            Some(self.content.as_path()),
            is_named_for_main.then(|| folder_of(&self.content)),
        ];
        let folders = places
            .into_iter()
            .flatten()
            .filter_map(|place| place.read_dir().ok());
        let named = |entries: std::fs::ReadDir| {
            let is_named = |entry: &std::fs::DirEntry| {
                is_same_code(&entry.file_name().to_string_lossy(), code)
            };
            entries
                .flatten()
                .filter(is_named)
                .map(|entry| entry.path())
                .filter(|path| path.is_dir())
                .min()
        };
        folders.filter_map(named).next()
    }

    /// Whether `code` names the main language, with or without its region.
    pub fn is_main_language(&self, code: &str) -> bool {
        let is_translated = self
            .translated_codes()
            .any(|other| is_same_code(other, code));
        let main = self.main_language();
        !is_translated
            && [&main.tag, main.code()]
                .iter()
                .any(|own| is_same_code(own, code))
    }

    /// Returns the languages' folders that lie outside the content folder.
    pub fn outer_language_folders(&self) -> impl Iterator<Item = PathBuf> {
        let folders = self
            .translated_codes()
            .filter_map(|code| self.language_folder(code));
        folders.filter(|folder| !is_within(folder, &self.content))
    }

    /// The same settings for the pages of one language, or of the main one. The config's `[words]` are
    /// for the main language alone.
    pub fn in_language(&self, code: Option<&str>) -> Settings {
        let mut settings = self.clone();
        let code = code.unwrap_or(self.main_code());
        let is_main =
            is_same_code(code, self.main_code()) || is_same_code(code, &self.language.tag);
        let table = self
            .languages
            .iter()
            .find(|(key, _)| is_same_code(key, code));
        let options = table
            .map(|(_, options)| options.clone())
            .unwrap_or_default();
        settings.language_table = table.map(|(key, _)| key.clone());
        if !is_main {
            settings.translated_from = Some(self.language.clone());
            settings.language = Arc::new(Language::new(code.to_owned(), options.words));
        } else if !options.words.is_empty() {
            let mut words = self.language.words.own.clone();
            words.extend(options.words);
            settings.language = Arc::new(Language::new(self.language.tag.clone(), words));
        }
        let of_generator = self
            .generators_config()
            .map(|config| config.keys.at(&["languages", code, "title"]));
        let title = of_generator
            .and_then(|title| title.text())
            .filter(|_| !self.languages.is_empty() && self.title.is_none());
        settings.title = options
            .title
            .as_deref()
            .or(title)
            .map(text::one_line)
            .or(settings.title);
        // A description in another language would mislead a search engine.
        let description = settings.description.filter(|_| is_main || table.is_none());
        settings.description = options
            .description
            .as_deref()
            .map(text::one_line)
            .or(description);
        settings.theme.links = options.links.unwrap_or(settings.theme.links);
        settings.theme.footer = options.footer.or(settings.theme.footer);
        settings
    }

    /// Places `problem` where this language's table sets a key, or else where the top of the config does.
    pub fn at_language_key(&self, keys: &[&str], problem: Diagnostic) -> Diagnostic {
        let in_table = self
            .language_table
            .as_deref()
            .map(|code| [&["languages", code], keys].concat());
        let placed = in_table.map(|keys| self.at_key(&keys, problem.clone()));
        placed
            .filter(|placed| placed.line().is_some())
            .unwrap_or_else(|| self.at_key(keys, problem))
    }

    /// Returns what the switcher calls the language of these settings.
    pub fn language_name(&self) -> String {
        let options = self
            .language_table
            .as_ref()
            .and_then(|code| self.languages.get(code));
        let name = options.and_then(|options| options.name.as_deref());
        name.map_or_else(|| self.language.own_name(), text::one_line)
    }
}
