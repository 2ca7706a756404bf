//! The part of the library that one stand-alone certificate uses.
//!
//! Coq compiles that part anew each time, so a definition or lemma that nothing mentions is left
//! out. Leaving out too much could only make Coq refuse the certificate.

use rustc_hash::FxHashSet;

use super::layout::without_comments;
use super::library::{self, File, TRUSTED, words};

/// The words that begin a line which belongs to the sentences above it.
const CONTINUING: [&str; 3] = ["Proof", "Qed", "Defined"];

/// The words that begin what a section assumes.
const ASSUMING: [&str; 6] = ["Variable", "Variables", "Hypothesis", "Hypotheses", "Context", "Let"];

/// Each of `files`, which come after those that they need, as far as `body` uses it.
/// The trusted files stay whole.
pub fn used_by(body: &str, files: &[&'static File]) -> Vec<String> {
    let code = without_comments(body);
    let mut mentioned: Vec<FxHashSet<&str>> = vec![words(&code).collect(); files.len()];
    let mut texts: Vec<String> = files.iter().map(|file| file.text.to_owned()).collect();
    for (index, file) in files.iter().enumerate().rev() {
        if TRUSTED.contains(&file.name) {
            continue;
        }
        let (text, own) = cut(file.text, &mentioned[index]);
        texts[index] = text;
        let needed = library::closure([file.name]);
        for (earlier, seen) in files[..index].iter().zip(&mut mentioned) {
            if needed.iter().any(|file| file.name == earlier.name) {
                seen.extend(&own);
            }
        }
    }
    texts
}

/// The text without what neither `outside` nor its own rest mentions, and the words of what is left.
fn cut<'a>(text: &'a str, outside: &FxHashSet<&str>) -> (String, FxHashSet<&'a str>) {
    let (mut kept, mut inside) = (vec![], FxHashSet::default());
    // For each section that the text is in, how many definitions were kept after its end.
    let mut sections = vec![];
    let (mut definitions, mut at_last_heading) = (0, 0);
    for item in items(text).into_iter().rev() {
        let code = after_comment(item);
        let names = library::defined(code);
        let is_used = |name: &str| outside.contains(name) || inside.contains(name);
        let keep = match words(code).next() {
            None if item.starts_with("(** ** ") => {
                std::mem::replace(&mut at_last_heading, definitions) < definitions
            }
            Some("End") => {
                sections.push(definitions);
                true
            }
            Some("Section" | "Module") => sections.pop().is_some(),
            Some(word) if ASSUMING.contains(&word) => sections.last() < Some(&definitions),
            Some("Arguments") => {
                code.split("Arguments").flat_map(|rest| words(rest).next()).any(is_used)
            }
            _ if names.is_empty() => true,
            _ => names.iter().any(|name| is_used(name)),
        };
        if keep {
            definitions += usize::from(!names.is_empty());
            inside.extend(words(code));
            kept.push(item);
        }
    }
    (kept.into_iter().rev().collect(), inside)
}

/// Cuts a text in front of each unindented command or comment. A proof stays with its statement,
/// and a comment with the command on the next line.
fn items(text: &str) -> Vec<&str> {
    let (mut starts, mut at, mut commented) = (vec![], 0, false);
    for line in text.split_inclusive('\n') {
        let command = line.starts_with(char::is_uppercase)
            && words(line).next().is_some_and(|word| !CONTINUING.contains(&word));
        if at == 0 || line.starts_with("(*") || command && !commented {
            starts.push(at);
        }
        commented = line.starts_with("(*") || commented && line.starts_with(' ');
        at += line.len();
    }
    starts.push(text.len());
    starts.windows(2).map(|ends| &text[ends[0]..ends[1]]).collect()
}

fn after_comment(item: &str) -> &str {
    let rest = item.strip_prefix("(*").and_then(|rest| rest.split_once("*)\n"));
    rest.map_or(item, |(_, code)| code)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "(** * Title *)\n\nImport List.\n\n\
        Inductive colour :=\n| Red\n| Green.\nArguments Red : clear scopes.\n\n\
        (** ** Heading *)\n\n\
        Section Part.\nVariable hue : colour.\n\n\
        (** About\n    [spare]. *)\nDefinition own := hue.\n\n\
        End Part.\n\n\
        Lemma spare : True.\nProof.\n  exact I.\nQed.\n";

    fn left(wanted: &[&str]) -> String {
        cut(TEXT, &wanted.iter().copied().collect()).0
    }

    #[test]
    fn what_nothing_mentions_goes_with_its_comment_and_its_proof() {
        assert_eq!(left(&[]), "(** * Title *)\n\nImport List.\n\nSection Part.\nEnd Part.\n\n");
    }

    #[test]
    fn what_is_mentioned_keeps_what_it_needs() {
        assert_eq!(left(&["own", "Red"]), TEXT.split("Lemma").next().unwrap());
        assert_eq!(left(&["own", "Red", "spare"]), TEXT);
        assert!(left(&["own"]).contains("| Red\n| Green.\n"));
        assert!(!left(&["Green"]).contains("Arguments"));
    }

    #[test]
    fn the_trusted_files_stay_whole() {
        let files = library::closure(["Notations", "Measure"]);
        for (file, text) in files.iter().zip(used_by("Check alpha.", &files)) {
            assert_eq!(text == file.text, TRUSTED.contains(&file.name), "{}", file.name);
            assert_eq!(text.contains("Definition alpha"), file.name == "Measure");
        }
    }
}
