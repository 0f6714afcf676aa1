//! Guesses what a misspelt word meant.

/// The candidate that needs the fewest edits to become `word`, whatever the letter case.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let word = word.to_lowercase();
    let edits = |candidate: &&str| strsim::damerau_levenshtein(&word, &candidate.to_lowercase());
    candidates.into_iter().min_by_key(edits).unwrap_or_default()
}
