//! What is known of some rows besides their pages. It is small enough to keep for each of thousands of files.

use jiff::civil::Date;

use super::dates::{BothWays, Order, Period};
use super::hosts::HostVolumes;
use super::ledger::Volume;
use crate::url::Host;

#[derive(Clone, Default)]
pub struct Census {
    pub volume: Volume,
    pub hosts: HostVolumes,
    pub undated_rows: u64,
    periods: BothWays<Option<Period>>,
}

impl Census {
    pub fn add_row(&mut self, views: u64, host: Option<Host>, days: Option<BothWays<Date>>) {
        let volume = Volume { rows: 1, views };
        self.volume.add(volume);
        if let Some(host) = host {
            self.hosts.add(host, volume);
        }
        match days {
            Some(days) => self.extend_periods(BothWays {
                day_first: Some(Period::of_day(days.day_first)),
                month_first: Some(Period::of_day(days.month_first)),
            }),
            None => self.undated_rows += 1,
        }
    }

    fn extend_periods(&mut self, periods: BothWays<Option<Period>>) {
        self.periods.day_first = Period::span(self.periods.day_first, periods.day_first);
        self.periods.month_first = Period::span(self.periods.month_first, periods.month_first);
    }

    pub fn absorb(&mut self, other: &Census) {
        self.volume.add(other.volume);
        self.hosts.absorb(&other.hosts);
        self.undated_rows += other.undated_rows;
        self.extend_periods(other.periods);
    }

    /// Keeps one reading of the dates; with no order, none.
    pub fn settle_dates(&mut self, order: Option<Order>) {
        self.periods = BothWays::same(order.and_then(|order| self.periods.get(order)));
        if order.is_none() {
            self.undated_rows = self.volume.rows;
        }
    }

    /// Once the dates are [settled](Census::settle_dates).
    pub fn period(&self) -> Option<Period> {
        self.periods.day_first
    }
}
