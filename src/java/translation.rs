//! An entry with all that it reaches, and the `.oo` program for each of its versions.

use std::collections::BTreeSet;
use std::sync::Arc;

use elsa::FrozenMap;
use serde::{Deserialize, Serialize};

use super::domain::domain;
use super::entry::Entry;
use super::forms::{Form, FormId};
use super::ir::{Expr, Kind, Operation, Owner, Refusal, Unit};
use super::names::Names;
use super::passes::checked::{Checked, Versions};
use super::passes::intervals;
use super::print::{Lines, print};
use super::version::{Aim, Treatment, Version};
use crate::language::diagnostic::{Diagnostic, listed};
use crate::language::limits::deep;
use crate::language::program::{self, Command, CommandKind, Program};
use crate::language::source::Source;
use crate::language::span::Span;

/// What `int` and `long` are taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Integers {
    /// Java's own, which wrap
    #[default]
    Wrapping,
    /// Mathematical integers, as in the Termination Competition
    Exact,
}

impl Integers {
    pub fn wrap(&self) -> bool {
        *self == Integers::Wrapping
    }
}

pub struct Translation {
    pub source: Arc<Source>,
    /// The name that chooses the entry among all of its source.
    pub entry: String,
    pub integers: Integers,
    pub(super) unit: Unit,
    pub(super) names: Names,
    /// Those that may overflow, in order.
    pub(super) operations: Vec<Operation>,
    pub(super) for_bounds: Checked,
    /// The unit for runs and witnesses, where a model has a branch of its own for those.
    for_runs: Option<(Unit, Checked)>,
    /// The version for bounds in which each operation is exact.
    plain: Option<Rendering>,
    others: FrozenMap<Version, Box<Rendering>>,
}

/// One version, whose places are those of the Java text.
pub struct Rendering {
    pub version: Version,
    pub text: String,
    pub program: Program,
}

impl Translation {
    pub(super) fn new(
        source: Arc<Source>,
        entry: &Entry,
        Versions { for_bounds: (unit, for_bounds), for_runs }: Versions,
        integers: Integers,
    ) -> Refusal<Translation> {
        let mut translation = Translation {
            source,
            entry: entry.full_name(),
            integers,
            names: Names::new(&unit),
            operations: if integers == Integers::Exact {
                vec![]
            } else {
                let each = [&unit].into_iter().chain(for_runs.as_ref().map(|it| &it.0));
                BTreeSet::from_iter(each.flat_map(intervals::may_overflow)).into_iter().collect()
            },
            unit,
            for_bounds,
            for_runs,
            plain: None,
            others: FrozenMap::new(),
        };
        translation.plain =
            Some(translation.render(translation.uniform(Aim::Bounds, Treatment::Exact))?);
        Ok(translation)
    }

    pub fn uniform(&self, aim: Aim, treatment: Treatment) -> Version {
        Version { aim, treatments: vec![treatment; self.operations.len()] }
    }

    pub fn plain(&self) -> &Rendering {
        self.plain.as_ref().expect("it is made first")
    }

    /// A longer version may be past a limit of the language where the plain one is not.
    pub fn rendering(&self, version: Version) -> Refusal<&Rendering> {
        let is_plain = version.treatments == self.plain().version.treatments
            && (version.aim == Aim::Bounds || self.is_exact());
        if version.treatments.len() != self.operations.len() {
            return Err(Diagnostic::error("the translation has no such version"));
        }
        match self.others.get(&version) {
            _ if is_plain => Ok(self.plain()),
            Some(made) => Ok(made),
            None => Ok(self.others.insert(version.clone(), self.render(version)?.into())),
        }
    }

    fn unit_for(&self, aim: Aim) -> (&Unit, &Checked) {
        match &self.for_runs {
            Some((unit, checked)) if aim != Aim::Bounds => (unit, checked),
            _ => (&self.unit, &self.for_bounds),
        }
    }

    /// Each place at which a version with this aim cannot tell what Java does, with the reason.
    pub fn doubts(&self, aim: Aim) -> Vec<(Span, String)> {
        let mut doubts = vec![];
        self.unit_for(aim).0.walk(&mut |it| {
            match &it.kind {
                Kind::Doubt(why) => doubts.push((it.span, why.to_string())),
                Kind::Forget(..) => {
                    doubts.push((it.span, "this changes an object that may be shared".to_owned()))
                }
                _ => {}
            }
            for expr in it.kind.expressions() {
                expr.walk(&mut |part| {
                    if let Expr::Opaque(what, _) = part {
                        doubts.push((it.span, format!("{what} is not worked out")));
                    }
                });
            }
        });
        doubts
    }

    /// Whether it has just Java's runs, each with Java's time, and no more.
    pub fn is_exact(&self) -> bool {
        let is_loose = |kind: &Kind| {
            matches!(kind, Kind::Loop { owner: Owner::Jdk | Owner::Model, .. })
                || kind.expressions().into_iter().any(|it| it.has(|it| *it == Expr::Any))
        };
        self.for_runs.is_none() && !self.unit.has(is_loose) && self.doubts(Aim::Bounds).is_empty()
    }

    /// The forms of the inputs, in order.
    pub(super) fn inputs(&self) -> impl Iterator<Item = FormId> {
        let statics = self.unit.forms.statics.iter().filter(|_| !self.unit.is_main);
        self.unit.forms.parameters.iter().chain(statics).map(|slot| slot.form)
    }

    /// What each answer takes as given of the caller.
    pub fn assumes(&self) -> Vec<String> {
        let forms = &self.unit.forms;
        let is_flat = |form: FormId| {
            !matches!(forms.all[form], Form::Array(_) | Form::Object(_) | Form::Other)
        };
        let holders = Vec::from_iter(self.inputs().filter(|&it| !is_flat(it)));
        let could_share = holders.len() > 1
            || holders
                .iter()
                .any(|&it| !matches!(forms.all[it], Form::Array(item) if is_flat(item)));
        let all = [
            (true, "stack and heap have room"),
            (could_share, "the inputs are trees: no object is reachable twice"),
            (
                self.inputs().any(|it| forms.has_objects(it)),
                "an input's objects have classes from the given files or the JDK",
            ),
            (self.unit.relies.on_hashes, "hash codes spread"),
            (self.integers == Integers::Exact, "integers are exact, and never wrap"),
        ];
        let article = |name: &str| if name.starts_with(['A', 'I']) { "an" } else { "a" };
        let usual = forms.usual.iter().map(|[known, usual]| {
            format!("{} {known} in an input is {} {usual}", article(known), article(usual))
        });
        let supplied = self
            .unit
            .relies
            .on_callbacks
            .iter()
            .map(|name| format!("the caller's `{name}` costs 1 and changes nothing"));
        all.into_iter()
            .filter(|it| it.0)
            .map(|it| it.1.to_owned())
            .chain(usual)
            .chain(supplied)
            .collect()
    }

    /// The program for a message or a picture, whose methods have their Java names. Overloads stay apart.
    pub fn shown(&self, program: &Program) -> Program {
        let mut shown = program.clone();
        let by_place = rustc_hash::FxHashMap::from_iter(
            self.unit.methods.iter().map(|it| (it.span.start, &it.names)),
        );
        for method in &program.methods {
            let Some(&names @ [class, name]) = by_place.get(&method.span.start) else { continue };
            shown.classes[method.class.0 as usize].name.clone_from(class);
            if by_place.values().filter(|&&other| other == names).count() == 1 {
                shown.selectors[method.selector.0 as usize].name.clone_from(name);
            }
        }
        shown
    }

    /// The text with Java's own words for each variable that the translation has made up.
    pub fn in_java(&self, text: &str) -> String {
        self.names.in_java(text)
    }

    pub fn reword(&self, diagnostic: &mut Diagnostic) {
        self.names.reword(diagnostic);
    }

    /// The name and the bytes of each file that declares what it reaches.
    pub fn files(&self) -> impl Iterator<Item = (&str, std::ops::Range<usize>)> {
        self.source.files().enumerate().filter(|it| self.unit.files.contains(&it.0)).map(|it| it.1)
    }

    /// Such as `` `n++` ``, for the operations with this treatment.
    fn treated(&self, version: &Version, is_it: impl Fn(Treatment) -> bool) -> Option<String> {
        let those = self.operations.iter().zip(&version.treatments).filter(|it| is_it(*it.1));
        let texts = Vec::from_iter(those.map(|it| self.quoted(it.0.span)));
        (!texts.is_empty()).then(|| listed(&texts))
    }

    /// What a reader of this version has to know of it, line by line.
    pub fn preamble(&self, version: &Version) -> Vec<String> {
        let said = |is_it: &dyn Fn(Treatment) -> bool, before: &str, after: &str| {
            self.treated(version, is_it).map(|it| format!("{before}{it}{after}"))
        };
        let lines = [
            Some(format!("The Java method {}.", self.entry)),
            Some("The translation is trusted: Coq does not check it. An exception ends the run.".to_owned()),
            Some(format!("It assumes: {}.", self.assumes().join("; "))),
            said(&|it| matches!(it, Treatment::Exact | Treatment::Scaled), "It stands for the Java only until one of these overflows: ", "."),
            version.has(Treatment::Scaled).then(|| "It also multiplies each such int by 2^96 and each long by 2^64, for the peak to see.".to_owned()),
            said(&|it| matches!(it, Treatment::Unknown | Treatment::Limited), "These may yield anything here, so they may wrap: ", "."),
            said(&|it| it == Treatment::Probed, "It charges at least 2^127, and fails, where one of these would overflow: ", "."),
            said(&|it| it == Treatment::Wrapped, "These wrap, as in Java: ", "."),
            said(&|it| it == Treatment::Failing, "It fails where one of these would overflow: ", "."),
            (!self.is_exact()).then(|| match version.aim {
                Aim::Bounds => "Where it cannot tell what Java does, it may do either.".to_owned(),
                _ => "Where it cannot tell what Java does, it fails.".to_owned(),
            }),
        ];
        lines.into_iter().flatten().collect()
    }

    fn render(&self, version: Version) -> Refusal<Rendering> {
        let span = self.unit.methods[0].span;
        let comments = self
            .preamble(&version)
            .into_iter()
            .map(|line| format!("// {line}"))
            .chain([String::new()]);
        let (unit, checked) = self.unit_for(version.aim);
        let code = print(
            &version.apply(unit, &self.operations),
            &self.names,
            &checked.effects,
            &checked.calls,
        );
        let mut lines: Lines = comments.map(|line| (line, span)).chain(code).collect();
        lines.dedup_by(|a, b| a.0.is_empty() && b.0.is_empty());
        let text: String = lines.iter().flat_map(|line| [&line.0, "\n"]).collect();
        let own = Source::new("translation", &text);
        let moved =
            |at: Span| lines.get(own.line(at.start) as usize - 1).map_or(span, |line| line.1);
        let mut program = program::load(&own).map_err(|errors| {
            let place = errors[0].labels.first().map_or(span, |label| moved(label.0));
            Diagnostic::error(format!(
                "the translation is past what the language takes: {}",
                errors[0].title
            ))
            .label(place, "")
        })?;
        program.methods.iter_mut().for_each(|method| method.span = moved(method.span));
        for body in
            program.methods.iter_mut().map(|method| &mut method.body).chain([&mut program.main])
        {
            body.variables.iter_mut().for_each(|variable| variable.span = moved(variable.span));
            relocate(&mut body.commands, &self.source, &moved);
        }
        program.domain = Some(domain(&self.unit, self.integers == Integers::Exact));
        Ok(Rendering { version, text, program })
    }
}

fn relocate(commands: &mut [Command], source: &Source, moved: &dyn Fn(Span) -> Span) {
    for command in commands {
        command.span = moved(command.span);
        command.line = source.line_in_file(command.span.start);
        let blocks = match &mut command.kind {
            CommandKind::If { yes, no, .. } => vec![yes, no],
            CommandKind::Loop { body, .. } => vec![body],
            CommandKind::While { test, body, .. } => vec![test, body],
            _ => vec![],
        };
        blocks.into_iter().for_each(|block| deep(|| relocate(block, source, moved)));
    }
}
