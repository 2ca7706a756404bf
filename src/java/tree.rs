//! The syntax tree of a Java file, from tree-sitter.

use crate::diagnostic::Diagnostic;
use crate::limits::{NESTING, deep};
use crate::span::Span;

pub type Refusal<T> = Result<T, Diagnostic>;

/// The kinds and the fields are those of tree-sitter's grammar. Comments are left out.
#[derive(Debug)]
pub struct Node<'s> {
    pub kind: &'static str,
    /// Its role in its parent.
    pub field: Option<&'static str>,
    pub is_named: bool,
    pub text: &'s str,
    pub span: Span,
    pub children: Vec<Node<'s>>,
}

/// Stands for what is nested deeper than the limit.
pub const TOO_DEEP: &str = "nesting_past_the_limit";

/// The file that starts at this byte of its source.
pub fn parse(text: &str, offset: u32) -> Refusal<Node<'_>> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).expect("the grammar fits the parser");
    let mut read = text.as_bytes().to_vec();
    let tree = loop {
        let tree = parser.parse(&read, None).expect("nothing cancels the parser");
        let brackets = false_casts(&tree, text);
        if brackets.is_empty() {
            break tree;
        }
        brackets.into_iter().for_each(|at| read[at] = b' ');
    };
    let span = |node: tree_sitter::Node| Span {
        start: offset + node.start_byte() as u32,
        end: offset + node.end_byte() as u32,
    };
    let mut node = tree.root_node();
    if node.has_error() {
        while let Some(inner) =
            node.children(&mut node.walk()).find(|child| child.has_error() || child.is_missing())
        {
            node = inner;
        }
        let what = if node.is_missing() {
            format!("`{}` is missing here", node.kind())
        } else {
            "this cannot be read".to_owned()
        };
        return Err(Diagnostic::error("this is not well-formed Java").label(span(node), what));
    }
    convert(&mut tree.walk(), text, &span, 0)
}

/// The brackets of each `(a.b) - c` that the parser has taken for a cast. In Java it is a difference.
fn false_casts(tree: &tree_sitter::Tree, text: &str) -> Vec<usize> {
    let (mut found, mut cursor) = (vec![], tree.walk());
    loop {
        let node = cursor.node();
        if node.kind() == "cast_expression"
            && node
                .child_by_field_name("type")
                .is_some_and(|it| it.kind().ends_with("type_identifier"))
            && node
                .child_by_field_name("value")
                .is_some_and(|it| text[it.start_byte()..].starts_with(['+', '-']))
        {
            let parts: Vec<_> = node.children(&mut node.walk()).collect();
            found.extend(
                parts
                    .iter()
                    .filter(|it| ["(", ")"].contains(&it.kind()) && !it.is_missing())
                    .map(|it| it.start_byte()),
            );
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return found;
                }
            }
        }
    }
}

fn convert<'s>(
    cursor: &mut tree_sitter::TreeCursor,
    text: &'s str,
    span: &dyn Fn(tree_sitter::Node) -> Span,
    depth: usize,
) -> Refusal<Node<'s>> {
    let own = cursor.node();
    let kind = if depth > NESTING / 2 { TOO_DEEP } else { own.kind() };
    let mut node = Node {
        kind,
        field: cursor.field_name(),
        is_named: own.is_named(),
        text: &text[own.byte_range()],
        span: span(own),
        children: vec![],
    };
    if kind != TOO_DEEP && cursor.goto_first_child() {
        loop {
            let child = deep(|| convert(cursor, text, span, depth + 1))?;
            if !child.kind.ends_with("_comment") {
                node.children.push(child);
            } else if ends_by_escape(child.text) {
                return Err(child.refuse("a Unicode escape that can end a comment"));
            }
            if !cursor.goto_next_sibling() {
                break;
            }
        }
        cursor.goto_parent();
    }
    Ok(node)
}

/// Java reads escapes before comments, and the parser does not.
fn ends_by_escape(comment: &str) -> bool {
    let escapes =
        comment.split("\\u").skip(1).filter_map(|rest| rest.trim_start_matches('u').get(..4));
    escapes
        .map(str::to_ascii_lowercase)
        .any(|code| ["000a", "000d", "002a", "002f"].contains(&&*code))
}

impl<'s> Node<'s> {
    pub fn all(&self, field: &'static str) -> impl Iterator<Item = &Node<'s>> {
        self.children.iter().filter(move |child| child.field == Some(field))
    }

    pub fn get(&self, field: &'static str) -> Option<&Node<'s>> {
        self.all(field).next()
    }

    /// A child that the grammar always gives.
    pub fn at(&self, field: &'static str) -> Refusal<&Node<'s>> {
        self.get(field).ok_or_else(|| self.unknown())
    }

    pub fn named(&self) -> impl DoubleEndedIterator<Item = &Node<'s>> + Clone {
        self.children.iter().filter(|child| child.is_named)
    }

    pub fn first(&self) -> Refusal<&Node<'s>> {
        self.named().next().ok_or_else(|| self.unknown())
    }

    pub fn child(&self, kind: &str) -> Option<&Node<'s>> {
        self.children.iter().find(|child| child.kind == kind)
    }

    pub fn name(&self) -> &'s str {
        self.get("name").map_or("", |name| name.text)
    }

    pub fn is(&self, modifier: &str) -> bool {
        self.child("modifiers").is_some_and(|all| all.child(modifier).is_some())
    }

    /// Whether it, or a node inside it, is wanted.
    pub fn holds(&self, wanted: &impl Fn(&Node) -> bool) -> bool {
        wanted(self) || deep(|| self.children.iter().any(|child| child.holds(wanted)))
    }

    pub fn without_brackets(&self) -> &Node<'s> {
        self.named()
            .next()
            .filter(|_| self.kind == "parenthesized_expression")
            .map_or(self, Node::without_brackets)
    }

    /// The error for a construct outside the subset. Its title is the same wherever the construct stands.
    pub fn refuse(&self, what: &str) -> Diagnostic {
        let end = self.span.start + self.text.find('\n').unwrap_or(self.text.len()) as u32;
        Diagnostic::error(format!("{what} is outside the Java subset"))
            .label(Span { start: self.span.start, end }, "")
    }

    /// The same by its kind, with the usual way around it.
    pub fn unknown(&self) -> Diagnostic {
        let (what, cure) = match self.kind {
            "lambda_expression" => {
                ("a lambda", "write a static nested class that implements the interface")
            }
            "method_reference" => ("a method reference", "call the method directly"),
            "try_statement" | "try_with_resources_statement" => {
                ("`try`", "test for the failure with `if`; an exception ends the run")
            }
            "synchronized_statement" => {
                ("`synchronized`", "leave it out: there is only one thread")
            }
            "floating_point_type"
            | "decimal_floating_point_literal"
            | "hex_floating_point_literal" => {
                ("floating point", "compute with `long`, in a smaller unit")
            }
            "class_body" => ("an anonymous class", "give it a name, as a static nested class"),
            "class_declaration"
            | "record_declaration"
            | "enum_declaration"
            | "interface_declaration" => {
                ("a local class", "move it out of the method, as a static nested class")
            }
            kind => return self.refuse(&kind.replace('_', " ")),
        };
        self.refuse(what).note(cure)
    }
}
