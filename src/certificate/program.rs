//! The program in Coq, in the notation of `coq/Trusted/Notations.v`.
//!
//! Trusted: the theorems are about what is printed here. The term computes to the lowered
//! program node for node, with a `Block` for each list of commands. `verify` compares an
//! archived program with it, so what it computes to for a given source must never change.

use super::expression::{Expressions, escape};
use super::layout::{
    CHUNK, Doc, apply, comment, concat, definition, fill, list, parens, render, text,
};
use super::names::{MODULE, Names, listed_classes};
use crate::language::program::{
    Body, Call, ClassId, Command, CommandKind, Expr, Jump, MethodId, Program, Receiver, SelectorId,
    VarId,
};

/// The trusted files that a text is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Those of archive format 1, which have no operators and no time.
    Classic,
    Timed,
}

/// The module with the program's names and code, and then `program` itself.
pub(super) fn print(program: &Program, names: &mut Names, dialect: Dialect) -> String {
    let mut printer =
        Printer { program, names, dialect, out: String::new(), parts: 0, this: String::new() };
    printer.out += &format!("Module {MODULE}. Import Notations.Code.\n");
    printer.numbers();
    let methods: Vec<_> = (0..program.methods.len() as u32).map(MethodId).collect();
    for &id in &methods {
        printer.method(id);
    }
    printer.whole(&methods);
    printer.out
}

struct Printer<'a> {
    program: &'a Program,
    names: &'a mut Names,
    dialect: Dialect,
    out: String,
    /// How many runs of commands have a definition of their own.
    parts: usize,
    /// The receiver `this` in the method being printed, as a term.
    this: String,
}

/// Printed commands, and how many they are at all depths.
struct Printed {
    doc: Doc,
    weight: usize,
}

impl Printer<'_> {
    fn emit(&mut self, sentence: Doc) {
        self.out += &render(&sentence);
        self.out += "\n\n";
    }

    fn numbers(&mut self) {
        let names = &*self.names;
        let variables = names.local_variables().map(|name| (name, "var")).zip(1..);
        let classes = (ClassId::NUMERALS.len() as u32..self.program.classes.len() as u32)
            .map(|id| ((names.local_class(ClassId(id)), "class"), id + 1));
        let selectors = (0..self.program.selectors.len() as u32)
            .map(|id| ((names.local_selector(SelectorId(id)), "method_name"), id + 1));
        let each = |((name, kind), number)| {
            text(format!("Definition {name} : {kind} := {number}%positive."))
        };
        self.out +=
            &(render(&fill(variables.chain(classes).chain(selectors).map(each), "")) + "\n");
        self.out.push('\n');
    }

    fn method(&mut self, id: MethodId) {
        let method = self.program.method(id);
        let body = &method.body;
        let class = self.names.local_class(method.class).to_owned();
        let attributes = self.variables(body, 0..body.attributes);
        self.this = render(&apply("This", [text(&class), attributes.clone()]));
        let code = self.block(body, &body.commands).doc;
        let fields = [
            text(class),
            text(self.names.local_selector(method.selector)),
            attributes,
            self.variables(body, body.attributes..body.attributes + body.parameters),
            text("(Block commands ").append(code).append(")"),
            self.expressions(body).term(&method.returns),
        ];
        let head = format!("{} : method", self.names.local_method(id));
        self.emit(definition(head, apply("Method", fields)));
    }

    fn whole(&mut self, methods: &[MethodId]) {
        let (program, main) = (self.program, &self.program.main);
        let code = self.block(main, &main.commands).doc;
        self.out +=
            &(render(&text("Definition main : command := Block commands ").append(code)) + ".\n");

        let classes = listed_classes(program).into_iter().map(|id| {
            let attributes = &program.class(id).attributes;
            let attributes = match (self.dialect, attributes.len()) {
                (Dialect::Timed, _) => {
                    list(attributes.iter().map(|x| text(self.names.local_attribute(x))))
                }
                (_, arity @ ..=CHUNK) => text(format!("{arity}%nat")),
                (_, arity) => text(format!("N.to_nat {arity}")),
            };
            parens(text(format!("{}, ", self.names.local_class(id))).append(attributes))
        });
        let methods = list(methods.iter().map(|&id| text(self.names.local_method(id))));
        let inputs = (self.dialect == Dialect::Timed)
            .then(|| self.variables(main, 0..program.inputs().len()));
        let fields = [list(classes), methods]
            .into_iter()
            .chain(inputs)
            .chain([self.variables(main, 0..main.attributes), text("main")]);
        self.out += &format!(
            "{}\nEnd {MODULE}.\n",
            render(&definition("program", apply("Program", fields)))
        );
        self.emit(definition("program : Semantics.program", text(format!("{MODULE}.program"))));
    }

    fn variables(&self, body: &Body, range: std::ops::Range<usize>) -> Doc {
        list(range.map(|x| self.variable(body, VarId(x as u32))))
    }

    fn variable(&self, body: &Body, x: VarId) -> Doc {
        text(self.names.local_variable(body, x))
    }

    /// A list of commands. A long or deep one is cut into parts that are defined on their own,
    /// since Coq's stack and time per command grow with the size of a definition.
    fn block(&mut self, body: &Body, commands: &[Command]) -> Printed {
        let (mut parts, mut run, mut weight) = (vec![], vec![], 0);
        for command in commands {
            let printed = self.command(body, command);
            run.push(printed.doc);
            weight += printed.weight;
            if weight >= CHUNK {
                parts.push(self.part(std::mem::take(&mut run)));
                weight = 0;
            }
        }
        if parts.is_empty() {
            return Printed { doc: braces(run), weight };
        }
        if !run.is_empty() {
            parts.push(self.part(run));
        }
        Printed { doc: escape(apply("List.concat", [list(parts)])), weight: 1 }
    }

    fn part(&mut self, run: Vec<Doc>) -> Doc {
        self.parts += 1;
        let name = self.names.fresh(&format!("part_{}", self.parts));
        let head = text(format!("Definition {name} : list command := commands "));
        self.emit(head.append(braces(run)).append("."));
        text(name)
    }

    fn command(&mut self, body: &Body, command: &Command) -> Printed {
        let mut weight = 1;
        let mut block = |printer: &mut Self, commands: &[Command]| {
            let printed = printer.block(body, commands);
            weight += printed.weight;
            printed.doc
        };
        let doc = match &command.kind {
            CommandKind::Assign(x, e) => {
                self.variable(body, *x).append(" := ").append(self.expr(body, e))
            }
            CommandKind::Store { place, value } => text("set ")
                .append(self.expr(body, place))
                .append(" := ")
                .append(self.expr(body, value)),
            CommandKind::Jump(Jump::Return, e) => text("return ").append(self.expr(body, e)),
            CommandKind::Charge(e) => text("charge ").append(self.expr(body, e)),
            CommandKind::Jump(jump, _) => text(jump.text()),
            CommandKind::Call(call) => self.call(body, call),
            CommandKind::If { guard, yes, no } if is_short(yes) && is_short(no) => {
                let head = text("if ").append(self.expr(body, guard)).append(" then ");
                let [yes, no] = [yes, no].map(|branch| match branch.first() {
                    None => text("{}"),
                    Some(only) => {
                        let printed = self.command(body, only);
                        weight += printed.weight;
                        text("{")
                            .append(Doc::line().append(printed.doc).nest(2))
                            .append(Doc::line())
                            .append("}")
                    }
                });
                head.append(yes).append(" else ").append(no).group()
            }
            CommandKind::If { guard, yes, no } => {
                let head = text("if ").append(self.expr(body, guard)).append(" then ");
                head.append(block(self, yes)).append(" else ").append(block(self, no))
            }
            CommandKind::Loop { counter, body: inner, .. } => {
                let head = text("loop ").append(self.variable(body, *counter));
                head.append(" ").append(block(self, inner))
            }
            CommandKind::While { test, guard, body: inner, .. } => {
                let mut head = text("while ").append(self.expr(body, guard));
                if !test.is_empty() {
                    head = head.append(" after ").append(block(self, test));
                }
                head.append(" ").append(block(self, inner))
            }
        };
        let label = command.label.as_ref().map(|label| comment(label).append(" "));
        Printed { doc: label.unwrap_or_else(Doc::nil).append(doc), weight }
    }

    fn call(&self, body: &Body, call: &Call) -> Doc {
        let result = call.result.map(|x| self.variable(body, x).append(" := "));
        let receiver = match call.receiver {
            Receiver::Var(x) => self.variable(body, x),
            Receiver::This => escape(text(&self.this)),
        };
        let only = call.only.as_ref().map(|classes| {
            let classes = list(classes.iter().map(|&c| text(self.names.local_class(c))));
            text(" : ").append(classes).append(" ")
        });
        let head = result.unwrap_or_else(Doc::nil).append("call ").append(receiver);
        let selector = text(format!("->{}", self.names.local_selector(call.selector)));
        let head = head.append(only.unwrap_or_else(Doc::nil)).append(selector);
        head.append(self.expressions(body).arguments(&call.arguments))
    }

    fn expressions<'a>(&'a self, body: &'a Body) -> Expressions<'a> {
        Expressions { program: self.program, names: self.names, body }
    }

    fn expr(&self, body: &Body, e: &Expr) -> Doc {
        self.expressions(body).whole(e)
    }
}

/// Whether it is at most one command, which has no block. Such branches may share a line.
fn is_short(commands: &[Command]) -> bool {
    use CommandKind::{If, Loop, While};
    commands.len() <= 1
        && !commands.iter().any(|it| matches!(it.kind, If { .. } | Loop { .. } | While { .. }))
}

fn braces(commands: Vec<Doc>) -> Doc {
    if commands.is_empty() {
        return text("{}");
    }
    let lines = commands.into_iter().enumerate().map(|(index, command)| {
        text(if index == 0 { "" } else { ";" }).append(Doc::hardline()).append(command)
    });
    text("{").append(concat(lines).nest(2)).append(Doc::hardline()).append("}")
}
