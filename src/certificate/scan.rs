//! A guard for the machine that compiles a stranger's Coq file.
//!
//! No proof rests on it: `coqchk` decides. Nor does it have to read comments as Coq does, since
//! Coq is given the text without them, of which every word has been looked at.

/// Words with which a Coq file assumes something, switches a check off, or reaches outside itself.
pub(super) const FORBIDDEN: &str = "Admitted Axiom Axioms Parameter Parameters Conjecture \
    Checking bypass_check ML Load LoadPath Cd Redirect Extraction Universes";

/// The identifiers, keywords and numbers of Coq code.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').filter(|w| !w.is_empty())
}

/// The text with spaces in the place of its comments, so that all else keeps its line and column.
/// An error says why the text is refused.
pub fn screened(text: &str) -> Result<String, String> {
    let code = blank_comments(text).map_err(|cause| format!("{cause}, which could hide code"))?;
    match forbidden_in(&code) {
        Some(word) => Err(format!(
            "it holds `{word}`: a proof may assume no axiom, switch off no check and touch no other file"
        )),
        None => Ok(code),
    }
}

/// The first forbidden word of a text, in strings too.
pub fn forbidden_in(code: &str) -> Option<&'static str> {
    let forbidden: Vec<_> = FORBIDDEN.split_whitespace().collect();
    words(code).find_map(|word| {
        // Only a name is sure to be one token: Coq reads `9_9Load` and `0xaLoad` as two.
        let is_name = word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        forbidden.iter().find(|&&bad| word == bad || !is_name && word.ends_with(bad)).copied()
    })
}

/// A notation can make a token of anything, so a text is refused where a token could swallow the
/// start of a comment or of a string. What is left reads the same to Coq and to a person.
fn blank_comments(text: &str) -> Result<String, &'static str> {
    let (mut code, mut depth, mut quoted) = (String::new(), 0usize, false);
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let (opens, closes) = (rest.starts_with("(*"), rest.starts_with("*)"));
        if depth == 0 && quoted && (opens || closes || rest.starts_with("\"\"")) {
            return Err("a string holds a comment's bracket or a quote");
        }
        if depth == 0 && opens && code.ends_with(|before: char| !before.is_ascii_whitespace()) {
            return Err("a comment opens with no space before it");
        }
        quoted ^= c == '"';
        if !quoted && (opens || closes && depth > 0) {
            depth = if opens { depth + 1 } else { depth - 1 };
            code += "  ";
            rest = &rest[2..];
        } else {
            code.push(if depth == 0 || c == '\n' { c } else { ' ' });
            rest = &rest[c.len_utf8()..];
        }
    }
    if depth > 0 || quoted { Err("a comment or a string is never closed") } else { Ok(code) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_go_and_all_else_keeps_its_place() {
        let code = screened("A (* Load (* \"*)\" *)\n*) Load' \"x\".").unwrap();
        assert_eq!(code, format!("A{}\n   Load' \"x\".", " ".repeat(19)));
    }

    #[test]
    fn no_word_hides_behind_a_number_or_a_notation() {
        for (text, cause) in [
            ("Timeout 9_9Redirect \"f\" Print nat.", "`Redirect`"),
            ("Timeout 0xaLoad A.", "`Load`"),
            ("Notation \"'a(*'\" := 0.", "a string holds"),
            ("Notation \"'a\"\"'\" := 0.", "a string holds"),
            ("Check poly(* x). Load A. Check (1 *).", "no space before"),
            ("(* Load A.", "never closed"),
        ] {
            assert!(screened(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
