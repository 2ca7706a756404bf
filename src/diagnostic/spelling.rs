//! Guesses at the word that was meant.

/// Longer words are not compared: the cost is quadratic, and nobody types them.
const LONGEST: usize = 64;

/// The first of the candidates that are closest to `word`, if they are close.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let slack = (length + 1) / 3;
    candidates
        .into_iter()
        .filter(|other| length <= LONGEST && other.chars().count().abs_diff(length) <= slack)
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= slack)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// A hint that offers the closest candidate, or else says `otherwise`.
pub fn hint<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    otherwise: impl Into<String>,
) -> String {
    match closest(word, candidates) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => otherwise.into(),
    }
}
