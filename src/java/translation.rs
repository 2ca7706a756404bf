//! The `.oo` text for an entry, and its program, whose places are those of the Java text.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::entry::Entry;
use super::ir::Unit;
use super::overflow::{Overflow, SCALING};
use super::print::Lines;
use super::tree::Refusal;
use super::types::Primitive;
use crate::certificate::{Certificate, whole};
use crate::diagnostic::Diagnostic;
use crate::limits::deep;
use crate::program::{self, Command, CommandKind, Program};
use crate::source::Source;
use crate::span::Span;
use crate::verdict::Findings;

const ASSUMPTIONS: &str = "\
The translation is trusted: Coq does not check it. It assumes that the Java compiles, that each
input is a tree (no object is reachable twice from the inputs) of the classes in these files, that
no box or enum in it is null, and that no integer overflows. An exception ends the run.";

pub struct Translation {
    pub text: String,
    pub program: Program,
    /// The name that chooses the entry among all of its source.
    pub entry: String,
    /// What Java calls the class and the method at each place.
    names: FxHashMap<u32, [String; 2]>,
    /// Each operation whose result could leave its type.
    operations: Vec<(Span, Primitive)>,
    /// The same program, in which each of those is also multiplied by the scale of its type.
    pub(super) scaled: Option<Program>,
    /// What that proves, with its certificate, if it is worth having.
    by_scaling: OnceLock<Option<(Overflow, Certificate)>>,
}

impl Translation {
    pub(super) fn new(
        source: &Source,
        entry: &Entry,
        unit: &Unit,
        lines: Lines,
        operations: Vec<(Span, Primitive)>,
    ) -> Refusal<Translation> {
        let heading = format!("The Java method {}.\n{ASSUMPTIONS}", entry.name);
        let comments = heading
            .lines()
            .map(|line| format!("// {line}"))
            .chain([String::new()])
            .map(|line| (line, entry.span));
        let mut lines: Lines = comments.chain(lines).collect();
        lines.dedup_by(|a, b| a.0.is_empty() && b.0.is_empty());
        let text: String = lines.iter().flat_map(|line| [&line.0, "\n"]).collect();
        let own = Source::new("translation", &text);
        let moved = |span: Span| {
            lines.get(own.line(span.start) as usize - 1).map_or(entry.span, |line| line.1)
        };
        let mut program = program::load(&own).map_err(|errors| {
            let place = errors[0].labels.first().map_or(entry.span, |label| moved(label.0));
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
            relocate(&mut body.commands, source, &moved);
        }
        Ok(Translation {
            text,
            program,
            entry: entry.full_name(),
            names: unit.methods.iter().map(|it| (it.span.start, it.names.clone())).collect(),
            operations,
            scaled: None,
            by_scaling: OnceLock::new(),
        })
    }

    /// The program for a message or a picture, whose methods have their Java names. Overloads stay apart.
    pub fn shown(&self) -> Program {
        let mut program = self.program.clone();
        for method in &self.program.methods {
            let Some(names @ [class, name]) = self.names.get(&method.span.start) else { continue };
            program.classes[method.class.0 as usize].name.clone_from(class);
            if self.names.values().filter(|other| *other == names).count() == 1 {
                program.selectors[method.selector.0 as usize].name.clone_from(name);
            }
        }
        program
    }

    /// The type of the operation at this place, if it could overflow.
    pub fn operation(&self, at: Span) -> Option<&'static str> {
        self.operations.iter().find(|it| it.0 == at).map(|it| it.1.name())
    }

    pub(super) fn could_overflow(&self) -> bool {
        !self.operations.is_empty()
    }

    /// `findings` are those about [`Self::program`].
    pub fn overflow(&self, findings: &Findings) -> Overflow {
        self.by_scaling(findings).map_or_else(|| self.by_peak(findings), |it| it.0.clone())
    }

    fn by_peak(&self, findings: &Findings) -> Overflow {
        Overflow::new(self.operations.iter().map(|it| it.1), &findings.answer().bounds)
    }

    fn by_scaling(&self, findings: &Findings) -> Option<&(Overflow, Certificate)> {
        findings.answer().bounds.peak.as_ref()?;
        let search = || {
            let plain = Some(self.by_peak(findings)).filter(Overflow::is_modest)?;
            let findings = Findings::of(self.scaled.as_ref()?);
            let finer =
                Some(plain.scaled(&findings.answer().bounds)).filter(|it| it.beats(&plain))?;
            Some((finer, findings.peak_certificate()?))
        };
        self.by_scaling.get_or_init(search).as_ref()
    }

    /// Says in the opening comment where the program comes from, and what that assumes.
    pub fn annotate(&self, certificate: &mut Certificate, findings: &Findings) {
        certificate.summarise(format!(
            "\nThe program is the translation of the Java method {}.\n{ASSUMPTIONS}",
            self.entry
        ));
        let has_peak = certificate.theorems.iter().any(|it| it.name == "peak_bound");
        let overflow = (has_peak || !self.could_overflow()).then(|| self.overflow(findings));
        certificate.summarise(
            overflow.map_or("Nothing here rules out an overflow.".to_owned(), |it| {
                format!("Overflow: {it}.")
            }),
        );
        if let Some((_, inner)) = has_peak.then(|| self.by_scaling(findings)).flatten() {
            let name = whole::add_scaled_peak(certificate, inner, SCALING);
            certificate.summarise(format!("That follows from {name}."));
        }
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
