//! Seeded text from rules in which a capital letter stands for another rule.

/// Past this depth, only choices that lead to no deep rule are taken.
const DEPTH: usize = 3;

pub struct Grammar<'r> {
    /// Each letter, with its choices between ` ¦ `.
    rules: &'r [(&'r str, &'r str)],
    /// The letters whose rules lead to no other, or only to such ones.
    shallow: &'r str,
    pub dice: fastrand::Rng,
    /// The last number that a `#` has stood for.
    names: u32,
}

impl<'r> Grammar<'r> {
    pub fn new(rules: &'r [(&str, &str)], shallow: &'r str, seed: u64) -> Self {
        Grammar { rules, shallow, dice: fastrand::Rng::with_seed(seed), names: 0 }
    }

    fn rule(&self, word: &str) -> Option<&'r str> {
        self.rules.iter().find(|it| it.0 == word).map(|it| it.1)
    }

    pub fn expand(&mut self, letter: &str, depth: usize) -> String {
        let is_apart = |c: char| !c.is_alphanumeric();
        let is_deep = |word: &str| self.rule(word).is_some() && !self.shallow.contains(word);
        let choices = self.rule(letter).unwrap().split(" ¦ ");
        let choices =
            Vec::from_iter(choices.filter(|it| depth < DEPTH || !it.split(is_apart).any(is_deep)));
        self.names += 1;
        let chosen =
            choices[self.dice.usize(..choices.len())].replace('#', &self.names.to_string());
        let each = chosen.split_inclusive(is_apart).map(|piece| {
            let (word, after) = piece.split_at(piece.trim_end_matches(is_apart).len());
            self.rule(word).map_or(word.to_owned(), |_| self.expand(word, depth + 1)) + after
        });
        each.collect()
    }
}
