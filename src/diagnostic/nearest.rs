//! What a mistyped word was meant to be.

/// Words that differ by a letter or two are more alike than this, on a scale of 0 to 1.
const LEAST_LIKENESS: f64 = 0.8;

/// Returns the candidate that `word` is most likely a slip for.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let word = word.to_lowercase();
    let mut best = None;
    let mut best_likeness = LEAST_LIKENESS;
    for candidate in candidates {
        let likeness = strsim::jaro_winkler(&word, &candidate.to_lowercase());
        if likeness > LEAST_LIKENESS && likeness >= best_likeness {
            best = Some(candidate);
            best_likeness = likeness;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn the_likest_candidate_wins_unless_none_is_alike() {
        assert_eq!(
            nearest("Titel", ["titles", "title", "stats"]),
            Some("title")
        );
        assert_eq!(nearest("colour", ["title", "stats"]), None);
    }
}
