//! `manifest.json`: what an archive holds and claims. `docs/archive.md` describes the format.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::findings::{Criterion, Verdict, grouped};
use crate::java::Integers;
use crate::system::files::sha256;

pub const FILE: &str = "manifest.json";
/// That which is written. Each earlier one is read too.
pub const FORMAT: u32 = 3;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub tool: String,
    pub version: String,
    pub programs: Vec<Entry>,
    /// The SHA-256 sum of every other file that was written.
    pub files: BTreeMap<String, String>,
}

/// A program, with all that is proved of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The name of its files in `sources/` and `theorems/`.
    pub name: String,
    /// A digest of where the source was, seen from the archive: it tells an update of a program
    /// from another program with the same file name.
    pub origin: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub java: Option<Java>,
    #[serde(rename = "certificates")]
    pub proofs: Vec<Proof>,
}

/// How a program in `sources/` comes from the Java beside it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Java {
    /// The method that it is the translation of.
    pub entry: String,
    #[serde(default, skip_serializing_if = "Integers::wrap")]
    pub integers: Integers,
}

/// A certificate: the answer to one question about a program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// The name of its file in `certificates/`. The first has that of its program.
    pub name: String,
    pub options: Options,
    /// The version of the translation that it is about, unless that is the entry's own program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// For Java, the largest size of input for which its bounds hold, unless that is any.
    /// For cost it limits each integer and each length within the inputs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holds_up_to: Option<u64>,
    pub verdict: Verdict,
    #[serde(rename = "let")]
    pub shared: Vec<(String, String)>,
    pub theorems: Vec<Theorem>,
}

/// The question, as the command line asks it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    pub criterion: Criterion,
    /// Empty for all attributes, or with `time` or `cost` for none.
    pub only: Vec<String>,
    /// Whether the verdict is about time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub time: bool,
    /// Whether it is about cost.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cost: bool,
    /// Whether it only shows the range of inputs for the answer to that question.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub range: bool,
    /// Whether it only has the lower bound that goes with that answer.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub least: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Theorem {
    pub name: String,
    #[serde(flatten)]
    pub claim: Claim,
}

/// What a theorem says. Bounds are written as in annotations.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "claim", rename_all = "snake_case")]
pub enum Claim {
    Attribute {
        attribute: String,
        bound: String,
    },
    /// About all the attributes that the options select.
    Attributes {
        bound: String,
    },
    Peak {
        bound: String,
    },
    Superpolynomial,
    CanFinish,
    Time {
        bound: String,
        #[serde(rename = "let")]
        shared: Vec<(String, String)>,
    },
    /// Over the measures of the inputs.
    Cost {
        bound: String,
        order: String,
    },
    /// Nothing is charged, so a bound on time is one on cost.
    CostAsTime {
        bound: String,
        #[serde(rename = "let")]
        shared: Vec<(String, String)>,
    },
    /// While each measure is within its number, the cost is within the limit.
    CostInRange {
        measures: Vec<(String, u64)>,
        limit: String,
    },
    /// Whatever large values the measures are given, some run costs this order of them.
    CostAtLeast {
        measures: Vec<String>,
        order: String,
    },
    Terminates,
    Endless,
    SuperpolynomialTime,
    /// While each input is within the size, the peak is within the limit.
    NoOverflow {
        size: u64,
        limit: String,
    },
    /// The program meets the paper's criterion.
    Brotherly,
    /// Each method's theta bounds its result and its receiver.
    SupInterpretations,
    /// Any other step on the way.
    Auxiliary,
}

impl Claim {
    /// Whether the trusted files cannot state it, so that only its assumptions are checked.
    pub(super) fn is_aside(&self) -> bool {
        matches!(self, Claim::Brotherly | Claim::SupInterpretations | Claim::Auxiliary)
    }

    pub(super) fn refutes(&self) -> bool {
        matches!(self, Claim::Superpolynomial | Claim::Endless | Claim::SuperpolynomialTime)
    }

    pub(super) fn bounds_cost(&self) -> bool {
        matches!(self, Claim::Cost { .. } | Claim::CostAsTime { .. })
    }

    fn reaches(&self, upper: &str) -> bool {
        matches!(self, Claim::CostAtLeast { order, .. } if order == upper)
    }

    pub(super) fn shows_range(&self) -> bool {
        matches!(self, Claim::NoOverflow { .. } | Claim::CostInRange { .. })
    }

    pub(super) fn is_about_time(&self) -> bool {
        matches!(
            self,
            Claim::Time { .. } | Claim::Terminates | Claim::Endless | Claim::SuperpolynomialTime
        )
    }
}

impl Options {
    /// Whether its certificate only goes with the answer to the question.
    pub(super) fn is_attendant(&self) -> bool {
        self.range || self.least
    }

    pub(super) fn is_cost_alone(&self) -> bool {
        self.cost && !self.time && self.only.is_empty()
    }
}

impl Manifest {
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }
}

impl Entry {
    pub fn source(&self) -> String {
        format!("sources/{}.oo", self.name)
    }

    /// The file that its author wrote.
    pub fn written(&self) -> String {
        self.java.as_ref().map_or_else(|| self.source(), |_| format!("sources/{}.java", self.name))
    }

    /// The file that states its theorems with the trusted files alone, from format 3 on.
    pub(super) fn statements(&self) -> String {
        format!("theorems/{}.v", self.name)
    }

    /// The program that a certificate is about, as an entry with all the certificates about that.
    pub(super) fn program_of(&self, proof: &Proof) -> Entry {
        self.about(proof.version.as_ref())
    }

    fn about(&self, version: Option<&String>) -> Entry {
        let name =
            version.map_or(self.name.clone(), |it| format!("{}_v{}", self.name, &sha256(it)[..8]));
        let proofs =
            self.proofs.iter().filter(|it| it.version.as_ref() == version).cloned().collect();
        Entry { name, origin: self.origin.clone(), java: None, proofs }
    }

    /// Its own program, and then each other version of its translation that a certificate is about.
    pub(super) fn programs(&self) -> Vec<Entry> {
        let versions = self.proofs.iter().map(|it| it.version.as_ref()).chain([None]);
        BTreeSet::from_iter(versions).into_iter().map(|version| self.about(version)).collect()
    }

    pub(super) fn files(&self, format: u32) -> BTreeSet<String> {
        let each = self
            .programs()
            .into_iter()
            .flat_map(|it| [Some(it.source()), (format >= 3).then(|| it.statements())]);
        each.flatten()
            .chain([self.written()])
            .chain(self.proofs.iter().map(Proof::certificate))
            .collect()
    }

    /// The verdict of all its certificates as people read it. Cost and a refutation about time come first.
    pub fn answer(&self) -> String {
        let parts = [self.answer_on_cost(), self.answer_on_sizes_and_time()];
        let answer = Vec::from_iter(parts.into_iter().flatten()).join("; ");
        match &self.java {
            Some(java) if !java.integers.wrap() => format!("{answer}, for exact integers"),
            _ => answer,
        }
    }

    fn answer_on_cost(&self) -> Option<String> {
        let answers = self.proofs.iter().filter(|it| !it.options.range);
        let mut theorems =
            answers.flat_map(|proof| proof.theorems.iter().map(move |it| (proof, it)));
        let (proof, theorem) =
            theorems.find(|(proof, it)| proof.options.cost && it.claim.bounds_cost())?;
        let order = match &theorem.claim {
            Claim::Cost { order, .. } if self.claims(|it| it.reaches(order)) => {
                format!("cost exactly O({order})")
            }
            Claim::Cost { order, .. } => format!("cost O({order})"),
            _ => "cost polynomial".to_owned(),
        };
        let range =
            proof.holds_up_to.map(|it| format!(", for integers and lengths up to {}", grouped(it)));
        Some(order + &range.unwrap_or_default())
    }

    fn answer_on_sizes_and_time(&self) -> Option<String> {
        let answers =
            self.proofs.iter().filter(|it| !it.options.range && !it.options.is_cost_alone());
        answers.clone().next()?;
        let range = answers.clone().filter_map(|it| it.holds_up_to).min();
        let (timed, sized): (Vec<_>, Vec<_>) = answers.partition(|it| it.options.time);
        let is_refuted = |proof: &&Proof| proof.verdict != Verdict::Polynomial;
        let is_whole = sized.iter().any(|it| it.options.only.is_empty());
        let mut only = vec![];
        for name in self.proofs.iter().filter(|it| !is_refuted(it)).flat_map(|it| &it.options.only)
        {
            only.extend((!is_whole && !only.contains(name)).then(|| name.clone()));
        }
        let sizes = sized.iter().copied().find(is_refuted).or(sized.first().copied());
        let time = timed.iter().copied().find(is_refuted).map(|proof| {
            match self.claims(|claim| *claim == Claim::Endless) {
                true => "time endless".to_owned(),
                false => format!("time {}", proof.verdict),
            }
        });
        let verdict = match (time, sizes.map(|proof| proof.verdict.about(&only))) {
            (Some(time), Some(sizes)) => format!("{time}; sizes {sizes}"),
            (Some(one), None) | (None, Some(one)) => one,
            (None, None) if only.is_empty() => "time polynomial".to_owned(),
            (None, None) => format!("time polynomial (of the sizes: only {})", only.join(", ")),
        };
        let range = range.map(|size| format!(", for inputs of size up to {}", grouped(size)));
        Some(verdict + &range.unwrap_or_default())
    }

    /// What a reader could take for granted in a polynomial verdict, and the entry leaves open.
    pub(super) fn gaps(&self) -> impl Iterator<Item = &'static str> {
        let explodes = self.claims(|claim| *claim == Claim::Superpolynomial);
        let gaps = [
            (
                explodes || self.proofs.iter().any(Proof::bounds_the_peak),
                "no bound is proved for sizes during a run",
            ),
            (self.claims(Claim::is_about_time), "no bound is proved for time"),
            (
                explodes || self.claims(|claim| *claim == Claim::CanFinish),
                "no run is known to finish",
            ),
        ];
        let is_bounded = self.proofs.iter().any(|proof| proof.verdict == Verdict::Polynomial);
        gaps.into_iter().filter(move |gap| is_bounded && !gap.0).map(|gap| gap.1)
    }

    pub(super) fn claims(&self, is_it: impl Fn(&Claim) -> bool) -> bool {
        self.proofs.iter().flat_map(|proof| &proof.theorems).any(|theorem| is_it(&theorem.claim))
    }
}

impl Proof {
    pub fn certificate(&self) -> String {
        format!("certificates/{}.v", self.name)
    }

    fn bounds_the_peak(&self) -> bool {
        !self.options.range && self.theorems.iter().any(|it| matches!(it.claim, Claim::Peak { .. }))
    }

    /// The full name in Coq of something in the certificate.
    pub fn qualified(&self, name: &str) -> String {
        format!("Certificates.{}.{name}", self.name)
    }

    /// The module that holds the statements of its theorems.
    pub(super) fn module(&self) -> String {
        format!("Of_{}", self.name)
    }
}

pub fn library_path(name: &str) -> String {
    format!("library/{name}.v")
}

/// The module name of a file in `library/`.
pub fn library_name(path: &str) -> Option<&str> {
    path.strip_prefix("library/")?.strip_suffix(".v")
}
