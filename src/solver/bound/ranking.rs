//! Picking the best few of many offers, which is where the bound spends most of its time.

use std::cmp::Reverse;

/// Up to this many items, sorting them all is as fast as selecting some first.
const SHORT_LIST: usize = 20;

/// A negative number, held as an integer because those sort faster. The further such a number is
/// below 0, the higher its bits are, so they are compared in reverse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Negative(Reverse<u64>);

impl Negative {
    /// Any other `value` comes back whole, but sorts wrongly.
    pub fn new(value: f64) -> Negative {
        Negative(Reverse(value.to_bits()))
    }

    pub fn get(self) -> f64 {
        let Negative(Reverse(bits)) = self;
        f64::from_bits(bits)
    }
}

/// The `count` smallest items, in order; or all of them, if there are fewer.
pub(super) fn smallest<T: Ord>(items: &mut [T], count: usize) -> &[T] {
    let count = count.min(items.len());
    // Selecting takes a pass of its own, so it has to spare the sort a good part: a third.
    let is_worth_selecting = items.len() > SHORT_LIST && items.len() > count + count / 2;
    if is_worth_selecting {
        items.select_nth_unstable(count);
        items[..count].sort_unstable();
    } else {
        items.sort_unstable();
    }
    &items[..count]
}

#[cfg(test)]
mod tests {
    use super::{Negative, smallest};

    #[test]
    fn negatives_sort_as_their_values_do() {
        let ascending = [f64::NEG_INFINITY, -1e200, -2.0, -1.5, -1e-320];
        let negatives = ascending.map(Negative::new);
        assert!(negatives.is_sorted_by(|a, b| a < b));
        assert_eq!(negatives.map(Negative::get), ascending);
    }

    #[test]
    fn the_smallest_come_in_order_from_lists_of_any_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in [0, 5, 21, 100] {
            for count in [0, 1, 15, 40, 100, usize::MAX] {
                let mut items: Vec<usize> = (0..length).collect();
                rng.shuffle(&mut items);
                let expected: Vec<usize> = (0..length.min(count)).collect();
                assert_eq!(smallest(&mut items, count), expected);
            }
        }
    }
}
