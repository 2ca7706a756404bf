//! `manifest.json`: what an archive holds and claims. `docs/archive.md` describes the format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::verdict::{Criterion, Verdict};

pub const FILE: &str = "manifest.json";
/// That which is written. Each earlier one is read too.
pub const FORMAT: u32 = 2;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub tool: String,
    pub version: String,
    pub programs: Vec<Entry>,
    /// The SHA-256 sum of every other file that was written.
    pub files: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// The name of its source in `sources/`, and of its certificate in `certificates/`.
    pub name: String,
    /// A digest of where the source was, seen from the archive: it tells an update of a program
    /// from another program with the same file name.
    pub origin: String,
    pub options: Options,
    pub verdict: Verdict,
    #[serde(rename = "let")]
    pub shared: Vec<(String, String)>,
    pub theorems: Vec<Theorem>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    pub criterion: Criterion,
    /// Empty for all attributes, or with `time` for none.
    pub only: Vec<String>,
    /// Whether the verdict is about time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub time: bool,
    /// The Java method that the source is the translation of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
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
    Terminates,
    Endless,
    SuperpolynomialTime,
    /// A step on the way, of which only the assumptions are checked.
    Auxiliary,
}

impl Claim {
    pub(super) fn is_about_time(&self) -> bool {
        matches!(
            self,
            Claim::Time { .. } | Claim::Terminates | Claim::Endless | Claim::SuperpolynomialTime
        )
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

    /// The Java that the source is the translation of.
    pub fn java(&self) -> Option<String> {
        self.options.entry.as_ref().map(|_| format!("sources/{}.java", self.name))
    }

    /// The file that its author wrote.
    pub fn written(&self) -> String {
        self.java().unwrap_or_else(|| self.source())
    }

    pub(super) fn files(&self) -> impl Iterator<Item = String> + use<> {
        [self.source(), self.certificate()].into_iter().chain(self.java())
    }

    pub fn certificate(&self) -> String {
        format!("certificates/{}.v", self.name)
    }

    /// The verdict as people read it, which says if it is about some attributes only.
    pub fn answer(&self) -> String {
        match (self.options.time, self.verdict, &self.options.only[..]) {
            (false, verdict, only) => verdict.about(only),
            _ if self.claims(|claim| *claim == Claim::Endless) => "time endless".to_owned(),
            (_, Verdict::Polynomial, only @ [_, ..]) => {
                format!("time polynomial (of the sizes: only {})", only.join(", "))
            }
            (_, verdict, _) => format!("time {verdict}"),
        }
    }

    pub(super) fn claims(&self, is_it: impl Fn(&Claim) -> bool) -> bool {
        self.theorems.iter().any(|theorem| is_it(&theorem.claim))
    }

    /// The full name in Coq of something in the certificate.
    pub fn qualified(&self, name: &str) -> String {
        format!("Certificates.{}.{name}", self.name)
    }
}

pub fn library_path(name: &str) -> String {
    format!("library/{name}.v")
}

/// The module name of a file in `library/`.
pub fn library_name(path: &str) -> Option<&str> {
    path.strip_prefix("library/")?.strip_suffix(".v")
}
