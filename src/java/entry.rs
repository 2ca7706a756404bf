//! The method that a translation starts from, and the names that choose it.

use rustc_hash::FxHashMap;

use super::ir::Refusal;
use super::javac::{Form, Method, MethodId, World};
use crate::language::diagnostic::{Diagnostic, spelling};
use crate::language::source::Source;
use crate::language::span::Span;

/// The most choices that an error lists.
const LISTED: usize = 30;

pub struct Entry {
    pub(super) world: usize,
    pub(super) method: MethodId,
    /// Such as `Sort.bubble`, or among overloads `Sort.max/2`, or `Sort.max/2@14` with its line.
    pub name: String,
    pub span: Span,
    /// Such as `util.Sort.max(int, int)`.
    pub signature: String,
    /// Its class, with the package and the classes around it.
    class: String,
    own_name: String,
    pub arity: usize,
    line: u32,
    is_main: bool,
    is_public: bool,
}

/// Each method that has a body, in the order of the text.
pub fn all(worlds: &[World], source: &Source) -> Vec<Entry> {
    let mut entries = vec![];
    for (at, world) in worlds.iter().enumerate() {
        let mut overloads = FxHashMap::<_, Vec<usize>>::default();
        for Method { owner, name, parameters, .. } in
            world.entries.iter().map(|&it| &world.methods[it])
        {
            overloads.entry((owner, name)).or_default().push(parameters.len());
        }
        entries.extend(world.entries.iter().map(|&id| {
            let (method, class) = (&world.methods[id], &world.classes[world.methods[id].owner]);
            let span = method.span.expect("the given files declare it");
            let (line, arity) = (source.line_in_file(span.start), method.parameters.len());
            let suffix = match &overloads[&(&method.owner, &method.name)][..] {
                [_] => String::new(),
                all if all.iter().filter(|&&it| it == arity).count() == 1 => format!("/{arity}"),
                _ => format!("/{arity}@{line}"),
            };
            Entry {
                world: at,
                method: id,
                name: format!("{}.{}{suffix}", class.name, method.name),
                span,
                signature: format!("{}.{}({})", class.qualified, method.name, method.signature),
                class: class.qualified.clone(),
                own_name: method.name.clone(),
                arity,
                line,
                is_main: method.name == "main" && method.form == Form::Static,
                is_public: method.is_public,
            }
        }));
    }
    entries.sort_by_key(|entry| entry.span);
    entries
}

/// The name of the method itself, in what `--entry` is given.
pub fn own_name(asked: &str) -> &str {
    let path = asked.split(['/', '@']).next().unwrap_or(asked);
    path.rsplit('.').next().unwrap_or(path)
}

impl Entry {
    /// With its package.
    pub fn full_name(&self) -> String {
        format!("{}.{}", self.class, self.name.split_once('.').map_or("", |it| it.1))
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.fits(name).is_some()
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
        let path = format!(".{}.{}", self.class, self.own_name);
        path.strip_suffix(&format!(".{rest}")).map(str::is_empty)
    }
}

/// Those that the name fits. Without one they are each `main`, or else each public method, or else all.
pub fn candidates<'e>(all: &'e [Entry], name: Option<&str>) -> Vec<&'e Entry> {
    let such = |is_it: &dyn Fn(&Entry) -> bool| Vec::from_iter(all.iter().filter(|it| is_it(it)));
    let tiers = match name {
        Some(name) => {
            vec![such(&|it| it.fits(name) == Some(true)), such(&|it| it.fits(name).is_some())]
        }
        None => vec![such(&|it| it.is_main), such(&|it| it.is_public), such(&|_| true)],
    };
    tiers.into_iter().find(|tier| !tier.is_empty()).unwrap_or_default()
}

/// The only candidate.
pub fn choose<'e>(all: &'e [Entry], name: Option<&str>, source: &Source) -> Refusal<&'e Entry> {
    let (title, choices) = match (candidates(all, name), name) {
        (found, _) if found.len() == 1 => return Ok(found[0]),
        _ if all.is_empty() => {
            return Err(Diagnostic::error("there is no Java method to start from"));
        }
        (found, Some(name)) if found.is_empty() => {
            let names =
                all.iter().map(|it| if name.contains('.') { &*it.name } else { &it.own_name });
            let hint = spelling::hint(name, names, "see the choices below".to_owned());
            (format!("there is no method `{name}`: {hint}"), all.iter().collect())
        }
        (found, Some(name)) => (format!("`{name}` names several methods"), found),
        (_, None) => ("there are several methods to start from".to_owned(), all.iter().collect()),
    };
    if let [first, rest @ ..] = &choices[..]
        && !rest.is_empty()
        && rest.iter().all(|it| it.full_name() == first.full_name())
    {
        let files = Vec::from_iter(choices.iter().map(|it| source.file(it.span.start).to_owned()));
        let title = format!(
            "the class `{}` is declared in {}",
            first.class,
            crate::language::diagnostic::listed(&files)
        );
        return Err(Diagnostic::error(title)
            .note("give the folder of one of them, or leave the others out with --exclude"));
    }
    let shown = |entry: &&Entry| {
        let is_alone = choices.iter().filter(|it| it.name == entry.name).count() == 1;
        if is_alone { entry.name.clone() } else { entry.full_name() }
    };
    let mut names: Vec<_> = choices.iter().take(LISTED).map(shown).collect();
    names.extend(
        (choices.len() > LISTED)
            .then(|| format!("and {} more, which `oo2coq survey` lists", choices.len() - LISTED)),
    );
    Err(Diagnostic::error(title).note(format!("choose one with --entry: {}", names.join(", "))))
}
