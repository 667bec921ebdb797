//! The codes of languages, and what each language calls itself.

use icu_locale::Locale;

use super::Language;

const OWN_NAMES: &str = "\
ar العربية, az Azərbaycanca, bg Български, bn বাংলা, ca Català, cs Čeština, da Dansk, de Deutsch, \
el Ελληνικά, en English, eo Esperanto, es Español, et Eesti, eu Euskara, fa فارسی, fi Suomi, \
fr Français, gl Galego, he עברית, hi हिन्दी, hr Hrvatski, hu Magyar, id Bahasa Indonesia, \
it Italiano, ja 日本語, ko 한국어, lt Lietuvių, lv Latviešu, ms Bahasa Melayu, nb Norsk bokmål, \
nl Nederlands, nn Nynorsk, no Norsk, pl Polski, pt Português, pt-br Português (Brasil), ro Română, \
ru Русский, sk Slovenčina, sl Slovenščina, sr Српски, sv Svenska, sw Kiswahili, ta தமிழ், th ไทย, \
tr Türkçe, uk Українська, ur اردو, vi Tiếng Việt, zh 中文, zh-cn 简体中文, zh-hans 简体中文, \
zh-hant 繁體中文, zh-tw 繁體中文";

fn own_name(tag: &str) -> Option<&'static str> {
    let mut entries = OWN_NAMES
        .split(", ")
        .filter_map(|entry| entry.split_once(' '));
    let (_, name) = entries.find(|(code, _)| code.eq_ignore_ascii_case(tag))?;
    Some(name)
}

/// Whether `typed` has the form of a language tag, such as `de` or `pt_BR`.
pub fn is_tag(typed: &str) -> bool {
    Locale::try_from_str(&typed.replace('_', "-")).is_ok()
}

/// Whether `typed` is the tag of a language that is widely written.
pub fn is_known_code(typed: &str) -> bool {
    let (code, region) = typed.split_once(['-', '_']).unwrap_or((typed, ""));
    // The shape is asked first, since this runs for each page of a site.
    let is_region = region.chars().all(|c| c.is_ascii_alphabetic())
        && ["", "BR", "Hans"]
            .iter()
            .any(|like| like.len() == region.len());
    is_region && code.len() <= "fil".len() && own_name(code).is_some()
}

impl Language {
    /// Returns "Deutsch" for `de` and "Deutsch (AT)" for `de-AT`, or else the tag itself.
    pub fn own_name(&self) -> String {
        match (
            own_name(&self.tag),
            own_name(&self.code),
            self.tag.split_once('-'),
        ) {
            (Some(name), ..) => name.into(),
            (None, Some(name), Some((_, region))) => format!("{name} ({})", region.to_uppercase()),
            _ => self.tag.clone(),
        }
    }
}
