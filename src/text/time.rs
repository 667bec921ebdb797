//! The time of day and the zone that may follow a date.

use std::fmt;

use jiff::civil::{Date, Time};

use super::date;

/// The zones that dates in mail and feeds may name, with their hours east of UTC.
const NAMED_ZONES: [(&str, i32); 8] = [
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];

/// A date as it was typed. With no time it is midnight, and with no zone it is in UTC.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub day: Date,
    time: Time,
    minutes_east: i32,
}

/// Orders moments by the day that a page shows, and within a day by when they happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MomentKey {
    day: Date,
    since_midnight_in_utc: jiff::SignedDuration,
}

impl Moment {
    pub fn start_of(day: Date) -> Moment {
        Moment {
            day,
            time: Time::midnight(),
            minutes_east: 0,
        }
    }

    /// Reads the day with [`date::parse`], and then the time. A time that cannot be read is left out.
    pub fn parse(text: &str) -> Option<Moment> {
        let day = date::parse(text)?;
        Some(match split_time(text) {
            Some((time, rest)) => Moment {
                day,
                time,
                minutes_east: zone(rest).unwrap_or(0),
            },
            None => Moment::start_of(day),
        })
    }

    /// Returns the seconds since 1970 began in UTC.
    pub fn seconds(self) -> i64 {
        let since_1970 = self
            .day
            .to_datetime(self.time)
            .duration_since(jiff::civil::date(1970, 1, 1).into());
        since_1970.as_secs() - 60 * i64::from(self.minutes_east)
    }

    pub fn is_after(self, time: jiff::Timestamp) -> bool {
        self.seconds() > time.as_second()
    }

    pub fn key(self) -> MomentKey {
        let ahead_of_utc = jiff::SignedDuration::from_mins(self.minutes_east.into());
        MomentKey {
            day: self.day,
            since_midnight_in_utc: self.time.duration_since(Time::midnight()) - ahead_of_utc,
        }
    }
}

/// A moment is written as RFC 3339 has it.
impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}T{}", self.day, self.time)?;
        let sign = if self.minutes_east < 0 { '-' } else { '+' };
        let minutes = self.minutes_east.abs();
        if minutes == 0 {
            out.write_str("Z")
        } else {
            write!(out, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)
        }
    }
}

/// Returns the first `8:05`, `20:05:30.5` or `8:05 pm` in `text`, and what follows it.
fn split_time(text: &str) -> Option<(Time, &str)> {
    let mut parts = text
        .match_indices(':')
        .map(|(colon, _)| text.split_at(colon));
    parts.find_map(|(before, from_colon)| {
        let hour_digits = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        let length = from_colon
            .find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.')
            .unwrap_or(from_colon.len());
        let (minutes_on, rest) = from_colon.split_at(length);
        let hour: u8 = hour_digits.parse().ok()?;
        let (hour, rest) = on_24_hour_clock(hour, rest.trim_start());
        Some((format!("{hour:02}{minutes_on}").parse().ok()?, rest))
    })
}

fn on_24_hour_clock(hour: u8, rest: &str) -> (u8, &str) {
    match rest.split_at_checked(2) {
        Some((half, rest)) if half.eq_ignore_ascii_case("am") => (hour % 12, rest),
        Some((half, rest)) if half.eq_ignore_ascii_case("pm") => (hour % 12 + 12, rest),
        _ => (hour, rest),
    }
}

/// Returns the minutes east of UTC of `+02:00`, `-0700`, `GMT+2` or `PST`.
fn zone(text: &str) -> Option<i32> {
    let Some(start) = text.find(['+', '-']) else {
        return NAMED_ZONES
            .iter()
            .find(|(name, _)| text.trim().starts_with(name))
            .map(|(_, hours)| hours * 60);
    };
    let offset = text[start + 1..]
        .split(|c: char| !c.is_ascii_digit() && c != ':')
        .next()?;
    let (hours, minutes) = match offset.split_once(':') {
        Some(parts) => parts,
        None if offset.len() > 2 => offset.split_at(offset.len() - 2),
        None => (offset, "0"),
    };
    let hours = hours.parse::<i32>().ok().filter(|hours| *hours < 24)?;
    let minutes = minutes
        .parse::<i32>()
        .ok()
        .filter(|minutes| *minutes < 60)?;
    let sign = if text[start..].starts_with('-') {
        -1
    } else {
        1
    };
    Some(sign * (hours * 60 + minutes))
}

#[cfg(test)]
mod tests {
    use super::Moment;

    #[test]
    fn times_and_zones_are_read_as_people_type_them() {
        let cases = [
            ("2025-03-01", "00:00:00Z"),
            ("2025-03-01T20:05:30Z", "20:05:30Z"),
            ("2025-03-01T20:05:30.25+05:30", "20:05:30.25+05:30"),
            ("2025-03-01 8:05", "08:05:00Z"),
            ("2025-03-01 20:05:30 -0700", "20:05:30-07:00"),
            ("2025-03-01 20:05:30 +8", "20:05:30+08:00"),
            ("Sat, 01 Mar 2025 20:05:30 GMT", "20:05:30Z"),
            ("Sat, 01 Mar 2025 20:05:30 EST", "20:05:30-05:00"),
            ("Sat Mar 01 2025 20:05:30 GMT+0100 (CET)", "20:05:30+01:00"),
            ("March 1, 2025 8:05 PM", "20:05:00Z"),
            ("March 1, 2025 12:05am", "00:05:00Z"),
            ("01/Mar/2025:20:05:30 +0200", "20:05:30+02:00"),
            ("2025-03-01 20:05 +99:00", "20:05:00Z"),
            ("2025-03-01 77:77", "00:00:00Z"),
        ];
        for (typed, time) in cases {
            assert_eq!(
                Moment::parse(typed).unwrap().to_string(),
                format!("2025-03-01T{time}"),
                "{typed}"
            );
        }
    }
}
