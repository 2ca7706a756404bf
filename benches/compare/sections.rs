//! One Markdown table for each group of targets.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;

use crate::families::{self, Family};
use crate::measure::{Cost, End};
use crate::tools::{PEER_LIMIT, Tools};

/// The size at which the families but the wide one are measured, and the most that pymwp gets.
const LARGE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Section {
    /// Against pymwp, at the largest size that it finishes in 30 s
    Peer,
    /// The families but the wide one, at n = 64
    Large,
    /// The wide family, at 1,000 and 10,000 commands
    Wide,
    /// The examples, against Coq's time to load List and NArith
    Examples,
    /// The first check on a machine, and 50 small programs at once
    Checks,
    /// Programs with operators and Java programs, at 100 and 1,000 commands
    Operators,
    /// A survey of 1,000 Java files
    Survey,
    /// The interpreter
    Run,
    /// How many certificates of the examples and the test corpus Coq accepts
    Accepted,
}

pub struct Bench {
    pub tools: Tools,
    pub families: Vec<Family>,
    /// The one size to measure, in place of each section's own.
    pub size: Option<usize>,
}

impl Bench {
    pub fn print(&mut self, section: Section) -> Result<()> {
        match section {
            Section::Peer => self.peer(),
            Section::Large => self.large(),
            Section::Wide => self.wide(),
            Section::Examples => self.examples(),
            Section::Checks => self.checks(),
            Section::Operators => self.operators(),
            Section::Survey => self.survey(),
            Section::Run => self.run(),
            Section::Accepted => self.accepted(),
        }
    }

    fn bounds_and_check(&mut self, family: Family, n: usize) -> Result<(Cost, Cost)> {
        let program = self.tools.write("family.oo", family.oo(n))?;
        Ok((self.tools.bounds(&program)?, self.tools.check(&program)?))
    }

    fn peer(&mut self) -> Result<()> {
        heading(
            "Against pymwp",
            "family | n | pymwp | `bounds` | times faster (1,000) | `check` | times faster (10)",
        );
        for family in self.families.clone() {
            let Some((n, peer)) = self.largest_for_peer(family)? else { continue };
            let (bounds, check) = self.bounds_and_check(family, n)?;
            let faster = |ours, target| ratio(peer.over(ours), |times| times >= target);
            let (search, proof) = (faster(&bounds, 1000.0), faster(&check, 10.0));
            let name = family.name();
            println!("| {name} | {n} | {peer} | {bounds} | {search} | {check} | {proof} |");
        }
        Ok(())
    }

    /// Raises the size in steps that should take at most four times as long each.
    fn largest_for_peer(&self, family: Family) -> Result<Option<(usize, Cost)>> {
        let mut n = self.size.unwrap_or(1);
        let mut finished: Option<(usize, Cost)> = None;
        let mut most = self.size.unwrap_or(LARGE);
        while let Some(c) = family.c(n) {
            let cost = self.tools.pymwp(&c)?;
            eprintln!("pymwp, {} {n}: {cost}", family.name());
            let Some((before, earlier)) = finished else {
                finished = Some((n, cost));
                if n == most || !cost.succeeded() {
                    break;
                }
                n += 1;
                continue;
            };
            if cost.succeeded() {
                let growth = (cost.seconds / earlier.seconds).ln().max(1e-3) / (n - before) as f64;
                let room = (PEER_LIMIT.as_secs_f64() / cost.seconds).min(4.0).ln();
                finished = Some((n, cost));
                if n == most {
                    break;
                }
                n = most.min(n + ((room / growth) as usize).clamp(1, n.div_ceil(2)));
            } else if n > before + 1 {
                (most, n) = (n - 1, before + 1);
            } else {
                break;
            }
        }
        Ok(finished)
    }

    fn large(&mut self) -> Result<()> {
        heading("Large programs", "family | n | `bounds` (1 s) | `check` (30 s)");
        let n = self.size.unwrap_or(LARGE);
        for family in self.families.clone().into_iter().filter(|&family| family != Family::Wide) {
            let (bounds, check) = self.bounds_and_check(family, n)?;
            let bounds = judged(bounds, bounds.within(1.0, f64::INFINITY));
            let check = judged(check, check.within(30.0, f64::INFINITY));
            println!("| {} | {n} | {bounds} | {check} |", family.name());
        }
        Ok(())
    }

    fn wide(&mut self) -> Result<()> {
        if !self.families.contains(&Family::Wide) {
            return Ok(());
        }
        heading(
            "Wide programs",
            "commands | `bounds` (1 s and 200 MB at 10,000) | time, memory over the row above (15) \
             | `check` (5 s at 1,000; 45 s and 1.5 GB at 10,000) | time, memory over the row above (15)",
        );
        let mut above: Option<(Cost, Cost)> = None;
        for n in self.size.map_or(vec![1_000, 10_000], |n| vec![n]) {
            let (bounds, check) = self.bounds_and_check(Family::Wide, n)?;
            let growth = |now: Cost, before: Cost| {
                let time = now.over(&before);
                let memory = time.map(|_| now.megabytes / before.megabytes);
                [time, memory].map(|times| ratio(times, |times| times <= 15.0)).join(", ")
            };
            let (search_growth, check_growth) =
                above.map(|above| (growth(bounds, above.0), growth(check, above.1))).unzip();
            println!(
                "| {n} | {} | {} | {} | {} |",
                judged(bounds, n != 10_000 || bounds.within(1.0, 200.0)),
                search_growth.unwrap_or_default(),
                judged(
                    check,
                    n > 10_000 || check.within(if n > 1_000 { 45.0 } else { 5.0 }, 1536.0)
                ),
                check_growth.unwrap_or_default(),
            );
            above = Some((bounds, check));
        }
        Ok(())
    }

    fn examples(&mut self) -> Result<()> {
        let floor = self.tools.floor()?;
        heading(
            &format!("Examples, over a floor of {floor}"),
            "example | own lines for each of the source (12) | `bounds` | `check` | times the floor (3) | stand-alone | times the floor (20)",
        );
        for program in programs("examples")? {
            let Some(certificate) = self.tools.certificate(&program)? else { continue };
            let (bounds, check) = (self.tools.bounds(&program)?, self.tools.check(&program)?);
            let alone = self.tools.coqc(&certificate)?;
            let own = String::from_utf8_lossy(&certificate)
                .lines()
                .skip_while(|line| !line.contains("* The program *"))
                .count();
            println!(
                "| {} | {} | {bounds} | {check} | {} | {alone} | {} |",
                program.file_name().unwrap_or_default().display(),
                ratio(
                    Some(own as f64 / fs::read_to_string(&program)?.lines().count() as f64),
                    |times| times <= 12.0
                ),
                ratio(check.over(&floor), |times| times <= 3.0),
                ratio(alone.over(&floor), |times| times <= 20.0),
            );
        }
        Ok(())
    }

    fn checks(&mut self) -> Result<()> {
        const SMALL: usize = 50;
        heading("Checks", "what | `check` | target");
        for example in ["multiply.oo", "sort.oo", "queue.oo"] {
            let cost = Tools::new()?.first_check(&project().join("examples").join(example))?;
            println!(
                "| the first on a machine, of `{example}` | {} | 30 s |",
                judged(cost, cost.within(30.0, f64::INFINITY))
            );
        }
        let small = |n: usize| match n % 2 {
            0 => format!("Class main {{ var N, X; loop N {{ X.add({n}); }} }}"),
            _ => format!("Class main {{ var N, X; while N > {n} {{ X := X + 2; N := N - 1; }} }}"),
        };
        let files = (0..SMALL)
            .map(|n| self.tools.write(&format!("small{n}.oo"), small(n)))
            .collect::<Result<Vec<_>>>()?;
        let (cost, floor) = (self.tools.check_all(&files)?, self.tools.floor()?);
        let each = ratio(cost.over(&floor).map(|times| times / SMALL as f64), |times| times <= 0.5);
        println!("| {SMALL} small programs at once | {cost}: {each} times the floor each | 0.5 |");
        Ok(())
    }

    fn operators(&mut self) -> Result<()> {
        heading(
            "Integer and Java programs",
            "language | commands | `bounds` | over the row above (15) | `check` | over the row above (15)",
        );
        for extension in ["oo", "java"] {
            let mut above: Option<[Cost; 2]> = None;
            for n in self.size.map_or(vec![100, 1_000], |n| vec![n]) {
                let program = self.tools.write(
                    &format!("Integers.{extension}"),
                    families::integers(n, extension == "java"),
                )?;
                let costs @ [bounds, check] =
                    [self.tools.bounds(&program)?, self.tools.check(&program)?];
                let [search, proof] = [0, 1].map(|i| {
                    above
                        .map(|above| ratio(costs[i].over(&above[i]), |times| times <= 15.0))
                        .unwrap_or_default()
                });
                println!("| {extension} | {n} | {bounds} | {search} | {check} | {proof} |");
                above = Some(costs);
            }
        }
        Ok(())
    }

    /// Each file is a Java example in a package of its own.
    fn survey(&mut self) -> Result<()> {
        heading("Survey", "files | `survey` (60 s for 1,000)");
        let (mut examples, n) = (programs("examples")?, self.size.unwrap_or(1_000));
        examples.retain(|path| path.extension() == Some("java".as_ref()));
        let copy = |(i, example): (usize, &PathBuf)| {
            self.tools.write(
                &format!("Copy{i}.java"),
                format!("package p{i};\n{}", fs::read_to_string(example)?),
            )
        };
        let cost = self
            .tools
            .survey(&(0..n).zip(examples.iter().cycle()).map(copy).collect::<Result<Vec<_>>>()?)?;
        println!("| {n} | {} |", judged(cost, cost.within(60.0, f64::INFINITY)));
        Ok(())
    }

    fn run(&mut self) -> Result<()> {
        const CLASS: &str = "Class Cell { var V; set(x) { V := x; } grow(x) { V.add(x); } }";
        const ROUNDS: u64 = 10_000_000;
        heading("The interpreter", "loop body | commands | `run` | million a second (20)");
        for (body, commands) in [
            ("Y.add(X); Z := new S(Z); W := Y;", 3),
            ("if G then Y := X else Z := X;", 2),
            ("C.set(X); C.grow(X);", 4),
        ] {
            let main = format!("Class main {{ var N, G, C, W, X, Y, Z; loop N {{ {body} }} }}");
            let program = self.tools.write("run.oo", format!("{CLASS}\n{main}"))?;
            let inputs = [format!("N={ROUNDS}"), "X=3".into(), "C=Cell(0)".into()];
            let cost = self.tools.run(&program, &inputs)?;
            let total = ROUNDS * commands;
            let speed = cost.succeeded().then(|| total as f64 / 1e6 / cost.seconds);
            println!("| `{body}` | {total} | {cost} | {} |", ratio(speed, |speed| speed >= 20.0));
        }
        Ok(())
    }

    fn accepted(&mut self) -> Result<()> {
        heading("Certificates that Coq accepts", "programs | certificates | accepted (all)");
        for folder in ["examples", "tests/corpus"] {
            let (mut made, mut accepted) = (0, 0);
            for program in programs(folder)? {
                if self.tools.certificate(&program)?.is_some() {
                    made += 1;
                    accepted += u32::from(self.tools.check_once(&program)?.end == End::Status(0));
                }
            }
            println!("| `{folder}` | {made} | {} |", judged(accepted, accepted == made));
        }
        Ok(())
    }
}

fn heading(title: &str, columns: &str) {
    println!("\n## {title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

fn judged(figure: impl ToString, met: bool) -> String {
    figure.to_string() + if met { "" } else { " **miss**" }
}

fn ratio(times: Option<f64>, meets: impl Fn(f64) -> bool) -> String {
    match times {
        Some(times) if times < 100.0 => judged(format!("{times:.1}"), meets(times)),
        Some(times) => judged(format!("{times:.0}"), meets(times)),
        None => judged("none", false),
    }
}

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The programs under a folder of the project, in order.
fn programs(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let mut found = vec![];
    for entry in fs::read_dir(project().join(folder))? {
        let path = entry?.path();
        if path.is_dir() {
            found.extend(programs(path)?);
        } else if path.extension().is_some_and(|extension| extension == "oo" || extension == "java")
        {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}
