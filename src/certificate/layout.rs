//! The pieces of Coq syntax that every part of a certificate is laid out with.

use num_bigint::BigUint;
use pretty::RcDoc;

pub type Doc = RcDoc<'static, ()>;

const WIDTH: usize = 100;

/// The longest list that is written as one: Coq recurses along a list as it reads it.
pub const CHUNK: usize = 100;

/// The proof that a check yields `true`. Each certificate has this notation.
pub(super) const COMPUTED: &str = "computed";

pub fn text(text: impl Into<String>) -> Doc {
    Doc::text(text.into())
}

/// A numeral. A very long one is in hexadecimal, since Coq takes seconds over a thousand decimals.
pub fn numeral(n: &BigUint) -> String {
    if n.bits() <= 256 { n.to_string() } else { format!("{n:#x}") }
}

pub fn render(doc: &Doc) -> String {
    let mut out = String::new();
    doc.render_fmt(WIDTH, &mut out).expect("writing to a string cannot fail");
    out
}

/// The items in a row, as a balanced tree: a document is dropped recursively.
pub fn concat(items: impl IntoIterator<Item = Doc>) -> Doc {
    fn tree(items: &[Doc]) -> Doc {
        match items {
            [] => Doc::nil(),
            [one] => one.clone(),
            _ => tree(&items[..items.len() / 2]).append(tree(&items[items.len() / 2..])),
        }
    }
    tree(&items.into_iter().collect::<Vec<_>>())
}

/// The items with `separator` after each but the last, as many to a line as fit.
pub fn fill(items: impl IntoIterator<Item = Doc>, separator: &'static str) -> Doc {
    concat(items.into_iter().enumerate().map(|(index, item)| match index {
        0 => item,
        _ => Doc::text(separator).append(Doc::line().append(item.group()).group()),
    }))
}

pub fn parens(inner: Doc) -> Doc {
    text("(").append(inner.nest(1)).append(")").group()
}

/// `head a b c`. The caller brackets the arguments that need it.
pub fn apply(head: impl Into<String>, arguments: impl IntoIterator<Item = Doc>) -> Doc {
    fill([text(head)].into_iter().chain(arguments), "").nest(2)
}

/// `[a; b; c]`, or a term that computes to it if it is long. It needs no brackets.
pub fn list(items: impl IntoIterator<Item = Doc>) -> Doc {
    let items: Vec<Doc> = items.into_iter().collect();
    if items.len() <= CHUNK {
        return text("[").append(fill(items, ";").nest(1)).append("]").group();
    }
    let chunks = items.chunks(CHUNK).map(|chunk| list(chunk.to_vec()));
    parens(apply("List.concat", [list(chunks.collect::<Vec<_>>())]))
}

/// The items in runs, each of which ends once it has so many bytes.
pub(crate) fn filled<T>(
    items: &[T],
    bytes: usize,
    length: impl Fn(&T) -> usize,
) -> impl Iterator<Item = &[T]> {
    let mut filled = 0;
    items.split_inclusive(move |item| {
        filled += length(item);
        filled >= bytes && std::mem::take(&mut filled) > 0
    })
}

/// `Definition head := body.`, where `head` is the name with any binders and type.
pub fn definition(head: impl Into<String>, body: Doc) -> Doc {
    let head = text(format!("Definition {} :=", head.into()));
    head.append(Doc::line().append(body).nest(2)).append(".").group()
}

/// `kind name : statement. Proof. exact (proof). Qed.`
pub fn proved(kind: &str, name: &str, statement: Doc, proof: Doc) -> Doc {
    let exact = text("exact ").append(parens(proof)).append(".");
    by_script(&format!("{kind} {name}"), statement, exact)
}

/// `head : statement. Proof. script Qed.`
pub(super) fn by_script(head: &str, statement: Doc, script: Doc) -> Doc {
    stated(head, statement).append(Doc::hardline()).append(scripted(script))
}

/// `Lemma name : statement.`, by a soundness theorem whose checker has to accept.
pub(super) fn checked(name: &str, statement: Doc, soundness: &str) -> Doc {
    let script = text(format!("apply ({soundness}). Verdicts.run_checker."));
    by_script(&format!("Lemma {name}"), statement, script)
}

/// `head : statement. Proof. script Qed.`, with a short proof on the last line of the statement.
pub(super) fn briefly_proved(head: &str, statement: Doc, script: Doc) -> Doc {
    fill([stated(head, statement), text(render(&scripted(script)))], "")
}

fn stated(head: &str, statement: Doc) -> Doc {
    text(format!("{head} :")).append(Doc::softline().append(statement).nest(2)).append(".")
}

fn scripted(script: Doc) -> Doc {
    text("Proof. ").append(script.nest(1)).append(Doc::softline()).append("Qed.")
}

/// Machine data, with as many words to a line as fit.
pub(super) fn packed(data: &Doc) -> String {
    let (mut out, mut line) = (String::new(), 0);
    for word in render(data).split_whitespace() {
        if out.len() - line + 1 + word.len() > WIDTH && out.len() > line {
            out.push('\n');
            line = out.len();
            out.push(' ');
        }
        out.extend((!out.is_empty()).then_some(' '));
        out += word;
    }
    out
}

/// A comment. Whatever `words` holds stays inside it.
pub fn comment(words: &str) -> Doc {
    let lines = inert(words);
    let lines = lines.lines().enumerate().map(|(index, line)| match index {
        0 => text(line),
        _ if line.is_empty() => text("\n"),
        _ => Doc::hardline().append(text(line)),
    });
    text("(* ").append(concat(lines).nest(3)).append(" *)")
}

/// The text without anything that opens or closes a Coq comment or string.
pub fn inert(words: &str) -> String {
    let printable = words.replace(|c: char| c.is_control() && c != '\n', " ");
    printable.replace('"', "''").replace("(*", "( *").replace("*)", "* )")
}

/// Coq text with a space in the place of each comment.
pub fn without_comments(code: &str) -> String {
    let (mut out, mut depth, mut quoted) = (String::new(), 0usize, false);
    let mut chars = code.chars().peekable();
    while let Some(c) = chars.next() {
        quoted ^= c == '"';
        if !quoted && c == '(' && chars.next_if_eq(&'*').is_some() {
            depth += 1;
        } else if !quoted && depth > 0 && c == '*' && chars.next_if_eq(&')').is_some() {
            depth -= 1;
            out.push(' ');
        } else if depth == 0 {
            out.push(c);
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_gets_out_of_a_comment() {
        let mut dice = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let words: String =
                (0..8).filter_map(|_| dice.choice(['(', '*', ')', '"', 'a', '\n'])).collect();
            let code = render(&comment(&words).append("after"));
            assert_eq!(without_comments(&code), " after", "{words:?}");
        }
    }
}
