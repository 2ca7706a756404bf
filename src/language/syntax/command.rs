//! Commands.

use super::annotation::Annotation;
use super::ast::{Command, CommandKind, Expr, ExprKind, Name};
use super::lexer::Token;
use super::mistakes;
use super::parser::{Parsed, Parser};
use super::signs::Jump;
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;

impl<'a> Parser<'a, '_> {
    /// Reads a command with its `;`, or skips it and yields false.
    pub fn command_into(&mut self, commands: &mut Vec<Command<'a>>) -> bool {
        let read =
            self.command().and_then(|command| self.end_of_item().map(|()| commands.push(command)));
        if read.is_err() {
            // Two words in a row may have been meant as a declaration.
            let (first, second) = (self.token(self.item).0, self.token(self.item + 1).0);
            self.declarations_whole &= first != Token::Var && [first, second] != [Token::Name; 2];
            self.recover();
        }
        read.is_ok()
    }

    /// The `;`, where one is needed. If only that is missing, the next line is still read.
    pub fn end_of_item(&mut self) -> Parsed<()> {
        if self.after(Token::CloseBrace)
            || self.after(Token::Semicolon)
            || matches!(self.peek(), Token::CloseBrace | Token::End)
            || self.eat(Token::Semicolon)
        {
            return Ok(());
        }
        let word = self.peek().is_keyword() || matches!(self.peek(), Token::Name | Token::At);
        if !(word && self.starts_line(self.position)) || self.peek() == Token::Else {
            return Err(self.unexpected("`;`"));
        }
        let last = self.last_word().span;
        self.report(Diagnostic::error("a `;` is missing").label(last, "expected `;` after this"));
        Ok(())
    }

    fn command(&mut self) -> Parsed<Command<'a>> {
        let (mut label, mut weight) = (None, None);
        loop {
            self.item = self.position;
            let labelled = self.peek() == Token::Name && self.ahead(1) == Token::Colon;
            if labelled && label.is_none() && self.ahead(2) != Token::Equals {
                label = Some(self.bump().text);
                self.bump();
            } else if self.peek() == Token::At {
                match self.annotation()? {
                    (Annotation::Weight(poly), _) if weight.is_none() => {
                        weight = Some(Box::new(poly));
                    }
                    (other, span) => drop(self.report(other.misplaced(span))),
                }
                self.skip_semicolons();
            } else {
                let (kind, span) = self.bare_command()?;
                return Ok(Command { kind, span, label, weight });
            }
        }
    }

    fn bare_command(&mut self) -> Parsed<(CommandKind<'a>, Span)> {
        let first = self.next_word().span;
        match self.peek() {
            Token::Skip if !matches!(self.ahead(1), Token::Assign | Token::Dot) => {
                Ok((CommandKind::Block(vec![]), self.bump().span))
            }
            Token::OpenBrace => Ok((CommandKind::Block(self.block()?), first)),
            Token::Loop => {
                self.bump();
                let counter = self.counter()?;
                Ok((CommandKind::Loop(counter, self.block()?), first.to(counter.span)))
            }
            Token::While => {
                let (guard, head) = self.guard()?;
                Ok((CommandKind::While(guard, self.block()?), head))
            }
            Token::If => self.conditional(),
            Token::Return => {
                self.bump();
                let value = if self.at_end_of_command() { None } else { Some(self.expression()?) };
                Ok((CommandKind::Jump(Jump::Return, value), self.since(first)))
            }
            Token::Name if self.at_charge() => {
                self.bump();
                Ok((CommandKind::Charge(self.expression()?), self.since(first)))
            }
            Token::Name if self.jump().is_some() => {
                let jump = self.jump().unwrap_or(Jump::Fail);
                Ok((CommandKind::Jump(jump, None), self.bump().span))
            }
            Token::Name if matches!(self.ahead(1), Token::Assign | Token::Equals) => {
                let target = self.bump();
                if self.peek() == Token::Equals {
                    self.report(mistakes::equals_sign(self.next_word().span));
                }
                self.bump();
                Ok((CommandKind::Assign(target, self.expression()?), self.since(first)))
            }
            _ if self.at_method() => Err(self.misplaced_method()),
            Token::Name
            | Token::Number
            | Token::This
            | Token::New
            | Token::Open
            | Token::OpenBracket => {
                let expr = self.expression()?;
                if self.eat(Token::Assign) {
                    if !expr.is_place() || matches!(expr.kind, ExprKind::This) {
                        return Err(self.report(mistakes::not_a_place(expr.span)));
                    }
                    let value = self.expression()?;
                    return Ok((CommandKind::Store { place: expr, value }, self.since(first)));
                }
                match expr.kind {
                    ExprKind::Call(call) => Ok((CommandKind::Call(call), self.since(first))),
                    ExprKind::Name(_) => Err(self.unexpected("`:=` or a call")),
                    _ => Err(self.report(
                        Diagnostic::error("this is a value, not a command")
                            .label(self.since(first), "")
                            .note(
                                "store it in a variable, as in `X := ...`, or call a method on it",
                            ),
                    )),
                }
            }
            _ => Err(self.unexpected("a command")),
        }
    }

    fn at_end_of_command(&self) -> bool {
        matches!(self.peek(), Token::Semicolon | Token::CloseBrace | Token::Else | Token::End)
    }

    /// `charge` is a keyword unless it starts an assignment or a call, as a variable would.
    pub fn at_charge(&self) -> bool {
        if self.next_word().text != "charge" {
            return false;
        }
        let (mut after, mut depth) = (1, 0u32);
        while depth > 0 && self.ahead(after) != Token::End
            || self.ahead(after) == Token::OpenBracket
        {
            depth += u32::from(self.ahead(after) == Token::OpenBracket);
            depth -= u32::from(self.ahead(after) == Token::CloseBracket);
            after += 1;
        }
        !matches!(self.ahead(after), Token::Assign | Token::Equals | Token::Dot)
    }

    /// `break`, `continue` and `fail` are keywords only as a whole command.
    pub fn jump(&self) -> Option<Jump> {
        let alone = matches!(
            self.ahead(1),
            Token::Semicolon | Token::CloseBrace | Token::Else | Token::End
        ) || self.ahead(1) == Token::Name && self.starts_line(self.position + 1);
        let word = self.next_word().text;
        [Jump::Break, Jump::Continue, Jump::Fail]
            .into_iter()
            .find(|jump| alone && jump.text() == word)
    }

    fn counter(&mut self) -> Parsed<Name<'a>> {
        if self.peek() == Token::Name
            && !matches!(
                self.ahead(1),
                Token::Dot | Token::OpenBracket | Token::Plus | Token::Times | Token::Operator
            )
        {
            return Ok(self.bump());
        }
        if !matches!(self.peek(), Token::Name | Token::Number | Token::Open | Token::This) {
            return Err(self.unexpected("a name"));
        }
        let first = self.next_word().span;
        let hint = match self.expression()?.kind {
            ExprKind::Name(name) => format!("write `loop {name}`, without brackets"),
            _ => "store the count in a variable first: `N := ...; loop N { ... }`".into(),
        };
        let error = Diagnostic::error("`loop` counts with a variable").label(self.since(first), "");
        Err(self.report(error.note(hint)))
    }

    /// The keyword and the expression after it, with the span of both.
    fn guard(&mut self) -> Parsed<(Expr<'a>, Span)> {
        let keyword = self.bump().span;
        Ok((self.expression()?, self.since(keyword)))
    }

    fn conditional(&mut self) -> Parsed<(CommandKind<'a>, Span)> {
        let (guard, head) = self.guard()?;
        if self.peek() != Token::OpenBrace {
            self.expect(Token::Then, "`then` or `{`")?;
        }
        let yes = self.branch()?;
        self.skip_semicolons();
        let no = if self.eat(Token::Else) { Some(self.branch()?) } else { None };
        Ok((CommandKind::If(guard, yes, no), head))
    }

    /// A branch is one level further in, with or without braces.
    fn branch(&mut self) -> Parsed<Box<Command<'a>>> {
        let braced = self.peek() == Token::OpenBrace;
        if braced { self.command() } else { self.nested(Self::command) }.map(Box::new)
    }

    fn block(&mut self) -> Parsed<Vec<Command<'a>>> {
        self.nested(|parser| {
            let open = parser.expect(Token::OpenBrace, "`{`")?.span;
            let mut commands = vec![];
            while !parser.at_close() {
                if parser.at_variables() {
                    parser.declarations_whole = false;
                    parser.variables(&mut vec![], true);
                } else {
                    parser.command_into(&mut commands);
                }
            }
            parser.close(open);
            Ok(commands)
        })
    }
}
