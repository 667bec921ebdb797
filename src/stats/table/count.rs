//! Counts as spreadsheets write them.

const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A whole number, with any thousands separators or as `1.2E+03`. An empty cell is 0; `None` is anything else,
/// such as `1.2`, which may be a damaged `1.200`.
pub fn parse(cell: &str) -> Option<u64> {
    let cell = cell.trim();
    if matches!(cell, "" | "-" | "–") {
        return Some(0);
    }
    if let Ok(count) = cell.parse() {
        return Some(count);
    }
    if cell.contains(['e', 'E']) {
        let number = cell.replace(',', ".").parse::<f64>().ok()?;
        return ((0.0..1e18).contains(&number) && number.fract() == 0.0).then_some(number as u64);
    }
    // `12.0` and `1,200.00` have a fraction of zeros; three zeros are a thousands group.
    let whole = match cell
        .rfind(['.', ','])
        .map(|mark| (&cell[..mark], &cell[mark + 1..]))
    {
        Some((whole, zeros))
            if zeros.len() != 3 && !zeros.is_empty() && zeros.bytes().all(|byte| byte == b'0') =>
        {
            whole
        }
        _ => cell,
    };
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return whole.parse().ok();
    };
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else {
        return None;
    };
    // In India, the groups before the last have two digits.
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && middle.iter().all(|group| matches!(group.len(), 2 | 3));
    groups
        .concat()
        .parse()
        .ok()
        .filter(|_| is_grouped && (SPACERS.contains(&separator) || matches!(separator, '.' | ',')))
}

/// Whether a cell holds some figure, and so is no column name.
pub fn is_figure(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
}

/// Whether a cell holds a figure or a time such as `2025-03-01T10:00:00Z`.
pub fn is_figure_or_time(cell: &str) -> bool {
    is_figure(cell) || (cell.contains(':') && is_figure(&cell.replace(['T', 'Z'], "")))
}

/// A number that came typed, as text in which a fraction cannot pass for a thousands group.
pub fn spell(number: f64) -> String {
    if number.fract() == 0.0 {
        format!("{number:.0}")
    } else {
        format!("{number:.4}")
    }
}
