//! Weights from views.

use crate::config::Settings;
use crate::site::{PerId, Site};
use crate::stats::Views;

/// The default prior, as a share of the mean views of a destination.
const PRIOR_SHARE: f64 = 0.05;

pub struct Weights {
    /// As counted, or as the front matter says where nothing was.
    pub views: PerId<u64>,
    /// Each destination's faded views plus the prior.
    pub amounts: PerId<f64>,
    /// The amounts, scaled to sum to 1.
    pub shares: PerId<f64>,
    /// The share of a destination, if all had the same.
    pub mean_share: f64,
    /// Whether no destination has any views.
    pub are_equal: bool,
}

impl Weights {
    pub fn new(site: &Site, views: &Views, settings: &Settings) -> Weights {
        let stated = |id| {
            site[id]
                .document
                .as_ref()
                .and_then(|document| document.front.views)
                .filter(|_| views[id].raw == 0)
        };
        let faded: PerId<Option<f64>> = site
            .nodes
            .iter()
            .map(|(id, node)| {
                node.is_destination
                    .then(|| stated(id).map_or(views[id].faded, |views| views as f64))
            })
            .collect();
        let (count, total) = (
            faded.values().flatten().count(),
            faded.values().flatten().sum::<f64>(),
        );
        let prior = match settings.prior {
            _ if total == 0.0 => 1.0,
            // A destination with no weight at all would count as optional.
            Some(prior) => prior.max(total * 1e-15),
            None => (PRIOR_SHARE * total / count as f64).max(1.0),
        };
        let amounts = faded.map(|views| views.map_or(0.0, |views| views + prior));
        let sum = amounts.values().sum::<f64>().max(f64::MIN_POSITIVE);
        Weights {
            views: site
                .nodes
                .ids()
                .map(|id| stated(id).unwrap_or(views[id].raw))
                .collect(),
            shares: amounts.map(|amount| amount / sum),
            amounts,
            mean_share: 1.0 / count.max(1) as f64,
            are_equal: total == 0.0,
        }
    }
}
