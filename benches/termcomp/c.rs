//! A C function over integers as a `.oo` program.
//!
//! Its parameters are the inputs. A call, and a variable without an initialiser, yield `any`.

use anyhow::{Context, Result, bail};
use tree_sitter::{Node, Parser};

/// A value, and whether it is sure to be 0 or 1.
struct Value(String, bool);

struct Writer<'s> {
    text: &'s str,
    /// The C names in scope with what stands for each, the innermost last.
    scope: Vec<(&'s str, String)>,
    variables: Vec<String>,
    /// For each loop around, the commands that end a round.
    round_ends: Vec<String>,
    out: String,
}

pub fn translate(text: &str) -> Result<String> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_c::LANGUAGE.into())?;
    let tree = parser.parse(text, None).context("the parser has stopped")?;
    let function = children(tree.root_node())
        .into_iter()
        .find(|it| it.kind() == "function_definition")
        .context("there is no function")?;
    let mut writer =
        Writer { text, scope: vec![], variables: vec![], round_ends: vec![], out: String::new() };
    for parameter in children(field(field(function, "declarator")?, "parameters")?) {
        parameter.child_by_field_name("declarator").map(|name| writer.declare(writer.words(name)));
    }
    let count = writer.variables.len();
    writer.statement(field(function, "body")?)?;
    let (inputs, locals) = writer.variables.split_at(count);
    let declared = [("var", inputs), ("local", locals)].into_iter().filter(|it| !it.1.is_empty());
    let declarations: String =
        declared.map(|(word, names)| format!("{word} {};\n", names.join(", "))).collect();
    Ok(format!("Class main {{\n{declarations}{}}}\n", writer.out))
}

fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|it| it.kind() != "comment").collect()
}

fn field<'t>(node: Node<'t>, name: &str) -> Result<Node<'t>> {
    node.child_by_field_name(name).with_context(|| format!("{} without {name}", node.kind()))
}

impl Value {
    fn truth(self) -> String {
        if self.1 { self.0 } else { format!("({} != 0)", self.0) }
    }
}

impl<'s> Writer<'s> {
    fn words(&self, node: Node) -> &'s str {
        &self.text[node.byte_range()]
    }

    fn declare(&mut self, name: &'s str) -> String {
        let variable = format!("{name}_{}", self.variables.len());
        self.variables.push(variable.clone());
        self.scope.push((name, variable.clone()));
        variable
    }

    fn store(&mut self, variable: String, value: &str) -> String {
        self.out += &format!("{variable} := {value};\n");
        variable
    }

    fn hold(&mut self, value: &str) -> String {
        let variable = self.declare("held");
        self.scope.pop();
        self.store(variable, value)
    }

    /// The commands that `work` writes, apart from the others.
    fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<(String, T)> {
        let before = std::mem::take(&mut self.out);
        let result = work(self)?;
        Ok((std::mem::replace(&mut self.out, before), result))
    }

    fn value(&mut self, node: Node) -> Result<Value> {
        let sign = node.child_by_field_name("operator").map_or("", |it| it.kind());
        Ok(match node.kind() {
            "true" | "false" => Value(node.kind().to_owned(), true),
            "number_literal" => {
                let digits = self.words(node).trim_start_matches('+');
                Value(
                    format!(
                        "({})",
                        digits
                            .strip_prefix("0x")
                            .map_or(digits.parse(), |it| i128::from_str_radix(it, 16))?
                    ),
                    false,
                )
            }
            "identifier" => Value(
                self.scope
                    .iter()
                    .rfind(|it| it.0 == self.words(node))
                    .context("an unknown name")?
                    .1
                    .clone(),
                false,
            ),
            "call_expression" => Value("any".to_owned(), false),
            "parenthesized_expression" => self.value(children(node)[0])?,
            "comma_expression" => self
                .effect(field(node, "left")?)
                .and_then(|()| self.value(field(node, "right")?))?,
            "unary_expression" => match (sign, self.value(field(node, "argument")?)?) {
                ("!", operand) => Value(format!("!{}", operand.truth()), true),
                ("-", operand) => Value(format!("(-{})", operand.0), false),
                ("+", operand) => operand,
                _ => bail!("the operator {sign}"),
            },
            "update_expression" => {
                let variable = self.value(field(node, "argument")?)?.0;
                let old = (!self.words(node).starts_with(sign)).then(|| self.hold(&variable));
                self.effect(node)?;
                Value(old.unwrap_or(variable), false)
            }
            "assignment_expression" => {
                let (variable, given) =
                    (self.value(field(node, "left")?)?.0, self.value(field(node, "right")?)?.0);
                let given =
                    if sign == "=" { given } else { format!("{variable} {} {given}", &sign[..1]) };
                Value(self.store(variable, &given), false)
            }
            "conditional_expression" => {
                let (guard, result) =
                    (self.value(field(node, "condition")?)?.truth(), self.hold("0"));
                let (first, yes) = self.apart(|it| it.value(field(node, "consequence")?))?;
                let (second, no) = self.apart(|it| it.value(field(node, "alternative")?))?;
                self.out += &format!(
                    "if {guard} then {{ {first}{result} := {}; }} else {{ {second}{result} := {}; }}\n",
                    yes.0, no.0
                );
                Value(result, false)
            }
            "binary_expression" => {
                let left = self.value(field(node, "left")?)?;
                let (effects, right) = self.apart(|it| it.value(field(node, "right")?))?;
                if !matches!(sign, "&&" | "||") {
                    self.out += &effects;
                    Value(format!("({} {sign} {})", left.0, right.0), !"+-*/%".contains(sign))
                } else if effects.is_empty() {
                    Value(format!("({} {sign} {})", left.truth(), right.truth()), true)
                } else {
                    let result = self.hold(&left.truth());
                    self.out += &format!(
                        "if {result} == {} then {{ {effects}{result} := {}; }}\n",
                        u8::from(sign == "&&"),
                        right.truth()
                    );
                    Value(result, true)
                }
            }
            other => bail!("{other}"),
        })
    }

    fn effect(&mut self, node: Node) -> Result<()> {
        match node.kind() {
            "update_expression" => {
                let (variable, sign) =
                    (self.value(field(node, "argument")?)?.0, field(node, "operator")?.kind());
                self.store(variable.clone(), &format!("{variable} {} 1", &sign[..1]));
                Ok(())
            }
            "comma_expression" => children(node).into_iter().try_for_each(|it| self.effect(it)),
            _ => self.value(node).map(drop),
        }
    }

    fn declaration(&mut self, node: Node) -> Result<()> {
        for (number, constant) in field(node, "type")?
            .child_by_field_name("body")
            .map_or(vec![], children)
            .into_iter()
            .enumerate()
        {
            self.scope.push((self.words(field(constant, "name")?), number.to_string()));
        }
        for declarator in node.children_by_field_name("declarator", &mut node.walk()) {
            let variable = self.declare(
                self.words(declarator.child_by_field_name("declarator").unwrap_or(declarator)),
            );
            let given =
                declarator.child_by_field_name("value").map(|it| self.value(it)).transpose()?;
            self.store(variable, &given.map_or("any".to_owned(), |it| it.0));
        }
        Ok(())
    }

    fn repetition(&mut self, node: Node) -> Result<()> {
        let part = |name: &str| node.child_by_field_name(name);
        part("initializer").map_or(Ok(()), |it| self.statement(it))?;
        let (test, guard) = self.apart(|it| {
            part("condition").map_or(Ok("true".to_owned()), |guard| Ok(it.value(guard)?.truth()))
        })?;
        let (update, ()) =
            self.apart(|it| part("update").map_or(Ok(()), |update| it.effect(update)))?;
        let leave = format!("{test}if !{guard} then break;\n");
        let (head, end) = match node.kind() {
            "do_statement" => ("while true {\n".to_owned(), leave),
            _ if test.is_empty() => (format!("while {guard} {{\n"), update),
            _ => (format!("while true {{\n{leave}"), update),
        };
        self.out += &head;
        self.round_ends.push(end);
        self.statement(field(node, "body")?)?;
        self.out += &format!("{}}}\n", self.round_ends.pop().unwrap_or_default());
        Ok(())
    }

    fn statement(&mut self, node: Node) -> Result<()> {
        let known = self.scope.len();
        match node.kind() {
            "declaration" => return self.declaration(node),
            "compound_statement" | "else_clause" | "expression_statement" => {
                children(node).into_iter().try_for_each(|it| self.statement(it))?
            }
            "labeled_statement" => {
                return children(node).into_iter().skip(1).try_for_each(|it| self.statement(it));
            }
            "if_statement" => {
                let guard = self.value(field(node, "condition")?)?.truth();
                let (yes, ()) = self.apart(|it| it.statement(field(node, "consequence")?))?;
                let (no, ()) = self.apart(|it| {
                    node.child_by_field_name("alternative").map_or(Ok(()), |no| it.statement(no))
                })?;
                self.out += &format!("if {guard} then {{\n{yes}}} else {{\n{no}}}\n");
            }
            "while_statement" | "do_statement" | "for_statement" => self.repetition(node)?,
            "break_statement" => self.out += "break;\n",
            "continue_statement" => {
                self.out += &format!(
                    "{}continue;\n",
                    self.round_ends.last().context("`continue` outside a loop")?
                )
            }
            "return_statement" => self.out += "return;\n",
            _ => self.effect(node)?,
        }
        self.scope.truncate(known);
        Ok(())
    }
}
