//! Has `Driver.java` run each method that is read, and does the same runs on the translations.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use num_bigint::BigUint;
use oo2coq::{Findings, JavaEnd, JavaEntry, JavaFiles, JavaMethod, JavaRun};
use rayon::prelude::*;

/// Enough for each run that the driver lets finish.
const STEPS: u64 = 3_000_000;

const DRIVER: [(&str, &str); 5] = [
    ("Driver.java", include_str!("Driver.java")),
    ("Inputs.java", include_str!("Inputs.java")),
    ("Meter.java", include_str!("Meter.java")),
    ("Metered.java", include_str!("Metered.java")),
    ("Values.java", include_str!("Values.java")),
];

/// The bounds that each run is held against.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Bounds {
    None,
    Cost,
    /// Cost, time and sizes, whose search takes far longer.
    All,
}

#[derive(Default)]
pub struct Tally {
    pub methods: usize,
    /// The reason for each method that is not read.
    pub refusals: Vec<String>,
    /// The methods of which no finished run could be compared.
    pub uncompared: Vec<String>,
    pub compared: usize,
    pub thrown: usize,
    /// The runs that were held against a bound on cost, and against one on time.
    pub bounded: usize,
    pub timed: usize,
    /// The methods whose translation is exact.
    pub exact: usize,
    pub faults: Vec<String>,
}

/// One run under `java`. A value's key is the position of a parameter, `result`, or `Class_field`.
struct Row<'r> {
    /// `finishes`, `throws`, or `goes on` past the driver's limit.
    end: &'r str,
    /// The rounds, and the calls of methods that are written out.
    time: u64,
    before: BTreeMap<&'r str, &'r str>,
    after: BTreeMap<&'r str, &'r str>,
}

impl Tally {
    pub fn add(&mut self, other: Tally) {
        self.methods += other.methods;
        self.refusals.extend(other.refusals);
        self.uncompared.extend(other.uncompared);
        self.compared += other.compared;
        self.thrown += other.thrown;
        self.bounded += other.bounded;
        self.timed += other.timed;
        self.exact += other.exact;
        self.faults.extend(other.faults);
    }
}

pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let all = ignore::Walk::new(folder).map(|entry| Ok(entry?.into_path()));
    let mut files = all.collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension() == Some("java".as_ref()));
    files.sort();
    ensure!(!files.is_empty(), "{} holds no Java", folder.display());
    Ok(files)
}

pub fn compare(paths: &[PathBuf], inputs: u32, bounds: Bounds) -> Result<Tally> {
    let read = |path: &PathBuf| Ok((path.display().to_string(), fs::read(path)?));
    let files = JavaFiles::read(&paths.iter().map(read).collect::<Result<Vec<_>>>()?)?;
    let entries = Vec::from_iter(files.entries());
    let (mut tally, mut request) =
        (Tally { methods: entries.len(), ..Tally::default() }, String::new());
    let methods: Vec<_> = entries.par_iter().map(|entry| entry.translate()).collect();
    for (at, method) in methods.iter().enumerate() {
        let (name, (file, line)) = (entries[at].name(), entries[at].place());
        match method.as_ref().map(|it| it.files().join("\t")) {
            Ok(files) => request += &format!("{at}\t{name}\t{line}\t{file}\t{files}\n"),
            Err(error) => tally.refusals.push(error.title.clone()),
        }
    }
    let (printed, mut rows) = (under_java(&request, inputs)?, BTreeMap::<usize, Vec<Row>>::new());
    for line in printed.lines() {
        let (at, row) = row(line).with_context(|| format!("the driver has printed `{line}`"))?;
        rows.entry(at).or_default().push(row);
    }
    let each = methods.into_par_iter().enumerate().filter_map(|(at, method)| {
        Some(of_method(entries[at], &method.ok()?, rows.get(&at)?, bounds))
    });
    each.collect::<Vec<_>>().into_iter().for_each(|it| tally.add(it));
    Ok(tally)
}

fn under_java(request: &str, inputs: u32) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let inside = |name: &str| folder.path().join(name);
    DRIVER.iter().try_for_each(|(name, text)| fs::write(inside(name), text))?;
    fs::write(inside("request"), request)?;
    let mut javac = Command::new("javac");
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "-d"])
        .arg(folder.path())
        .args(DRIVER.map(|it| inside(it.0)));
    let mut java = Command::new("java");
    java.args(["-Xmx400m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp"])
        .arg(folder.path());
    java.arg("Driver").args([inside("request"), inside("reply")]).arg(inputs.to_string());
    for command in [&mut javac, &mut java] {
        let ended = command.output()?;
        ensure!(ended.status.success(), "{}", String::from_utf8_lossy(&ended.stderr));
    }
    Ok(fs::read_to_string(inside("reply"))?)
}

fn row(line: &str) -> Option<(usize, Row<'_>)> {
    let (before, after) = line.split_once("\t=>")?;
    let mut words = before.split('\t');
    let (at, end, time) = (words.next()?.parse().ok()?, words.next()?, words.next()?.parse().ok()?);
    let before = words.filter_map(|it| it.split_once('=')).collect();
    let after = after.split('\t').filter_map(|it| it.split_once('=')).collect();
    Some((at, Row { end, time, before, after }))
}

fn of_method(entry: JavaEntry, method: &JavaMethod, rows: &[Row], bounds: Bounds) -> Tally {
    let findings = match bounds {
        Bounds::None => None,
        Bounds::Cost => method.findings_on_cost().ok(),
        Bounds::All => method.findings().ok(),
    };
    let mut tally = Tally { exact: method.is_exact().into(), ..Tally::default() };
    let names = Vec::from_iter(method.program().attributes().iter().map(|it| &*it.name));
    for row in rows {
        let inputs =
            Vec::from_iter(names.iter().enumerate().map(|(at, name)| held(&row.before, at, name)));
        // An input may be of a class that the method never looks at, and that the translation so lacks.
        let Ok(run) = method.run(&inputs, if row.end == "goes on" { 0 } else { STEPS }) else {
            continue;
        };
        let excess = findings.as_ref().and_then(|it| excess(it, &run, row, &mut tally));
        if let Some(fault) = excess.or_else(|| difference(method, &run, row, &mut tally)) {
            let (name, (file, line)) = (entry.name(), entry.place());
            tally.faults.push(format!("{file}:{line}: {name} on {:?}: {fault}", row.before));
            break;
        }
    }
    tally.uncompared.extend((tally.compared == tally.thrown).then(|| entry.name().to_owned()));
    tally
}

fn held<'r>(values: &BTreeMap<&str, &'r str>, position: usize, name: &str) -> Option<&'r str> {
    values.get(&*position.to_string()).or(values.get(name)).copied()
}

fn difference(method: &JavaMethod, run: &JavaRun, row: &Row, tally: &mut Tally) -> Option<String> {
    if run.end == JavaEnd::Unknown || run.is_made_up || row.end == "goes on" {
        return None;
    }
    tally.compared += 1;
    let values = match (&run.end, row.end) {
        (JavaEnd::Finishes(values), "finishes") => values,
        (JavaEnd::Throws, "throws") => {
            tally.thrown += 1;
            return None;
        }
        (end, _) => return Some(format!("Java {}, and the translation: {end:?}", row.end)),
    };
    for (at, (attribute, value)) in method.program().attributes().iter().zip(values).enumerate() {
        let escaped = value.encode_utf16().map(|unit| match u8::try_from(unit) {
            Ok(byte @ ..128) => char::from(byte).to_string(),
            _ => format!("\\u{unit:04x}"),
        });
        let (name, value) = (&attribute.name, String::from_iter(escaped));
        if let Some(java) = held(&row.after, at, name).filter(|it| *it != value) {
            return Some(format!(
                "`{name}` ends as {java} in Java, and as {value} in the translation"
            ));
        }
    }
    (row.time > run.time)
        .then(|| format!("Java takes time {}, and the translation {}", row.time, run.time))
}

fn excess(findings: &Findings, run: &JavaRun, row: &Row, tally: &mut Tally) -> Option<String> {
    let (taken, cost) = (BigUint::from(row.time.max(run.time)), run.cost_bound(findings));
    tally.bounded += usize::from(cost.is_some());
    if let Some(bound) = cost.filter(|it| *it < taken) {
        return Some(format!("it takes time {taken}, and the bound on its cost is {bound}"));
    }
    if !findings.asks_sizes() {
        return None;
    }
    let (before, after) = &run.sizes;
    let is_covered =
        |most: Option<u64>| most.is_none_or(|it| before.iter().all(|size| *size <= it.into()));
    let time = findings.time().at(before).filter(|_| is_covered(findings.time_holds_up_to()));
    tally.timed += usize::from(time.is_some());
    if let Some(bound) = time.filter(|it| *it < taken) {
        return Some(format!("it takes time {taken}, and the bound is {bound}"));
    }
    let bounds = &findings.answer().bounds;
    let each =
        after.iter().zip(&bounds.attributes).filter(|_| is_covered(findings.sizes_hold_up_to()));
    let mut pairs =
        each.filter_map(|(size, bound)| Some((size, bounds.at(before)(bound.as_ref()?))));
    pairs
        .find(|(size, bound)| *size > bound)
        .map(|(size, bound)| format!("a size is {size}, and its bound {bound}"))
}
