//! The cost γ(d) of reading a page with `d` links.

use std::fmt;
use std::str::FromStr;

use super::Error;

/// The cost γ(d) of reading a page with `d` links: never negative, and never falling as `d` grows.
///
/// Parse one from `affine:CLICK,SCAN`, `linear`, `log`, `ceil-log`, `exp`, `constant`, `hick:A,B`
/// or `table:C1,C2,…`. The default is `affine:2,0.25`.
#[derive(Clone, Debug, PartialEq)]
pub struct Cost(Formula);

#[derive(Clone, Debug, PartialEq)]
enum Formula {
    Affine { click: f64, scan: f64 },
    Linear,
    Log,
    CeilLog,
    Exp,
    Constant,
    Hick { base: f64, per_bit: f64 },
    Table(Vec<f64>),
}

const FORMS: &str =
    "affine:CLICK,SCAN, linear, log, ceil-log, exp, constant, hick:A,B or table:C1,C2,…";
/// This limit is far above any real cost, and low enough that sums of costs stay finite.
const MAX_PARAMETER: f64 = 1e12;

/// Powers of two divide without rounding. The finer the granule, the less it helps a bound, so the list ends here.
const GRANULES: [f64; 8] = [1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125];

impl Cost {
    /// The cost that sites are built with: 3 s for a click and 0.1 s for each link, as people were timed.
    pub(crate) const OF_SITES: Cost = Cost(Formula::Affine {
        click: 3.0,
        scan: 0.1,
    });

    /// γ(`degree`). A page with no links is never read on the way to another, so γ(0) is 0.
    pub fn of(&self, degree: usize) -> f64 {
        if degree == 0 {
            return 0.0;
        }
        // libm, unlike the platform's maths library, gives the same bits on every machine.
        let links = degree as f64;
        match &self.0 {
            Formula::Affine { click, scan } => click + scan * links,
            Formula::Linear => links,
            Formula::Log => libm::log2(links),
            Formula::CeilLog => f64::from(ceil_log2(degree)),
            Formula::Exp => libm::exp(links),
            Formula::Constant => 1.0,
            Formula::Hick { base, per_bit } => base + per_bit * libm::log2(links + 1.0),
            Formula::Table(costs) => match (costs.get(degree - 1), costs.as_slice()) {
                (Some(&cost), _) | (None, &[cost]) => cost,
                (None, [.., before, last]) => {
                    last + (last - before) * (degree - costs.len()) as f64
                }
                (None, []) => 0.0,
            },
        }
    }

    /// The least `k` for which γ is shown to be k-favourable on up to `leaves` leaves: with no
    /// constraints, some best tree has no degree above `k`.
    ///
    /// A degree is never needed if two smaller levels hold as many links at no more cost.
    pub fn favourability(&self, leaves: usize) -> usize {
        let splits = |degree: usize| {
            (2..degree)
                .take_while(|upper| (upper - 1) * (upper - 1) < degree)
                .any(|upper| self.of(upper) + self.of(degree.div_ceil(upper)) <= self.of(degree))
        };
        (3..=leaves)
            .rev()
            .find(|&degree| !splits(degree))
            .unwrap_or(2)
    }

    /// The least cost of one bit of choice on a page with at most `max_degree` links.
    pub(crate) fn per_bit(&self, max_degree: usize) -> f64 {
        (2..=max_degree.max(2))
            .map(|degree| self.of(degree) / libm::log2(degree as f64))
            .fold(f64::INFINITY, f64::min)
    }

    /// A power of two that divides every γ(d), if there is a handy one.
    pub(crate) fn granule(&self) -> Option<f64> {
        let parts = match &self.0 {
            Formula::Affine { click, scan } => vec![*click, *scan],
            Formula::Linear | Formula::CeilLog | Formula::Constant => vec![1.0],
            Formula::Table(costs) => costs.clone(),
            Formula::Log | Formula::Exp | Formula::Hick { .. } => return None,
        };
        GRANULES
            .into_iter()
            .find(|unit| parts.iter().all(|part| (part / unit).fract() == 0.0))
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.0 == Formula::Linear
    }

    pub(crate) fn is_logarithmic(&self) -> bool {
        self.0 == Formula::Log
    }

    /// Whether the parameters are given in seconds.
    pub(crate) fn is_in_seconds(&self) -> bool {
        matches!(
            self.0,
            Formula::Affine { .. } | Formula::Hick { .. } | Formula::Table(_)
        )
    }
}

/// ⌈log₂ `number`⌉, for a number above 0.
fn ceil_log2(number: usize) -> u32 {
    usize::BITS - (number - 1).leading_zeros()
}

impl Default for Cost {
    fn default() -> Cost {
        Cost(Formula::Affine {
            click: 2.0,
            scan: 0.25,
        })
    }
}

impl FromStr for Cost {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Cost, Error> {
        parse(spec).map(Cost).map_err(|reason| Error::BadCost {
            spec: spec.to_owned(),
            reason,
        })
    }
}

fn parse(spec: &str) -> Result<Formula, String> {
    let (name, numbers) = match spec.split_once(':') {
        Some((name, list)) => (
            name,
            list.split(',').map(parameter).collect::<Result<_, _>>()?,
        ),
        None => (spec, Vec::new()),
    };
    match (
        name.trim().to_ascii_lowercase().as_str(),
        numbers.as_slice(),
    ) {
        ("affine", &[click, scan]) => Ok(Formula::Affine { click, scan }),
        ("affine", _) => Err("give seconds per click and per link, as in affine:2,0.25".into()),
        ("hick", &[base, per_bit]) => Ok(Formula::Hick { base, per_bit }),
        ("hick", _) => Err("give two numbers, as in hick:2,0.5".into()),
        ("table", []) => Err("give the cost of 1, 2, 3… links, as in table:1,2,4".into()),
        ("table", costs) if costs.is_sorted() => Ok(Formula::Table(numbers)),
        ("table", _) => Err("each cost in the table must be at least the one before it".into()),
        ("linear", []) => Ok(Formula::Linear),
        ("log", []) => Ok(Formula::Log),
        ("ceil-log", []) => Ok(Formula::CeilLog),
        ("exp", []) => Ok(Formula::Exp),
        ("constant", []) => Ok(Formula::Constant),
        _ => Err(format!("use {FORMS}")),
    }
}

fn parameter(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(number) if (0.0..=MAX_PARAMETER).contains(&number) => Ok(number.abs()),
        _ => Err(format!(
            "`{}` is not a number from 0 to {MAX_PARAMETER:e}",
            text.trim()
        )),
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Formula::Affine { click, scan } => write!(out, "affine:{click},{scan}"),
            Formula::Linear => out.write_str("linear"),
            Formula::Log => out.write_str("log"),
            Formula::CeilLog => out.write_str("ceil-log"),
            Formula::Exp => out.write_str("exp"),
            Formula::Constant => out.write_str("constant"),
            Formula::Hick { base, per_bit } => write!(out, "hick:{base},{per_bit}"),
            Formula::Table(costs) => {
                let costs: Vec<String> = costs.iter().map(f64::to_string).collect();
                write!(out, "table:{}", costs.join(","))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cost, ceil_log2};

    #[test]
    fn the_logarithm_is_rounded_up() {
        assert_eq!(
            [1, 2, 3, 4, 5, usize::MAX].map(ceil_log2),
            [0, 1, 2, 2, 3, usize::BITS]
        );
    }

    #[test]
    fn the_granule_is_the_largest_that_divides_every_cost() {
        let granule = |spec: &str| spec.parse::<Cost>().unwrap().granule();
        assert_eq!(
            ["affine:2,0.25", "table:1,1.5", "ceil-log"].map(granule),
            [Some(0.25), Some(0.5), Some(1.0)]
        );
        assert_eq!(
            ["affine:2,0.1", "hick:1,1", "log", "exp"].map(granule),
            [None; 4]
        );
    }
}
