//! Whether front matter that cannot be read might keep its page back.

/// Each key that can, with the values by which it does not.
const KEYS: [(&str, &[&str]); 11] = [
    ("draft", &["false"]),
    ("published", &["true"]),
    ("publish", &["true"]),
    ("headless", &["false"]),
    ("unlisted", &["false"]),
    ("render", &["true", "always"]),
    ("publishdate", &[]),
    ("pubdate", &[]),
    ("expirydate", &[]),
    ("unpublishdate", &[]),
    ("permalink: false", &[]),
];

/// `lines` are in lower case.
pub fn may_withhold(lines: &str) -> bool {
    let withholds = |line: &str, &(key, harmless): &(&str, &[&str])| {
        value_after(key, line).is_some_and(|value| !harmless.contains(&value))
    };
    lines
        .lines()
        .any(|line| KEYS.iter().any(|key| withholds(line, key)))
}

fn value_after<'l>(key: &str, line: &'l str) -> Option<&'l str> {
    let rest = line.split_once(key)?.1;
    let has_separator = rest
        .trim_start_matches(['"', '\'', ' ', '\t'])
        .starts_with([':', '=', '：']);
    let value = rest.trim_matches(|c: char| !c.is_alphanumeric());
    // With no separator, a word that starts a line may as well start a sentence.
    let is_bare_key = line.trim_start().starts_with(key)
        && (key == "draft" || ["", "true", "false"].contains(&value));
    (has_separator || is_bare_key).then_some(value)
}
