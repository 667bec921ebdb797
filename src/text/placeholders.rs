//! Patterns with names to fill in: `{title}` in a text, and `:year` in a URL.

use jiff::civil::Date;

use super::date::month_name;

/// Returns `pattern` with each `{name}` replaced by its value. Braces in a value stay as they are.
pub fn fill(pattern: &str, values: &[(&str, &str)]) -> String {
    let mut parts = pattern.split('{');
    let mut filled = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let known = part.split_once('}').and_then(|(name, rest)| {
            let (_, value) = values.iter().find(|(known, _)| *known == name)?;
            Some([*value, rest])
        });
        filled.extend(known.unwrap_or(["{", part]));
    }
    filled
}

/// Returns `pattern` with each `:name` replaced by its value. Dialects differ in where a name ends, so
/// `name_length` measures the one that a text starts with.
pub fn expand<E>(
    pattern: &str,
    name_length: fn(&str) -> usize,
    value: impl Fn(&str) -> Result<String, E>,
) -> Result<String, E> {
    let mut url = String::new();
    let mut rest = pattern;
    while let Some((before, from_name)) = rest.split_once(':') {
        let (name, after) = from_name.split_at(name_length(from_name));
        url.push_str(before);
        url.push_str(&value(name)?);
        rest = after;
    }
    Ok(url + rest)
}

/// Returns what Hugo and Jekyll mean by `:name`, if it is a part of a date.
pub fn part_of(date: Date, name: &str) -> Option<String> {
    Some(match name {
        "year" | "2006" => format!("{:04}", date.year()),
        "short_year" | "06" => format!("{:02}", date.year() % 100),
        "month" | "01" => format!("{:02}", date.month()),
        "i_month" | "1" => date.month().to_string(),
        "monthname" | "long_month" => month_name(date).into(),
        "day" | "02" => format!("{:02}", date.day()),
        "i_day" | "2" => date.day().to_string(),
        "y_day" => format!("{:03}", date.day_of_year()),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::fill;

    #[test]
    fn a_value_is_never_taken_for_a_placeholder() {
        assert_eq!(
            fill("{a} {b} {c} {", &[("a", "{b}"), ("b", "2")]),
            "{b} 2 {c} {"
        );
    }
}
