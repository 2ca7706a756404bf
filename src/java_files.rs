//! Java for callers of the library: many methods, read by one run of `javac`.

use anyhow::{Context, Result, anyhow};
use num_bigint::BigUint;

use crate::findings::{Findings, Question};
use crate::java::{Entry, Integers, Javac, Project, Translation};
use crate::language::diagnostic::Diagnostic;
use crate::language::limits::with_deep_stack;
use crate::language::program::{Program, VarId};
use crate::language::run::{self, Choices, Limits, Value};
use crate::language::source::Source;

/// Java files, as `javac` has typed them.
pub struct JavaFiles(Project);

/// A method that a translation can start from.
#[derive(Clone, Copy)]
pub struct JavaEntry<'f>(&'f Project, &'f Entry);

/// A method, translated with all that it reaches.
pub struct JavaMethod(Translation);

/// One run of a method.
#[derive(Debug)]
#[non_exhaustive]
pub struct JavaRun {
    pub end: JavaEnd,
    /// The rounds and the calls.
    pub time: u64,
    /// Those and the charges.
    pub cost: BigUint,
    /// The size of each attribute at the start, and at the end if the run finishes.
    pub sizes: (Vec<BigUint>, Vec<BigUint>),
    /// Whether it has made up a value of a `Random` or a `Scanner`, so that Java may run otherwise.
    pub is_made_up: bool,
    inputs: Vec<Value>,
}

#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JavaEnd {
    /// With the value of each attribute, as `oo2coq run` prints it.
    Finishes(Vec<String>),
    Throws,
    /// The run is past a limit, or needs a value that the translation does not have.
    Unknown,
}

impl JavaFiles {
    /// Has the JDK of `JAVA_HOME` or the `PATH` read these files, each a path and its bytes.
    pub fn read(files: &[(String, Vec<u8>)]) -> Result<JavaFiles> {
        let each = files.iter().map(|(path, bytes)| {
            Source::decode_exactly(path, bytes).with_context(|| format!("cannot read `{path}`"))
        });
        let source = Source::together("", &each.collect::<Result<Vec<_>>>()?);
        Ok(JavaFiles(Project::read(source.into(), &Javac::default(), None)?))
    }

    /// Each method that has a body, in the order of the text.
    pub fn entries(&self) -> impl Iterator<Item = JavaEntry<'_>> {
        self.0.entries.iter().map(|entry| JavaEntry(&self.0, entry))
    }
}

impl<'f> JavaEntry<'f> {
    /// As `--entry` takes it.
    pub fn name(self) -> &'f str {
        &self.1.name
    }

    /// The path of its file, and the line of its name.
    pub fn place(self) -> (&'f str, u32) {
        let (source, at) = (&self.0.source, self.1.span.start);
        (source.file(at), source.line_in_file(at))
    }

    pub fn translate(self) -> Result<JavaMethod, Diagnostic> {
        with_deep_stack(|| self.0.translate(self.1, Integers::Wrapping)).map(JavaMethod)
    }
}

impl JavaMethod {
    /// The program that `oo2coq translate` prints. Its attributes are the method's inputs and outputs.
    pub fn program(&self) -> &Program {
        &self.0.plain().program
    }

    /// The paths of the files that declare what it reaches.
    pub fn files(&self) -> Vec<&str> {
        self.0.files().map(|file| file.0).collect()
    }

    /// Whether its program has just the runs that Java has.
    pub fn is_exact(&self) -> bool {
        self.0.is_exact()
    }

    /// What is true of the Java, by the default criterion.
    pub fn findings(&self) -> Result<Findings<'_>, Diagnostic> {
        with_deep_stack(|| Findings::of_java(&self.0, &Question::default()))
    }

    /// The same, for someone who asks for the cost alone.
    pub fn findings_on_cost(&self) -> Result<Findings<'_>, Diagnostic> {
        let question = Question { cost: true, ..Question::default() };
        with_deep_stack(|| Findings::of_java(&self.0, &question))
    }

    /// Runs it for at most so many steps. Each input is written as `oo2coq run` reads it, or left out.
    pub fn run(&self, inputs: &[Option<&str>], steps: u64) -> Result<JavaRun> {
        let (java, count) = (&self.0, self.program().inputs().len());
        let given = (0..count).map(|at| {
            let text = inputs.get(at).copied().flatten();
            text.map(|it| java.parse(VarId(at as u32), it).map_err(|cause| anyhow!(cause)))
                .transpose()
        });
        let start = java.start(given.collect::<Result<_>>()?);
        let mut sizes = (Vec::from_iter(start.iter().map(Value::size)), vec![]);
        sizes.0.resize(self.program().attributes().len(), BigUint::ZERO);
        let Ok(run) = java.run(&start, &Choices::default(), Limits::steps(steps)) else {
            return Ok(JavaRun {
                end: JavaEnd::Unknown,
                time: 0,
                cost: BigUint::ZERO,
                sizes,
                is_made_up: false,
                inputs: start,
            });
        };
        let cost = run.outcome.cost();
        let end = match run.outcome.result {
            Ok(values) if run::show_all(run.program, &values).is_ok() => {
                sizes.1.extend(values.iter().map(Value::size));
                JavaEnd::Finishes(
                    (0..).map(VarId).zip(&values).map(|(x, it)| java.show(x, it)).collect(),
                )
            }
            Err(error) if !error.is_out_of_steps() && !error.is_out_of_memory() => JavaEnd::Throws,
            _ => JavaEnd::Unknown,
        };
        Ok(JavaRun {
            end,
            time: run.outcome.time,
            cost,
            sizes,
            is_made_up: run.is_made_up,
            inputs: start,
        })
    }
}

impl JavaRun {
    /// What the findings about its method allow it to cost. None without a bound that holds for its inputs.
    pub fn cost_bound(&self, findings: &Findings) -> Option<BigUint> {
        let (program, mut inputs) = (findings.costed_program(), self.inputs.clone());
        inputs.resize(program.main.attributes, Value::EPS);
        let is_covered = |most: u64| self.sizes.0.iter().all(|size| *size <= most.into());
        findings.cost_holds_up_to().is_none_or(is_covered).then_some(())?;
        findings.cost().searched()?.0.value(&|measure| measure.on(program, &inputs))
    }
}
