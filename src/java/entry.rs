//! The method that a translation starts from, and the names that choose it.

use super::classes::{Classes, Member};
use super::tree::Refusal;
use crate::diagnostic::{Diagnostic, spelling};
use crate::source::Source;
use crate::span::Span;

/// The most choices that an error lists.
const LISTED: usize = 30;

pub struct Entry<'s> {
    pub(super) member: Member<'s>,
    /// Such as `Sort.bubble`, or among overloads `Sort.max/2`, or `Sort.max/2@14` with its line.
    pub name: String,
    pub span: Span,
    /// Its class, with the package and the classes around it.
    class: String,
    arity: usize,
    line: u32,
}

/// Each method that has a body.
pub fn all<'s>(classes: &Classes<'s>, source: &Source) -> Vec<Entry<'s>> {
    let of_class = |owner: usize| {
        let nodes = classes.all[owner]
            .members()
            .filter(|it| it.kind == "method_declaration" && it.get("body").is_some());
        let members: Vec<_> = nodes
            .map(|node| Member { owner, node })
            .map(|it| (it, classes.parameters(it).len()))
            .collect();
        let entry = |&(member, arity): &(Member<'s>, usize)| {
            let span = member.node.get("name").unwrap_or(member.node).span;
            let line = source.line_in_file(span.start);
            let overloads = members.iter().filter(|it| it.0.node.name() == member.node.name());
            let suffix =
                match (overloads.clone().count(), overloads.filter(|it| it.1 == arity).count()) {
                    (1, _) => String::new(),
                    (_, 1) => format!("/{arity}"),
                    _ => format!("/{arity}@{line}"),
                };
            let name = format!("{}.{}{suffix}", classes.name(owner), member.node.name());
            Entry { member, name, span, class: classes.full_name(owner), arity, line }
        };
        Vec::from_iter(members.iter().map(entry))
    };
    (0..classes.all.len()).flat_map(of_class).collect()
}

impl Entry<'_> {
    /// With its package.
    pub fn full_name(&self) -> String {
        format!("{}.{}", self.class, self.name.split_once('.').map_or("", |it| it.1))
    }

    /// Whether the name fits it, and then whether it spells its class in full.
    fn fits(&self, name: &str) -> Option<bool> {
        let mut rest = name;
        for (mark, own) in [('@', self.line as usize), ('/', self.arity)] {
            if let Some((before, number)) = rest.split_once(mark) {
                (number.parse() == Ok(own)).then_some(())?;
                rest = before;
            }
        }
        let path = format!(".{}.{}", self.class, self.member.node.name());
        path.strip_suffix(&format!(".{rest}")).map(str::is_empty)
    }
}

/// Without a name it is the only `main`, or else the only public method, or else the only method.
pub fn choose<'e, 's>(all: &'e [Entry<'s>], name: Option<&str>) -> Refusal<&'e Entry<'s>> {
    let such = |is_it: &dyn Fn(&Entry) -> bool| Vec::from_iter(all.iter().filter(|it| is_it(it)));
    let tiers = match name {
        Some(name) => {
            vec![such(&|it| it.fits(name) == Some(true)), such(&|it| it.fits(name).is_some())]
        }
        None => vec![
            such(&|it| it.member.node.name() == "main" && it.member.is_static()),
            such(&|it| it.member.node.is("public")),
            such(&|_| true),
        ],
    };
    let (title, choices) = match (tiers.into_iter().find(|tier| !tier.is_empty()), name) {
        (Some(found), _) if found.len() == 1 => return Ok(found[0]),
        (None, _) if all.is_empty() => {
            return Err(Diagnostic::error("there is no Java method to start from"));
        }
        (Some(found), Some(name)) => (format!("`{name}` names several methods"), found),
        (None, Some(name)) => {
            let names = all
                .iter()
                .map(|it| if name.contains('.') { &it.name } else { it.member.node.name() });
            (
                format!(
                    "there is no method `{name}`: {}",
                    spelling::hint(name, names, "see the choices below".to_owned())
                ),
                such(&|_| true),
            )
        }
        (_, None) => ("there are several methods to start from".to_owned(), such(&|_| true)),
    };
    let shown = |entry: &&Entry| {
        if choices.iter().filter(|it| it.name == entry.name).count() > 1 {
            entry.full_name()
        } else {
            entry.name.clone()
        }
    };
    let mut names: Vec<_> = choices.iter().take(LISTED).map(shown).collect();
    names.extend(
        (choices.len() > LISTED)
            .then(|| format!("and {} more, which `oo2coq survey` lists", choices.len() - LISTED)),
    );
    Err(Diagnostic::error(title).note(format!("choose one with --entry: {}", names.join(", "))))
}
