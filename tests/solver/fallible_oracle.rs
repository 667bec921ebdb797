//! What a tree costs a fallible visitor, page by page from the definition.

use std::collections::BTreeSet;

use crate::oracle::{Case, Chosen};

#[derive(Clone, Copy, Debug, Default)]
pub struct Price {
    pub cost: f64,
    pub direct_share: f64,
}

#[derive(Debug)]
pub struct Judge<'c> {
    case: &'c Case,
    recall: f64,
    /// The destinations at or below each node in the graph.
    pages: Vec<BTreeSet<usize>>,
}

impl<'c> Judge<'c> {
    pub fn new(case: &'c Case, recall: f64) -> Judge<'c> {
        let mut pages = vec![BTreeSet::new(); case.parents.len()];
        for page in (1..pages.len()).filter(|&node| case.weights[node] > 0.0) {
            for holder in case.ancestors(page).into_iter().chain([page]) {
                pages[holder].insert(page);
            }
        }
        Judge {
            case,
            recall,
            pages,
        }
    }

    fn owner(&self, node: usize) -> usize {
        if self.case.ranges.contains(&node) {
            self.owner(self.case.parents[node][0])
        } else {
            node
        }
    }

    fn is_narrower(&self, one: usize, other: usize) -> bool {
        let (one, other) = (&self.pages[one], &self.pages[other]);
        one.len() < other.len() && 10 * one.intersection(other).count() >= 9 * one.len()
    }

    pub fn keeps_range_rule(&self, chosen: &Chosen) -> bool {
        self.case
            .ranges
            .iter()
            .all(|&range| chosen[range].is_none_or(|above| self.owner(above) == self.owner(range)))
    }

    /// `None` if `chosen` is no tree within the limits. The range rule is not checked.
    pub fn price(&self, chosen: &Chosen) -> Option<Price> {
        let mut price = Price {
            cost: self.case.cost_of(chosen)?,
            direct_share: 0.0,
        };
        let (links, total) = (
            self.case.links(chosen),
            self.case.weights.iter().sum::<f64>(),
        );
        for &page in &self.pages[0] {
            for (recalls, part) in [(true, self.recall), (false, 1.0 - self.recall)] {
                let mistakes = Visitor {
                    judge: self,
                    chosen,
                    links: &links,
                    page,
                    recalls,
                }
                .mistakes();
                let share = part * self.case.weights[page] / total;
                price.cost += share * mistakes.cost;
                price.direct_share += share * mistakes.direct_share;
            }
        }
        Some(price)
    }

    /// The least visit cost of any tree, or `None` if the limits and the range rule allow none.
    pub fn optimum(&self) -> Option<f64> {
        let mut best: Option<f64> = None;
        self.case.for_each_choice(&mut |chosen| {
            if self.keeps_range_rule(chosen) {
                best = self
                    .price(chosen)
                    .map(|price| price.cost)
                    .into_iter()
                    .chain(best)
                    .reduce(f64::min);
            }
        });
        best
    }
}

struct Visitor<'a> {
    judge: &'a Judge<'a>,
    chosen: &'a Chosen,
    links: &'a [usize],
    page: usize,
    recalls: bool,
}

impl Visitor<'_> {
    fn subject(&self, link: usize) -> usize {
        if self.recalls {
            link
        } else {
            self.judge.owner(link)
        }
    }

    fn links_that_fit(&self, at: usize) -> Vec<usize> {
        let fits = |link: usize| self.judge.pages[self.subject(link)].contains(&self.page);
        (0..self.chosen.len())
            .filter(|&link| self.chosen[link] == Some(at) && fits(link))
            .collect()
    }

    fn wrong_turn(&self, into: usize) -> f64 {
        let cost = &self.judge.case.cost;
        let further: f64 = self
            .links_that_fit(into)
            .into_iter()
            .map(|link| self.wrong_turn(link))
            .sum();
        cost.of(self.links[into].max(1)) + cost.of(1) + further
    }

    /// The expected cost of wrong turns, and the chance of none.
    fn mistakes(&self) -> Price {
        let mut mistakes = Price {
            cost: 0.0,
            direct_share: 1.0,
        };
        let path: Vec<usize> =
            std::iter::successors(self.chosen[self.page], |&node| self.chosen[node]).collect();
        for step in path.windows(2) {
            let (right, at) = (step[0], step[1]);
            let mut equally_good = 1.0;
            for wrong in self
                .links_that_fit(at)
                .into_iter()
                .filter(|&link| link != right)
            {
                if self
                    .judge
                    .is_narrower(self.subject(wrong), self.subject(right))
                {
                    mistakes.cost += self.wrong_turn(wrong);
                    mistakes.direct_share = 0.0;
                } else if !self
                    .judge
                    .is_narrower(self.subject(right), self.subject(wrong))
                {
                    mistakes.cost += self.wrong_turn(wrong) / 2.0;
                    equally_good += 1.0;
                }
            }
            mistakes.direct_share /= equally_good;
        }
        mistakes
    }
}
