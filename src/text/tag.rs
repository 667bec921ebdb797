//! A tag as it is typed: its levels, and what makes two spellings one tag.

use super::fold;

/// Returns the levels of `a/b`. A slash that starts a word, as in `</script>` or `/etc`, is a character.
pub fn levels(tag: &str) -> Vec<&str> {
    let tag = tag
        .strip_prefix('#')
        .filter(|rest| rest.starts_with(char::is_alphabetic))
        .unwrap_or(tag);
    let levels: Vec<&str> = tag
        .trim_end_matches('/')
        .split('/')
        .map(str::trim)
        .collect();
    let is_name =
        |level: &&str| level.contains(char::is_alphanumeric) && !level.ends_with(['<', ':']);
    if levels.iter().all(is_name) {
        levels
    } else {
        vec![tag]
    }
}

/// Returns the folded levels, so that `Test` and `test` are one tag.
pub fn key(tag: &str) -> Vec<String> {
    levels(tag)
        .into_iter()
        .map(|level| fold(level).replace(' ', "-"))
        .collect()
}
