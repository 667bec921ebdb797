//! Days as people and programs write them. The day is the one that was typed, whatever its time zone.

use jiff::civil::Date;

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub fn month_name(date: Date) -> &'static str {
    MONTHS[date.month() as usize - 1]
}

/// Reads `2025-03-03…`, `2025/3/3`, `20250303`, `3.3.2025`, `March 3, 2025`, `Mon, 03 Mar 2025…`
/// and `03/Mar/2025…`. `3/4/2025` could be either of two days, and is refused.
pub fn parse(text: &str) -> Option<Date> {
    let is_dotted = text.split('.').count() > 2;
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut words =
        words.skip_while(|word| word.starts_with(char::is_alphabetic) && month(word).is_none());
    let first = words.next()?;
    if let Some(compact) = first
        .get(..8)
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return day(&compact[..4], number(&compact[4..6])?, &compact[6..])
            .filter(|date| date.year() >= 1900);
    }
    let (second, third) = (words.next()?, words.next()?);
    match (month(first), month(second)) {
        (Some(month), _) => day(third, month, second),
        (_, Some(month)) if first.len() == 4 && first.ends_with(|c: char| c.is_ascii_digit()) => {
            day(first, month, third)
        }
        (_, Some(month)) => day(third, month, first),
        _ if first.len() == 4 => day(first, number(second)?, third),
        _ if is_dotted || number::<i8>(first)? > 12 || first == second => {
            day(third, number(second)?, first)
        }
        _ if number::<i8>(second)? > 12 => day(third, number(first)?, second),
        _ => None,
    }
}

/// Splits `2025-03-03-name` into the day and the name.
pub fn split_prefix(name: &str) -> Option<(Date, &str)> {
    let mut parts = name.splitn(4, ['-', '_', ' ']);
    let (year, month, of_month) = (parts.next()?, parts.next()?, parts.next()?);
    let date =
        day(year, month.parse().ok()?, of_month).filter(|_| of_month.parse::<u8>().is_ok())?;
    Some((
        date,
        parts.next().filter(|rest| !rest.is_empty()).unwrap_or(name),
    ))
}

fn day(year: &str, month: i8, day: &str) -> Option<Date> {
    let digits = year.bytes().take_while(u8::is_ascii_digit).count();
    Date::new(number(year).filter(|_| digits == 4)?, month, number(day)?).ok()
}

/// Returns the digits that `word` starts with, as in `03T10` or `3rd`.
fn number<T: std::str::FromStr>(word: &str) -> Option<T> {
    word[..word.bytes().take_while(u8::is_ascii_digit).count()]
        .parse()
        .ok()
}

/// Returns the number of the month whose name starts with `word`, which must have three letters or more.
fn month(word: &str) -> Option<i8> {
    let starts = MONTHS.map(|name| name.get(..word.len()).unwrap_or(""));
    let index = starts
        .iter()
        .position(|start| start.eq_ignore_ascii_case(word))?;
    (word.len() >= 3).then_some(index as i8 + 1)
}
