//! The theme's words, as templates get them: `words.latest`, and `say(word="more", count=3)`.

use std::collections::BTreeMap;
use std::sync::Arc;

use tera::{Kwargs, Map, State, Tera, TeraResult};

use crate::config::Settings;
use crate::diagnostic::{Diagnostic, Flaw, Warnings, nearest};
use crate::language::{Language, Words};

pub fn register(tera: &mut Tera, language: &Arc<Language>) {
    let words = &language.words;
    let all: Map = words
        .keys()
        .map(|key| (key.to_owned().into(), words.text(key).into()))
        .collect();
    tera.global_context().insert_value("words", all.into());
    let language = Arc::clone(language);
    tera.register_function("say", move |arguments: Kwargs, _: &State| {
        say(&language.words, &arguments)
    });
}

/// Each argument fills the placeholder of its name.
fn say(words: &Words, arguments: &Kwargs) -> TeraResult<String> {
    let key: &str = arguments.must_get("word")?;
    if words.get(key).is_none() {
        return Err(tera::Error::message(format!(
            "there is no word `{key}`; add it under [words] in the config"
        )));
    }
    let texts: BTreeMap<String, String> = arguments
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    let values: Vec<(&str, &str)> = texts
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_str()))
        .collect();
    Ok(words.phrase(key, arguments.get("count")?, &values))
}

/// A word that neither the theme nor any of the site's `templates` has a use for is most likely misspelled.
pub fn warn_of_unused<'t>(
    settings: &Settings,
    templates: impl Iterator<Item = &'t String> + Clone,
    warnings: &mut Warnings,
) {
    let words = &settings.language.words;
    let is_used = |key: &str| {
        let forms = [
            format!("words.{key}"),
            format!("\"{key}\""),
            format!("'{key}'"),
            "words[".to_owned(),
        ];
        templates
            .clone()
            .any(|source| forms.iter().any(|form| source.contains(form)))
    };
    for key in words.added_keys().filter(|key| !is_used(key)) {
        let remedy = match nearest(key, words.shipped_keys()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("remove it, or show it in a template with {{{{ words.{key} }}}}"),
        };
        let problem = Diagnostic::new(format!("[words] has `{key}`, which no template uses"));
        warnings.add(
            Flaw::Value,
            settings.at_key(&["words", key], problem).remedy(remedy),
        );
    }
}

pub fn warn_of_wrong_placeholders(settings: &Settings, warnings: &mut Warnings) {
    let words = &settings.language.words;
    for key in words.own.keys() {
        let Some(known) = words.misfit(key) else {
            continue;
        };
        let known: Vec<String> = known.iter().map(|name| format!("{{{name}}}")).collect();
        let remedy = if known.is_empty() {
            "it takes none".into()
        } else {
            format!("it takes {}", known.join(", "))
        };
        let problem = Diagnostic::new(format!(
            "`{key}` under [words] does not have the right placeholders"
        ));
        warnings.add(
            Flaw::Value,
            settings.at_key(&["words", key], problem).remedy(remedy),
        );
    }
}
