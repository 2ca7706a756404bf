//! The program in Coq, in the notation of `coq/Trusted/Notations.v`.
//!
//! Trusted: the theorems are about what is printed here. The term computes to the lowered
//! program node for node, with a `Block` for each list of commands. `verify` compares an
//! archived program with it, so what it computes to for a given source must never change.

use super::layout::{
    CHUNK, Doc, apply, comment, concat, definition, fill, list, numeral, parens, render, text,
};
use super::names::{MODULE, Names};
use crate::program::{
    Body, Call, ClassId, Command, CommandKind, Expr, MethodId, Program, Receiver, SelectorId, VarId,
};

/// The module with the program's names and code, and then `program` itself.
pub(super) fn print(program: &Program, names: &mut Names) -> String {
    let mut printer = Printer { program, names, out: String::new(), parts: 0, this: String::new() };
    printer.out += &format!("Module {MODULE}.\nImport Notations.Code.\n\n");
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
        for ((name, kind), number) in variables.chain(classes).chain(selectors) {
            self.out += &format!("Definition {name} : {kind} := {number}%positive.\n");
        }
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
            self.term(body, &method.returns),
        ];
        let head = format!("{} : method", self.names.local_method(id));
        self.emit(definition(head, apply("Method", fields)));
    }

    fn whole(&mut self, methods: &[MethodId]) {
        let (program, main) = (self.program, &self.program.main);
        let code = self.block(main, &main.commands).doc;
        self.emit(text("Definition main : command := Block commands ").append(code).append("."));

        let declared = program.classes.iter().zip(0..).skip(ClassId::NUMERALS.len());
        let classes = declared.map(|(class, id)| {
            let name = self.names.local_class(ClassId(id));
            match class.attributes.len() {
                arity if arity <= CHUNK => text(format!("({name}, {arity}%nat)")),
                arity => text(format!("({name}, N.to_nat {arity})")),
            }
        });
        let fields = [
            list(classes),
            list(methods.iter().map(|&id| text(self.names.local_method(id)))),
            self.variables(main, 0..main.attributes),
            text("main"),
        ];
        self.emit(definition("program", apply("Program", fields)));
        self.out += &format!("End {MODULE}.\n\n");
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
            CommandKind::Call(call) => self.call(body, call),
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
        head.append(self.arguments(body, &call.arguments))
    }

    fn arguments(&self, body: &Body, arguments: &[Expr]) -> Doc {
        parens(fill(arguments.iter().map(|e| self.expr(body, e)), ","))
    }

    /// An expression where Coq expects a term.
    fn term(&self, body: &Body, e: &Expr) -> Doc {
        text("expr(").append(self.expr(body, e)).append(")")
    }

    fn expr(&self, body: &Body, e: &Expr) -> Doc {
        match e {
            Expr::Var(x) => self.variable(body, *x),
            Expr::Unary(n) => text(format!("#{}", numeral(n))),
            Expr::Binary(digits) => {
                let digits = list(digits.iter().map(|digit| text(digit.to_string())));
                escape(apply("with_digits", [digits, text("expr(#0)")]))
            }
            Expr::New(class, arguments) => {
                let head = text(format!("new {}", self.names.local_class(*class)));
                head.append(self.arguments(body, arguments))
            }
        }
    }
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

/// A Coq term inside the notation.
fn escape(term: Doc) -> Doc {
    text("<< ").append(term).append(" >>")
}
