//! From text to a syntax tree with spans.

mod annotation;
pub mod ast;
mod command;
mod cost;
mod declaration;
mod expression;
mod lexer;
mod mistakes;
mod parser;
pub(crate) mod signs;

use crate::arithmetic::polynomial::Poly;
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::with_deep_stack;
use lexer::Token;
use parser::{Failed, Parser};

pub(crate) use lexer::continues_name;
pub(crate) use mistakes::miscased_keyword;

/// The classes of a program, without the commands that are reported in `errors`.
///
/// There are none if a declaration could not be read: checking names would then only mislead.
pub fn parse<'a>(text: &'a str, errors: &mut Vec<Diagnostic>) -> Option<Vec<ast::Class<'a>>> {
    let mut parser = Parser::new(text, lexer::lex(text, &[], errors)?, errors);
    let classes = parser.program();
    parser.declarations_whole.then_some(classes)
}

/// Reads what [`Poly::show`] writes: `names[i]` is variable `i`. Any degree is allowed.
pub fn parse_polynomial(text: &str, names: &[String]) -> Result<Poly, Diagnostic> {
    with_deep_stack(|| {
        let mut errors = vec![];
        let written = lexer::lex(text, names, &mut errors).ok_or(Failed).and_then(|tokens| {
            let mut parser = Parser::new(text, tokens, &mut errors);
            let written = parser.polynomial(false)?;
            parser.expect(Token::End, "`+`, `*` or the end").map(|_| written)
        });
        match written {
            Ok(written) if errors.is_empty() => written
                .resolve(|name| names.iter().position(|known| known == name).map(|i| i as u32))
                .map_err(|name| {
                    Diagnostic::error(format!("unknown name `{}`", name.text)).label(name.span, "")
                }),
            _ => Err(errors.swap_remove(0)),
        }
    })
}

/// Reads a bound on cost that stands alone.
pub fn parse_cost(text: &str) -> Result<ast::CostBound<'_>, Diagnostic> {
    let mut errors = vec![];
    let written = lexer::lex(text, &[], &mut errors).ok_or(Failed).and_then(|tokens| {
        let mut parser = Parser::new(text, tokens, &mut errors);
        let written = parser.cost_bound()?;
        parser.expect(Token::End, "`+`, `*` or the end").map(|_| written)
    });
    match written {
        Ok(written) if errors.is_empty() => Ok(written),
        _ => Err(errors.swap_remove(0)),
    }
}
