//! One page's views, in which older ones can count for less.

use jiff::civil::Date;

use super::dates::{BothWays, Order};

#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    pub raw: u64,
    /// With older views counting for less, if there is a half-life.
    pub faded: f64,
}

/// The days after which a view counts half.
#[derive(Clone, Copy)]
pub struct HalfLife(pub Option<f64>);

#[derive(Clone, Copy, Default)]
pub struct Sum {
    raw: u64,
    undated: f64,
    dated: BothWays<Dated>,
}

/// Views, faded to the day of the newest of them.
#[derive(Clone, Copy, Default)]
struct Dated {
    views: f64,
    day: DayNumber,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct DayNumber(i32);

impl DayNumber {
    fn of(date: Date) -> DayNumber {
        DayNumber((date.duration_since(Date::ZERO).as_hours() / 24) as i32)
    }
}

impl Dated {
    fn add(&mut self, other: Dated, half_life: HalfLife) {
        if other.views > 0.0 {
            let day = if self.views > 0.0 {
                self.day.max(other.day)
            } else {
                other.day
            };
            *self = Dated {
                views: self.faded_to(day, half_life) + other.faded_to(day, half_life),
                day,
            };
        }
    }

    fn faded_to(self, day: DayNumber, half_life: HalfLife) -> f64 {
        match half_life.0 {
            Some(days) if day > self.day => {
                self.views * libm::exp2(f64::from(self.day.0 - day.0) / days)
            }
            _ => self.views,
        }
    }
}

impl Sum {
    pub fn of_row(views: u64, days: Option<BothWays<Date>>, half_life: HalfLife) -> Sum {
        let Some(days) = days.filter(|_| half_life.0.is_some()) else {
            return Sum {
                raw: views,
                undated: views as f64,
                ..Sum::default()
            };
        };
        let dated = |day: Date| Dated {
            views: views as f64,
            day: DayNumber::of(day),
        };
        let dated = BothWays {
            day_first: dated(days.day_first),
            month_first: dated(days.month_first),
        };
        Sum {
            raw: views,
            undated: 0.0,
            dated,
        }
    }

    pub fn add(&mut self, other: Sum, half_life: HalfLife) {
        self.raw = self.raw.saturating_add(other.raw);
        self.undated += other.undated;
        self.dated.day_first.add(other.dated.day_first, half_life);
        self.dated
            .month_first
            .add(other.dated.month_first, half_life);
    }

    /// Keeps one reading of the dates; with no order, none, so that all views count in full.
    pub fn settle(&mut self, order: Option<Order>) {
        *self = match order {
            Some(order) => Sum {
                dated: BothWays::same(self.dated.get(order)),
                ..*self
            },
            None => Sum {
                raw: self.raw,
                undated: self.raw as f64,
                ..Sum::default()
            },
        };
    }

    /// Of a sum that is [settled](Sum::settle).
    pub fn count(&self, newest: Option<Date>, half_life: HalfLife) -> Count {
        let newest = newest.map(DayNumber::of).unwrap_or_default();
        Count {
            raw: self.raw,
            faded: self.undated + self.dated.day_first.faded_to(newest, half_life),
        }
    }
}
