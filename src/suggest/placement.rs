//! Shares the pages out among the new topics, so that each page has the few that fit it best.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::candidates::Candidate;
use super::corpus::Corpus;
use super::membership::{self, ENOUGH, Evidence, IN_TITLE, Member};
use crate::site::{Id, PerId};

/// A page gets the topics that its title names, and others until it has this many subjects.
const SUBJECTS_OF_A_PAGE: usize = 4;

/// Visitors look for a note on pytest under "pytest", so it needs this much to be under "Python" too.
const ENOUGH_FOR_A_BROADER_TOPIC: Evidence = 1.6;

/// That holds only for a title's topic that has this share of the pages. Nobody expects a smaller one.
const WELL_KNOWN_SHARE: f64 = 0.02;

/// A topic takes in the pages of another if this share of them mention it,
const MENTIONING_SHARE: f32 = 0.5;
/// if that is this many times the share of all pages that do,
const LEAST_LIFT: f32 = 4.0;
/// and if the pages of the two are this alike.
const LEAST_SIMILARITY: f32 = 0.3;
const FOR_A_RELATED_TOPIC: Evidence = 0.6;

/// A topic whose pages are still to be settled.
pub struct Proposal<'c> {
    pub title: String,
    /// The phrase of the title comes first, and then its other spellings. A hub note may have none.
    pub names: Vec<&'c Candidate>,
    /// The pages that are known to belong, in order.
    pub core: Vec<Id>,
    /// The pages that a hub note gathers belong, whatever their text says.
    pub linked: Vec<Id>,
}

type ProposalIndex = usize;

/// A proposal's claim to a page.
#[derive(Clone, Copy)]
struct Claim {
    proposal: ProposalIndex,
    evidence: Evidence,
}

/// Returns the pages of each proposal.
pub fn share_out(corpus: &Corpus<'_>, proposals: &[Proposal<'_>]) -> Vec<Vec<Id>> {
    let site = corpus.site;
    let mut claims = claims(corpus, proposals);
    let mut pages = vec![Vec::new(); proposals.len()];
    for &page in &corpus.ids {
        claims[page].sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
        let size = |claim: &Claim| proposals[claim.proposal].core.len();
        let in_title = claims[page].iter().filter(|it| it.evidence >= IN_TITLE);
        let well_known = in_title.map(size).max();
        let well_known =
            well_known.filter(|&it| it as f64 >= WELL_KNOWN_SHARE * corpus.ids.len() as f64);
        let tags = site[page].parents.iter().filter(|&&it| site[it].is_tag());
        let mut subjects = tags.count();
        for claim in &claims[page] {
            let is_broader = well_known.is_some_and(|narrower| size(claim) > narrower);
            let enough = match subjects {
                0 => 0.0,
                SUBJECTS_OF_A_PAGE.. => IN_TITLE,
                _ if is_broader => ENOUGH_FOR_A_BROADER_TOPIC,
                _ => ENOUGH,
            };
            if claim.evidence >= enough {
                pages[claim.proposal].push(page);
                subjects += 1;
            }
        }
    }
    pages
}

fn claims(corpus: &Corpus<'_>, proposals: &[Proposal<'_>]) -> PerId<Vec<Claim>> {
    let mut in_cores: PerId<Vec<ProposalIndex>> = corpus.pages.map(|_| Vec::new());
    for (index, proposal) in proposals.iter().enumerate() {
        proposal
            .core
            .iter()
            .for_each(|&page| in_cores[page].push(index));
    }
    let members = |index: ProposalIndex| {
        let proposal = &proposals[index];
        let mut known = corpus.pages.map(|_| 0.0);
        for related in related(corpus, proposals, index, &in_cores) {
            let pages = proposals[related]
                .names
                .iter()
                .flat_map(|name| name.titled());
            pages.for_each(|page| known[page] = FOR_A_RELATED_TOPIC);
        }
        proposal
            .linked
            .iter()
            .for_each(|&page| known[page] = IN_TITLE);
        membership::members(corpus, &proposal.names, &proposal.core, &known)
    };
    let members: Vec<Vec<Member>> = (0..proposals.len()).into_par_iter().map(members).collect();
    let mut claims: PerId<Vec<Claim>> = corpus.pages.map(|_| Vec::new());
    for (proposal, members) in members.into_iter().enumerate() {
        for Member { page, evidence, .. } in members {
            claims[page].push(Claim { proposal, evidence });
        }
    }
    claims
}

/// Returns the proposals whose pages keep speaking of the one at `index`, as those on OpenAI speak of LLMs.
fn related(
    corpus: &Corpus<'_>,
    proposals: &[Proposal<'_>],
    index: ProposalIndex,
    in_cores: &PerId<Vec<ProposalIndex>>,
) -> Vec<ProposalIndex> {
    let Some(name) = proposals[index].names.first().filter(|it| it.is_name) else {
        return Vec::new();
    };
    let mut mentioning: FxHashMap<ProposalIndex, usize> = FxHashMap::default();
    for &other in name.mentions.iter().flat_map(|it| &in_cores[it.page]) {
        *mentioning.entry(other).or_default() += 1;
    }
    let by_chance = name.mentions.len() as f32 / corpus.ids.len() as f32;
    let is_related = |&(other, pages): &(ProposalIndex, usize)| {
        let proposal = &proposals[other];
        let share = pages as f32 / proposal.core.len() as f32;
        let is_alike =
            |it: &&Candidate| it.centroid.similarity_to(&name.centroid) >= LEAST_SIMILARITY;
        other != index
            && proposal.core.len() <= proposals[index].core.len()
            && share >= MENTIONING_SHARE.max(LEAST_LIFT * by_chance)
            && proposal.names.iter().any(is_alike)
    };
    let related = mentioning.into_iter().filter(is_related);
    related.map(|(other, _)| other).collect()
}
