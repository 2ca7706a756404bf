//! What to say about text that is not in the grammar, habits from other languages above all.
//!
//! Nothing here changes what an accepted program means.

use super::ast::Name;
use super::lexer::Token;
use super::parser::{Failed, Parser};
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::source::stands_for_control;
use crate::language::span::Span;

const KEYWORDS: [&str; 11] =
    ["Class", "var", "skip", "loop", "while", "if", "then", "else", "return", "new", "this"];

fn error(title: impl Into<String>, span: Span, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::error(title).label(span, "").note(hint)
}

/// The error for a name that is a keyword in all but its case.
pub fn miscased_keyword(word: Name) -> Option<Diagnostic> {
    let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(word.text))?;
    let title = format!("`{}` is not a keyword", word.text);
    Some(error(title, word.span, format!("keywords are case-sensitive: write `{keyword}`")))
}

/// The error for a word that starts something in another language.
fn foreign_word(word: Name) -> Option<Diagnostic> {
    let hint = match word.text {
        "for" | "foreach" | "repeat" => {
            "write `while I < N { ...; I := I + 1; }`, or `loop N { ... }` for `|N|` rounds"
        }
        "do" => "write `while X { ... }`, with the body in braces",
        "switch" | "elif" | "elsif" | "elseif" => "write `if X then ... else if Y then ...`",
        "extends" | "implements" | "interface" => {
            "classes do not inherit: give each of them a method of the same name"
        }
        "import" | "package" => "a program is one file that holds only classes",
        "public" | "private" | "protected" | "static" | "final" => "leave it out",
        _ => return None,
    };
    Some(error(format!("this language has no `{}`", word.text), word.span, hint))
}

fn stray(word: Name) -> Diagnostic {
    let c = word.text.chars().next().unwrap_or_default();
    let hint = match c {
        char::REPLACEMENT_CHARACTER => {
            let hint = "only comments may be in another encoding: save the file as UTF-8";
            return error("this character is not valid UTF-8", word.span, hint);
        }
        _ if stands_for_control(c) => {
            return error("a control character stands in the program", word.span, "delete it");
        }
        '"' | '“' | '”' => "there are no strings: values are integers, arrays and objects",
        '&' => "write `&&`; there are no operations on bits",
        '?' => "write `if ... then X := ... else X := ...`",
        '#' => "a comment starts with `//`",
        '←' => "write `:=`",
        '|' => "write `||` for \"or\"; in a polynomial a name already stands for its size",
        '\u{ff01}'..='\u{ff5e}' => "it is a full-width form: type the plain ASCII character",
        _ => "it can stand only in a comment",
    };
    error(format!("unexpected character `{c}` (U+{:04X})", c as u32), word.span, hint)
}

pub fn equals_sign(span: Span) -> Diagnostic {
    error("`=` does not assign", span, "write `:=`")
}

pub fn chained_comparison(span: Span) -> Diagnostic {
    error("comparisons do not chain", span, "write `A < B && B < C`")
}

pub fn array_arguments(span: Span) -> Diagnostic {
    error(
        "`array` takes 2 arguments",
        span,
        "`array(n, v)` has `n` copies of `v`; `[a, b, c]` lists the items",
    )
}

pub fn not_a_place(span: Span) -> Diagnostic {
    error(
        "this cannot be assigned",
        span,
        "assign to a variable, an attribute such as `P.X`, or an item such as `A[I]`",
    )
}

/// `f(x)`, with neither a receiver nor `new`.
pub fn bare_call(name: Name) -> Diagnostic {
    miscased_keyword(name).or_else(|| foreign_word(name)).unwrap_or_else(|| {
        let f = name.text;
        let hint = format!(
            "write `X.{f}(...)` or `this.{f}(...)` to call a method, \
             or `new {f}(...)` to build an object"
        );
        error(format!("`{f}(...)` needs a receiver or `new`"), name.span, hint)
    })
}

impl Parser<'_, '_> {
    /// Why the next token is not what is `wanted`.
    pub fn explain(&self, wanted: &str) -> Diagnostic {
        let (token, word) = self.token(self.position);
        if token == Token::Stray {
            return stray(word);
        }
        let names = [self.position.saturating_sub(1), self.position, self.item]
            .map(|index| Some(self.token(index)).filter(|(token, _)| *token == Token::Name));
        // A name that is assigned or called on is meant as a variable, whatever it looks like.
        let is_variable = matches!(self.token(self.item + 1).0, Token::Assign | Token::Dot);
        let suspects = &names[..if is_variable { 2 } else { 3 }];
        let mut suspects = suspects.iter().flatten().map(|&(_, word)| word);
        let annotating = self.token(self.item).0 == Token::At;
        if let Some(error) = suspects.find_map(|w| miscased_keyword(w).or_else(|| foreign_word(w)))
        {
            return error;
        }
        let found = match token {
            Token::End => "the end of the file".into(),
            Token::Number => "a number".into(),
            _ if token.is_keyword() => format!("the keyword `{}`", word.text),
            _ => format!("`{}`", word.text),
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {found}"));
        let error = error.label(word.span, "");
        let misspelt = (names.iter().flatten())
            .filter(|(_, word)| word.text.len() > 2 && !is_variable && !annotating)
            .find_map(|(_, word)| Some((word.text, spelling::closest(word.text, KEYWORDS)?)));
        let hint: String = match (token, misspelt) {
            _ if token.is_keyword() && wanted.ends_with("name") => {
                "a keyword cannot be a name: choose another".into()
            }
            (Token::Else, _) => "`else` follows one command: put several in `{ ... }`".into(),
            (Token::Colon, _) if self.ahead(1) == Token::Equals => {
                "write `:=` with no space".into()
            }
            (Token::Operator | Token::Equals, _) if wanted == "`<=`" => {
                "a claim is written `@bound(X <= ...)`".into()
            }
            _ if annotating => {
                "a polynomial is built from naturals, names, `+`, `*`, `^ n` and `max(...)`".into()
            }
            (_, Some((word, keyword))) => format!("is `{word}` meant to be `{keyword}`?"),
            (Token::CloseBrace, _) if wanted == "`Class`" => "this `}` closes nothing".into(),
            _ if wanted == "`Class`" => {
                "all code stands in classes, as in `Class main { var X; ... }`".into()
            }
            _ if wanted == "`(`" => "the brackets are needed even with nothing in them".into(),
            _ if wanted == "`{`" => "the body stands in braces".into(),
            _ => return error,
        };
        error.note(hint)
    }

    /// Whether the `++` of `I++;` or the `--` of `I--;` comes next.
    pub fn at_step(&self) -> bool {
        let word = |distance| self.token(self.position + distance).1.text;
        let after = match (word(0), word(1)) {
            ("++", _) => 1,
            ("-", "-") => 2,
            _ => return false,
        };
        matches!(
            self.ahead(after),
            Token::Semicolon | Token::CloseBrace | Token::Close | Token::CloseBracket
        )
    }

    /// The error for an operator of another language, if one follows the expression at `left`.
    pub fn foreign_operator(&self, left: Span) -> Option<Diagnostic> {
        let operator = self.next_word();
        let x = if left.range().len() <= 20 { self.source(left) } else { "X" };
        let (name, hint) = match self.peek() {
            Token::Compound => {
                (operator.text, format!("write `{x} := {x} {} ...`", &operator.text[..1]))
            }
            Token::Caret => ("^", "multiply, in a loop if the exponent varies".into()),
            Token::Equals => ("=", "write `:=` to assign, and `==` to compare".into()),
            _ if !self.at_step() => return None,
            _ if operator.text == "++" => {
                ("++", format!("write `{x} := {x} + 1`; `++` joins two arrays"))
            }
            _ => ("--", format!("write `{x} := {x} - 1`")),
        };
        Some(error(format!("there is no operator `{name}` here"), operator.span, hint))
    }

    /// Whether `int X;` or the like comes next.
    pub fn at_typed_variable(&self) -> bool {
        use Token::{Assign, CloseBrace, Colon, Comma, Equals, Name, Semicolon};
        let first = self.next_word();
        let like_keyword =
            || spelling::closest(first.text, KEYWORDS).filter(|_| first.text != "int");
        self.peek() == Name
            && self.ahead(1) == Name
            && matches!(self.ahead(2), Semicolon | Comma | Equals | Assign | Colon | CloseBrace)
            && !self.starts_line(self.position + 1)
            && like_keyword().is_none_or(|keyword| keyword == "var")
            && !matches!(first.text, "import" | "package" | "charge")
    }

    pub fn typed_variable(&self) -> Diagnostic {
        let (class, x) = (self.next_word(), self.token(self.position + 1).1.text);
        miscased_keyword(class).unwrap_or_else(|| {
            let hint = match class.text.starts_with(char::is_uppercase) {
                true => format!("write `var {x};`, or `var {x} : {};` with its class", class.text),
                false => format!("write `var {x};`"),
            };
            error("a variable is declared with `var`", class.span, hint)
        })
    }

    pub fn typed_parameter(&self) -> Diagnostic {
        let x = self.token(self.position + 1).1.text;
        let hint = format!("write `{x}` alone, or `{x} : C` if its class is `C`");
        error("nothing stands before a parameter's name", self.next_word().span, hint)
    }

    pub fn initial_value(&self) -> Diagnostic {
        let x = self.last_word().text;
        let hint = format!("write `var {x};`, and `{x} := ...;` among the commands");
        error("a declaration gives no value", self.next_word().span, hint)
    }

    /// The number of names in a row, starting at the next token.
    fn names_ahead(&self) -> usize {
        (0..8).take_while(|&i| self.ahead(i) == Token::Name).count()
    }

    /// Reports and skips what precedes the name in `public int get()`.
    pub fn skip_modifiers(&mut self) {
        let names = self.names_ahead();
        if names > 1 && self.ahead(names) == Token::Open {
            let first = self.next_word().span;
            self.position += names - 1;
            let hint = format!("start with `{}(`", self.next_word().text);
            self.report(error("nothing stands before a method's name", self.since(first), hint));
        }
    }

    /// Whether `f(x, y) {` comes next, perhaps after words like `public void`.
    pub fn at_method(&self) -> bool {
        use Token::{Close, Colon, Comma, Name, Open, OpenBrace, Stray};
        let names = self.names_ahead();
        if names == 0 || self.ahead(names) != Open {
            return false;
        }
        let name = self.token(self.position + names - 1).1;
        let inside = |&i: &usize| matches!(self.ahead(i), Name | Comma | Colon | Stray);
        let close = (names + 1..).find(|i| !inside(i)).unwrap_or(0);
        [self.ahead(close), self.ahead(close + 1)] == [Close, OpenBrace]
            && miscased_keyword(name).or_else(|| foreign_word(name)).is_none()
    }

    pub fn misplaced_method(&mut self) -> Failed {
        self.declarations_whole = false;
        let name = self.token(self.position + self.names_ahead() - 1).1;
        let hint = "`main` holds its commands directly and has no methods; \
                    in another class, check that a `}` closes the method above";
        self.report(error("a method cannot be declared among commands", name.span, hint))
    }

    pub fn command_outside_method(&self, class: Name) -> Option<Diagnostic> {
        use Token::{Assign, Colon, Dot, Equals, If, Loop, Name, Open, Skip, While};
        let command = match self.peek() {
            Name => matches!(self.ahead(1), Assign | Equals | Dot | Colon),
            Loop | While | If | Skip => self.ahead(1) != Open,
            _ => false,
        };
        let hint = match spelling::closest(class.text, ["main"]) {
            Some(_) => format!("is `{}` meant to be `main`?", class.text),
            None => "put it in a method, or in `Class main`".into(),
        };
        command.then(|| error("a command stands outside any method", self.next_word().span, hint))
    }
}
