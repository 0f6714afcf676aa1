//! Guesses what a misspelt word meant.

use std::cmp::Reverse;

/// The candidate that needs the fewest edits to become `word`, whatever the letter case. Among equals, the one that
/// begins most alike.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = word.to_lowercase();
    let distance = |candidate: &&str| {
        let candidate = candidate.to_lowercase();
        let shared = word.chars().zip(candidate.chars()).take_while(|(a, b)| a == b).count();
        (strsim::damerau_levenshtein(&word, &candidate), Reverse(shared))
    };
    candidates.into_iter().min_by_key(distance).unwrap_or_default()
}
