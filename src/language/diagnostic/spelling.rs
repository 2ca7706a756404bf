//! Guesses at the word that was meant.

/// Longer words are not compared: the cost is quadratic, and nobody types them.
const LONGEST: usize = 64;
/// Later candidates are not compared, so that an error in a huge program still comes quickly.
const MOST_CANDIDATES: usize = 20_000;

/// The first of the candidates that are closest to `word`, if they are close.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    let slack = (length + 1) / 3;
    candidates
        .into_iter()
        .take(MOST_CANDIDATES)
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

/// A hint for a word that differs from a candidate only where one of the two has a Greek or
/// Cyrillic letter, which may look just like the Latin one.
pub fn look_alike<'a>(word: &str, mut candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let foreign = |c| ('\u{370}'..='\u{4ff}').contains(&c);
    candidates.find_map(|other| {
        let differences = || word.chars().zip(other.chars()).filter(|(a, b)| a != b);
        let (a, b) = differences().next()?;
        let alike = differences().all(|(a, b)| foreign(a) != foreign(b))
            && word.chars().count() == other.chars().count();
        let codes = format!("`{a}` is U+{:04X}, but `{b}` is U+{:04X}", a as u32, b as u32);
        alike.then(|| format!("did you mean `{other}`? {codes}"))
    })
}
