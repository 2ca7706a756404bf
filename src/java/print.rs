//! The `.oo` text of a unit. A method becomes a class whose attributes are what it changes for its caller.

use std::collections::BTreeSet;

use super::ir::{Expr, Jump, Kind, Place, Root, Statement, Step, Unit, walk};
use super::names::{Names, Own};
use super::passes::calls::Calls;
use super::passes::effects::Effects;
use crate::language::limits::deep;
use crate::language::span::Span;

/// Each line of the text, with the Java that it stands for.
pub type Lines = Vec<(String, Span)>;

/// A loop or a block that a statement stands in.
#[derive(Clone, Copy)]
struct Around<'u> {
    label: usize,
    /// For a loop, what comes between two rounds.
    between: Option<[&'u [Statement]; 2]>,
}

struct Printer<'u> {
    unit: &'u Unit,
    effects: &'u [Effects],
    names: &'u Names,
    method: usize,
    around: Vec<Around<'u>>,
    depth: usize,
    lines: Lines,
    /// The names that have been printed.
    used: BTreeSet<&'u str>,
}

pub fn print(unit: &Unit, names: &Names, effects: &[Effects], calls: &Calls) -> Lines {
    let mut lines = vec![];
    for (class, name) in unit.classes.iter().zip(&names.classes) {
        lines.push((
            format!(
                "Class {name} {{ {}}}",
                declare("var", class.fields.iter().map(|&field| &*names.fields[field]), " ")
            ),
            class.span,
        ));
    }
    for &method in calls.groups.iter().flatten() {
        lines.push((String::new(), unit.methods[method].span));
        let printer = Printer {
            unit,
            effects,
            names,
            method,
            around: vec![],
            depth: 1 + usize::from(method > 0),
            lines: vec![],
            used: BTreeSet::new(),
        };
        lines.extend(printer.whole(calls.is_recursive[method]));
    }
    lines
}

fn declare<'a>(word: &str, names: impl IntoIterator<Item = &'a str>, after: &str) -> String {
    let names: Vec<_> = names.into_iter().collect();
    if names.is_empty() { String::new() } else { format!("{word} {};{after}", names.join(", ")) }
}

/// The higher, the tighter.
fn level(sign: &str) -> u8 {
    match sign {
        "||" => 1,
        "&&" => 2,
        "+" | "-" | "++" => 4,
        "*" | "/" | "%" => 5,
        _ => 3,
    }
}

impl<'u> Printer<'u> {
    /// What a method is given: first that which it changes, and then the rest.
    fn interface(&self, method: usize) -> (Vec<Root>, Vec<Root>) {
        let effects = &self.effects[method];
        let all = (0..self.unit.methods[method].parameters)
            .map(Root::Local)
            .chain(effects.statics.iter().copied().map(Root::Static));
        all.partition(|root| effects.changed.contains(root))
    }

    fn name(&self, method: usize, root: Root) -> &'u str {
        match root {
            Root::Local(variable) => &self.names.methods[method].1[variable],
            Root::Static(field) => &self.names.statics[field],
        }
    }

    /// In a `main`, whether a class has been initialised is neither an input nor an output. Nor is a variable of the unit's own.
    fn flags(&self) -> impl Iterator<Item = &'u String> + use<'u> {
        let (is_main, all) = (self.unit.is_main, self.unit.statics.iter().zip(&self.names.statics));
        let own = &self.names.statics[self.unit.statics.len()..];
        all.filter(move |it| is_main && it.0.is_flag).map(|it| it.1).chain(own)
    }

    fn whole(mut self, is_recursive: bool) -> Lines {
        let (method, ([class, selector], variables)) =
            (&self.unit.methods[self.method], &self.names.methods[self.method]);
        self.block(&method.statements);
        if self.method == 0
            && method.statements.last().is_some_and(|it| matches!(it.kind, Kind::Return(_)))
        {
            self.lines.pop_if(|line| line.0.trim() == "return;");
        }
        let locals = variables[method.parameters..]
            .iter()
            .chain(&self.names.own)
            .chain(self.flags().filter(|_| self.method == 0))
            .map(String::as_str)
            .filter(|name| self.used.contains(name));
        let named = |roots: Vec<Root>| {
            Vec::from_iter(roots.into_iter().map(|root| self.name(self.method, root)))
        };
        let (head, foot) = if self.method == 0 {
            let (parameters, statics) = (
                variables[..method.parameters].iter().map(String::as_str),
                self.names
                    .statics
                    .iter()
                    .filter(|it| self.flags().all(|flag| flag != *it))
                    .map(String::as_str),
            );
            let inputs = parameters.chain(statics.clone().filter(|_| !self.unit.is_main));
            let outputs = statics
                .filter(|_| self.unit.is_main)
                .chain(method.has_result.then_some(&*self.names.result));
            (
                vec![
                    "Class main {".to_owned(),
                    declare("  var", inputs, ""),
                    declare("  output", outputs, ""),
                    declare("  local", locals, ""),
                ],
                vec!["}"],
            )
        } else {
            let (changed, others) = self.interface(self.method);
            let mark = if is_recursive { "recursive " } else { "" };
            let signature = format!("  {mark}{selector}({}) {{", named(others).join(", "));
            (
                vec![
                    format!("Class {class} {{"),
                    declare("  var", named(changed), ""),
                    signature,
                    declare("    var", locals, ""),
                ],
                vec!["  }", "}"],
            )
        };
        let head: Vec<_> = head
            .into_iter()
            .filter(|line| !line.is_empty())
            .map(|line| (line, method.span))
            .collect();
        head.into_iter()
            .chain(self.lines)
            .chain(foot.into_iter().map(|line| (line.to_owned(), method.span)))
            .collect()
    }

    fn line(&mut self, span: Span, text: impl AsRef<str>) {
        self.lines.push((format!("{}{}", "  ".repeat(self.depth), text.as_ref()), span));
    }

    fn own(&mut self, which: Own) -> &'u str {
        self.used.insert(&self.names.own[which as usize]);
        &self.names.own[which as usize]
    }

    fn variable(&mut self, root: Root) -> &'u str {
        self.used.insert(self.name(self.method, root));
        self.name(self.method, root)
    }

    fn place(&mut self, place: &Place) -> String {
        let place = self.effects[self.method].resolve(place);
        place.steps.iter().fold(self.variable(place.root).to_owned(), |before, step| match step {
            Step::Field(field) => format!("{before}.{}", self.names.fields[*field]),
            Step::Item(index) => format!("{before}[{}]", self.expr(index, 0)),
        })
    }

    fn list(&mut self, items: &[Expr]) -> String {
        Vec::from_iter(items.iter().map(|item| self.expr(item, 0))).join(", ")
    }

    fn expr(&mut self, expr: &Expr, around: u8) -> String {
        let (own, text) = deep(|| match expr {
            Expr::Number(number) => (6, number.to_string()),
            Expr::Exact => unreachable!("each version has its own branch"),
            Expr::Text(units) => {
                (7, format!("[{}]", Vec::from_iter(units.iter().map(u16::to_string)).join(", ")))
            }
            Expr::Any | Expr::Opaque(..) => (7, "any".to_owned()),
            Expr::Null => (7, "0".to_owned()),
            Expr::Wrap(_, inner) | Expr::Boxed(_, inner) => (7, self.expr(inner, around)),
            Expr::Read(place) | Expr::Unboxed(place) => (7, self.place(place)),
            Expr::Length(place) => (7, format!("{}.length", self.place(place))),
            Expr::Unary(sign, operand) => (6, format!("{sign}{}", self.expr(operand, 7))),
            Expr::Binary(sign, sides) => {
                let own = level(sign);
                (
                    own,
                    format!(
                        "{} {sign} {}",
                        self.expr(&sides[0], own + u8::from(own == 3)),
                        self.expr(&sides[1], own + 1)
                    ),
                )
            }
            Expr::IsNull(place, _) => (3, format!("{} is Eps", self.place(place))),
            Expr::Is(place, class) => {
                (3, format!("{} is {}", self.place(place), self.names.classes[*class]))
            }
            Expr::New(class, fields) => {
                (7, format!("new {}({})", self.names.classes[*class], self.list(fields)))
            }
            Expr::Items(items) => (7, format!("[{}]", self.list(items))),
            Expr::Filled(operands) => (7, format!("array({})", self.list(&operands[..]))),
            Expr::Slice(place, limits) => (
                7,
                format!(
                    "{}[{}..{}]",
                    self.place(place),
                    self.expr(&limits[0], 0),
                    self.expr(&limits[1], 0)
                ),
            ),
        });
        if own < around { format!("({text})") } else { text }
    }

    fn nested<T>(&mut self, span: Span, head: String, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.line(span, format!("{head} {{"));
        self.depth += 1;
        let result = deep(|| inside(self));
        self.depth -= 1;
        self.line(span, "}");
        result
    }

    /// Yields whether a jump to the end of a block may be under way after it. What it skips is under a test.
    fn block(&mut self, statements: &'u [Statement]) -> bool {
        for (at, statement) in statements.iter().enumerate() {
            if self.statement(statement) {
                if at + 1 < statements.len() {
                    let head = format!("if {} == 0 then", self.own(Own::Jump));
                    self.nested(statement.span, head, |printer| {
                        printer.block(&statements[at + 1..])
                    });
                }
                return true;
            }
        }
        false
    }

    fn statement(&mut self, Statement { kind, span }: &'u Statement) -> bool {
        let (span, effects) = (*span, &self.effects[self.method]);
        let text = match kind {
            Kind::Assign(target, Expr::Read(place))
                if target.as_local().is_some_and(|it| effects.aliases.contains_key(&it)) =>
            {
                // The place has to be there, as in Java.
                let (name, meant) = (self.name(self.method, target.root), self.place(place));
                if !place.steps.is_empty() {
                    self.variable(target.root);
                    self.line(span, format!("{name} := {meant}; {name} := 0; // from here on, {meant} stands for {name}"));
                }
                return false;
            }
            Kind::Assign(target, value) => {
                format!("{} := {};", self.place(target), self.expr(value, 0))
            }
            Kind::Append(list, item) => {
                format!("{0} := {0} ++ [{1}];", self.place(list), self.expr(item, 0))
            }
            Kind::Splice(list, operands, _) => {
                format!("{} := {};", self.place(list), self.spliced(list, operands))
            }
            Kind::Call { method, arguments, result } => {
                self.call(span, *method, arguments, *result);
                return false;
            }
            Kind::If(guard, [yes, no]) => {
                // Only a comparison tells the search which integer an item is.
                let is_item = matches!(guard, Expr::Read(place) if matches!(place.steps.last(), Some(Step::Item(_))));
                let head = format!(
                    "if {}{} then",
                    self.expr(guard, 0),
                    if is_item { " != 0" } else { "" }
                );
                let first = self.nested(span, head, |printer| printer.block(yes));
                if no.is_empty() {
                    return first;
                }
                self.lines.pop();
                return self.nested(span, "} else".to_owned(), |printer| printer.block(no))
                    || first;
            }
            Kind::Loop { label, test, guard, body, update, .. } => {
                self.block(test);
                let head = format!("while {}", self.expr(guard, 0));
                self.around.push(Around { label: *label, between: Some([update, test]) });
                self.nested(span, head, |printer| {
                    [body, update, test].map(|block| printer.block(block))
                });
                self.around.pop();
                return self.jumps_on(span, kind, *label);
            }
            Kind::Block(label, inner) => {
                self.around.push(Around { label: *label, between: None });
                let pending = self.block(inner);
                self.around.pop();
                if pending {
                    let flag = self.own(Own::Jump);
                    self.line(
                        span,
                        format!("if {flag} == {} then {flag} := 0;", code(Jump::Break(*label))),
                    );
                }
                return pending
                    && self.escaping(kind, *label).iter().any(|&jump| self.target(jump).is_none());
            }
            Kind::Jump(jump) => return self.jump(span, *jump),
            Kind::Return(Some(value)) if self.method == 0 => {
                let text = format!("{} := {};", self.names.result, self.expr(value, 0));
                self.line(span, text);
                "return;".to_owned()
            }
            Kind::Return(Some(value)) => format!("return {};", self.expr(value, 0)),
            Kind::Return(None) => "return;".to_owned(),
            Kind::Fail => "fail;".to_owned(),
            Kind::Charge(amount) => format!("charge {};", self.expr(amount, 0)),
            Kind::Observe(value) => {
                format!("{} := {};", self.own(Own::Observed), self.expr(value, 0))
            }
            Kind::Forget(..) => {
                format!("{} := any; // a change that is forgotten", self.own(Own::Observed))
            }
            Kind::Doubt(_) | Kind::Ghost(..) | Kind::Note(..) => return false,
        };
        self.line(span, text);
        false
    }

    /// The list with other items in the place of some. It fails unless those are there.
    fn spliced(&mut self, list: &Place, [from, to, items]: &[Expr; 3]) -> String {
        let own = self.place(list);
        let (first, last, end) = (self.expr(from, 0), self.expr(to, 0), format!("{own}.length"));
        let parts = [
            (first != "0").then(|| {
                if first == end && last == end { own.clone() } else { format!("{own}[0..{first}]") }
            }),
            (*items != Expr::Items(vec![])).then(|| self.expr(items, 5)),
            (last != end)
                .then(|| if last == "0" { own.clone() } else { format!("{own}[{last}..{end}]") }),
        ];
        let joined = Vec::from_iter(parts.into_iter().flatten()).join(" ++ ");
        if joined.is_empty() { "[]".to_owned() } else { joined }
    }

    /// The innermost loop, unless the jump ends at a block inside that.
    fn target(&self, jump: Jump) -> Option<Around<'u>> {
        let innermost = self
            .around
            .iter()
            .rev()
            .find(|it| it.between.is_some() || jump == Jump::Break(it.label));
        innermost.copied().filter(|it| it.between.is_some())
    }

    /// The jumps in a loop or a block that end outside it.
    fn escaping(&self, kind: &Kind, own: usize) -> BTreeSet<Jump> {
        let mut found = BTreeSet::new();
        let is_outside =
            |label: usize| label != own && self.around.iter().any(|it| it.label == label);
        for block in kind.blocks() {
            walk(block, &mut |it| {
                found.extend(
                    if let Kind::Jump(jump @ (Jump::Break(label) | Jump::Continue(label))) = it.kind
                    {
                        is_outside(label).then_some(jump)
                    } else {
                        None
                    },
                )
            });
        }
        found
    }

    /// After a loop, each jump that has left it goes on.
    fn jumps_on(&mut self, span: Span, kind: &Kind, own: usize) -> bool {
        let mut pending = false;
        for jump in self.escaping(kind, own) {
            let flag = self.own(Own::Jump);
            pending |= self.nested(span, format!("if {flag} == {} then", code(jump)), |printer| {
                printer.line(span, format!("{flag} := 0;"));
                printer.jump(span, jump)
            });
        }
        pending
    }

    fn jump(&mut self, span: Span, jump: Jump) -> bool {
        let innermost = self.target(jump);
        match innermost {
            Some(Around { label, .. }) if jump == Jump::Break(label) => {}
            Some(Around { label, between: Some(between) }) if jump == Jump::Continue(label) => {
                between.into_iter().for_each(|block| _ = self.block(block));
                self.line(span, "continue;");
                return false;
            }
            _ => {
                let flag = self.own(Own::Jump);
                self.line(span, format!("{flag} := {};", code(jump)));
            }
        }
        innermost.into_iter().for_each(|_| self.line(span, "break;"));
        innermost.is_none()
    }

    fn call(&mut self, span: Span, method: usize, arguments: &[Expr], result: Option<usize>) {
        let ((changed, others), [class, selector]) =
            (self.interface(method), &self.names.methods[method].0);
        let mut given = |roots: &[Root]| -> Vec<String> {
            roots
                .iter()
                .map(|&root| {
                    if let Root::Local(parameter) = root {
                        self.expr(&arguments[parameter], 0)
                    } else {
                        self.variable(root).to_owned()
                    }
                })
                .collect()
        };
        let (places, others) = (given(&changed), given(&others).join(", "));
        let result = result
            .map_or(String::new(), |result| format!("{} := ", self.variable(Root::Local(result))));
        if changed.is_empty() {
            return self.line(span, format!("{result}new {class}().{selector}({others});"));
        }
        let call = self.own(Own::Call);
        self.line(span, format!("{call} := new {class}({});", places.join(", ")));
        self.line(span, format!("{result}{call}.{selector}({others});"));
        for (root, place) in changed.into_iter().zip(places) {
            if !matches!(root, Root::Local(parameter) if !matches!(arguments[parameter], Expr::Read(_)))
            {
                self.line(span, format!("{place} := {call}.{};", self.name(method, root)));
            }
        }
    }
}

fn code(jump: Jump) -> usize {
    match jump {
        Jump::Break(label) => 2 * label + 1,
        Jump::Continue(label) => 2 * label + 2,
    }
}
