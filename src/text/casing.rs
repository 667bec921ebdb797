//! What becomes of the capitals I and İ in lower case, which depends on the language.

use std::borrow::Cow;

use super::{nfc, slug, tag};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Casing {
    /// İ becomes an i and a combining dot, as in the anchors that GitHub makes.
    #[default]
    Unicode,
    /// İ becomes i.
    Plain,
    /// I becomes ı too, except in a word that may be English, such as `API`.
    Turkish,
}

impl Casing {
    pub fn of_language(code: &str) -> Casing {
        match code {
            "tr" | "az" => Casing::Turkish,
            _ => Casing::Plain,
        }
    }

    /// Returns `name` with those letters in lower case that [`fold`](super::fold) would get wrong.
    pub fn prepare(self, name: &str) -> Cow<'_, str> {
        match self {
            _ if name.is_ascii() => name.into(),
            Casing::Unicode => nfc(name).replace('İ', "i\u{307}").into(),
            Casing::Plain => name.into(),
            Casing::Turkish => {
                let name = nfc(name);
                let words = name.split_inclusive(|c: char| !c.is_alphanumeric());
                let lower =
                    |word: &str| match word.chars().any(|c| c.is_alphabetic() && !c.is_ascii()) {
                        true => word.replace('I', "ı"),
                        false => word.to_owned(),
                    };
                words.map(lower).collect()
            }
        }
    }

    /// Makes one [segment](slug::segment) of a URL.
    pub fn segment(self, name: &str) -> String {
        slug::segment(&self.prepare(name))
    }

    /// Returns the key of the tag `name`. In Turkish, `Irmak` is the tag `ırmak` if that one `exists`.
    pub fn tag_key(self, name: &str, exists: impl Fn(&[String]) -> bool) -> Vec<String> {
        let may_be_dotless = self == Casing::Turkish && name.contains('I');
        let dotless = may_be_dotless.then(|| tag::key(&nfc(name).replace('I', "ı")));
        dotless
            .filter(|key| exists(key))
            .unwrap_or_else(|| tag::key(&self.prepare(name)))
    }
}
