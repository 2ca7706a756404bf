//! Classes, variables and methods.

use super::annotation::Annotation;
use super::ast::{Class, Command, CommandKind, Method, Name, Role, Variable, class_spelling};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::signs::Jump;
use crate::language::diagnostic::Diagnostic;

impl<'a> Parser<'a, '_> {
    pub fn program(&mut self) -> Vec<Class<'a>> {
        let mut classes = vec![];
        loop {
            self.skip_semicolons();
            if self.peek() == Token::End {
                return classes;
            }
            self.item = self.position;
            match self.class() {
                Ok(class) => classes.push(class),
                Err(_) => {
                    self.declarations_whole = false;
                    self.position = self.position.max(self.item + 1);
                    while !matches!(self.peek(), Token::Class | Token::End) {
                        self.bump();
                    }
                }
            }
        }
    }

    fn class(&mut self) -> Parsed<Class<'a>> {
        self.expect(Token::Class, "`Class`")?;
        let name = self.class_name()?;
        let open = self.expect(Token::OpenBrace, "`{`")?.span;
        let (attributes, methods, commands, claims) = (vec![], vec![], vec![], vec![]);
        let mut class = Class { name, attributes, methods, commands, claims, cost_claims: vec![] };
        while !self.at_close() {
            if self.at_variables() {
                let late = !class.methods.is_empty() || !class.commands.is_empty();

                match name.is_main() {
                    true => self.declared(&mut class.attributes, late),
                    false => self.variables(&mut class.attributes, late),
                }
            } else if name.is_main() {
                self.main_item(&mut class);
            } else if let Ok(method) = self.method(name) {
                class.methods.push(method);
            } else {
                self.declarations_whole = false;
                self.recover();
            }
        }
        self.close(open);
        Ok(class)
    }

    fn main_item(&mut self, main: &mut Class<'a>) {
        if self.peek() == Token::At && self.token(self.position + 1).1.text == "bound" {
            let is_cost = |x: &Variable| x.name.text == "cost" && x.role != Role::Local;
            match self.annotation_where(main.attributes.iter().any(is_cost)) {
                Ok((Annotation::Cost(bound, span), _)) => main.cost_claims.push((bound, span)),
                Ok((Annotation::Bound(attribute, bound), _)) => {
                    main.claims.push((attribute, bound))
                }
                _ => self.recover(),
            }
        } else {
            self.command_into(&mut main.commands);
        }
    }

    /// A name, or a binary digit.
    pub fn class_name(&mut self) -> Parsed<Name<'a>> {
        if self.peek() == Token::Number && matches!(self.next_word().text, "0" | "1") {
            return Ok(self.bump());
        }
        self.expect(Token::Name, "a class name")
    }

    pub fn at_variables(&self) -> bool {
        self.role().is_some() || self.at_typed_variable()
    }

    /// `output` and `local` are keywords only in front of a name.
    fn role(&self) -> Option<Role> {
        match (self.peek(), self.next_word().text, self.ahead(1)) {
            (Token::Var, ..) => Some(Role::Var),
            (Token::Name, "output", Token::Name) => Some(Role::Output),
            (Token::Name, "local", Token::Name) => Some(Role::Local),
            _ => None,
        }
    }

    /// Reads `var X, Y : C;`, which is `late` after a command or a method.
    pub fn variables(&mut self, into: &mut Vec<Variable<'a>>, late: bool) {
        if !late && self.role().is_some_and(|role| role != Role::Var) {
            let word = self.next_word();
            let error = Diagnostic::error(format!("only `main` declares with `{}`", word.text));
            self.report(error.label(word.span, "").note("write `var`"));
        }
        self.declared(into, late);
    }

    /// The same in `main`, where the first word may also be `output` or `local`.
    fn declared(&mut self, into: &mut Vec<Variable<'a>>, late: bool) {
        let role = self.role();
        if role.is_none() {
            self.report(self.typed_variable());
        } else if late {
            self.report(
                Diagnostic::error(format!("this `{}` comes too late", self.next_word().text))
                    .label(self.next_word().span, "")
                    .note("move it to the top of its class or method"),
            );
        }
        self.bump();
        let role = role.unwrap_or(Role::Var);
        let mut read = || {
            into.push(self.variable(role)?);
            while self.eat(Token::Comma) {
                into.push(self.variable(role)?);
            }
            if matches!(self.peek(), Token::Assign | Token::Equals) {
                return Err(self.report(self.initial_value()));
            }
            self.end_of_item()
        };
        if read().is_err() {
            self.declarations_whole = false;
            self.recover();
        }
    }

    fn variable(&mut self, role: Role) -> Parsed<Variable<'a>> {
        let name = self.expect(Token::Name, "a name")?;
        let class = if self.eat(Token::Colon) { Some(self.class_name()?) } else { None };
        Ok(Variable { name, class, role })
    }

    fn parameter(&mut self) -> Parsed<Variable<'a>> {
        if matches!(self.peek(), Token::Name | Token::Var) && self.ahead(1) == Token::Name {
            self.report(self.typed_parameter());
            self.bump();
        }
        self.variable(Role::Var)
    }

    fn method(&mut self, class: Name) -> Parsed<Method<'a>> {
        let mut theta = None;
        while self.peek() == Token::At {
            match self.annotation()? {
                (Annotation::Theta(poly), _) if theta.is_none() => theta = Some(poly),
                (other, span) => drop(self.report(other.misplaced(span))),
            }
            self.skip_semicolons();
            self.item = self.position;
        }
        let may_recur = self.next_word().text == "recursive" && self.ahead(1) == Token::Name;
        self.position += usize::from(may_recur);
        self.skip_modifiers();
        if let Some(error) = self.command_outside_method(class) {
            return Err(self.report(error));
        }
        let name = if self.peek() == Token::Number && self.next_word().text == class.text {
            self.bump()
        } else {
            self.expect(Token::Name, "a method")?
        };
        let parameters = self.list(Self::parameter)?;
        let open = self.expect(Token::OpenBrace, "`{`")?.span;
        let (locals, commands) = (vec![], vec![]);
        let mut method =
            Method { name, theta, may_recur, parameters, locals, commands, returns: None };
        while !self.at_close() {
            if self.at_variables() {
                self.variables(&mut method.locals, !method.commands.is_empty());
            } else if self.at_method() && method.commands.last().is_some_and(is_return) {
                self.stop(
                    Diagnostic::error("a `}` is missing")
                        .label(self.last_word().span, "expected `}` after this")
                        .label(method.name.span, "this method is still open"),
                );
            } else if !self.command_into(&mut method.commands) {
                // A constructor that lost a command would seem to have the wrong shape.
                self.declarations_whole &= class_spelling(name.text) != class_spelling(class.text);
            }
        }
        self.close(open);
        let last = method.commands.pop_if(|last| is_return(last) && last.weight.is_none());
        if let Some(Command { kind: CommandKind::Jump(_, value), .. }) = last {
            method.returns = value;
        }
        Ok(method)
    }
}

fn is_return(command: &Command) -> bool {
    matches!(command.kind, CommandKind::Jump(Jump::Return, _))
}
