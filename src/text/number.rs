//! Numbers for people to read.

/// Writes `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut out = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// Writes a number with its noun, as in `1 page` and `2,000 pages`.
pub fn counted(number: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number as u64),
        if number == 1 { "" } else { "s" }
    )
}

/// Returns a share of 1 as a percentage, with a decimal where it matters.
pub fn percent(share: f64) -> String {
    // The share is rounded first, so that a sum which should be 1 is 100%.
    match (share * 1e12).round() / 1e10 {
        percent if percent > 0.0 && percent < 0.05 => "<0.1%".into(),
        percent if percent > 99.95 && percent < 100.0 => "99.9%".into(),
        percent if (percent != 0.0 && percent.abs() < 9.95) || (99.0..100.0).contains(&percent) => {
            format!("{percent:.1}%")
        }
        percent => format!("{:.0}%", percent + 0.0),
    }
}

/// Joins the first items with commas, and counts the rest, as in "a, b, and 3 more".
pub fn abridged(mut items: Vec<String>, shown: usize) -> String {
    if items.len() > shown {
        let more = items.split_off(shown).len();
        items.push(format!("and {more} more"));
    }
    items.join(", ")
}
