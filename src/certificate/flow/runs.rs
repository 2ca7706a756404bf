//! What the certificates about single runs have in common: `coq/Runs/Pursuit.v` and `coq/Runs/Families.v`.

use super::terms::Terms;
use super::{VOCABULARY, in_parts, load_rules};
use crate::analysis::flow::{Amount, Family, Form, LocationId, Script, Witness};
use crate::certificate::Certificate;
use crate::certificate::layout::{Doc, apply, list, parens, text};
use crate::certificate::names::Names;
use crate::language::program::{Program, VarId};

/// A run that is followed from a location on, which gets the number 1.
#[derive(Clone, Copy)]
pub struct Followed<'a> {
    pub program: &'a Program,
    pub script: &'a Script<'a>,
    pub from: LocationId,
}

/// Opens a module for such data, which also sees these library files.
pub fn open(certificate: &mut Certificate, files: &[&'static str]) -> String {
    super::open(certificate, &[&VOCABULARY[..], &["Bands", "Pursuit"], files].concat())
}

/// The pair of a number and an item.
pub fn numbered((item, number): (Doc, usize)) -> Doc {
    parens(text(format!("{number}, ")).append(item))
}

impl<'a> Followed<'a> {
    pub fn terms(self, names: &'a Names) -> Terms<'a> {
        Terms { program: self.program, names, script: self.script, first: 2 - self.from.index() }
    }

    /// The numbers of the locations that pass the test.
    pub fn locations(self, is_one: impl Fn(LocationId) -> bool) -> Doc {
        let all = self.script.proof.stations.indices().skip(self.from.index()).zip(1..);
        list(all.filter(|it| is_one(it.0)).map(|(_, number): (_, usize)| text(number.to_string())))
    }

    pub fn course(self, certificate: &mut Certificate) -> Doc {
        let (proof, steps) = (self.script.proof, self.script.system_steps(self.from));
        load_rules(certificate, &steps);
        let (terms, stations) =
            (self.terms(&certificate.names), &proof.stations.raw[self.from.index()..]);
        let by_location = |each: Vec<Vec<Doc>>| {
            let some = each.into_iter().zip(1..).filter(|it| !it.0.is_empty());
            list(some.map(|(items, location)| numbered((list(items), location))))
        };
        let policies = stations.iter().map(|station| {
            let each = station.choices.iter();
            each.map(|(&time, value)| {
                numbered((terms.form(&Form::constant(value.clone())), time as usize))
            })
            .collect()
        });
        let bands =
            stations.iter().map(|it| it.bands.iter().map(|band| terms.band(band)).collect());
        let (policies, bands) = (by_location(policies.collect()), by_location(bands.collect()));
        let locations =
            proof.stations.indices().skip(self.from.index()).map(|it| terms.location(it));
        let (locations, proofs) = (locations.collect(), terms.proofs(&steps, |_| None));
        let locations = in_parts(certificate, ("some_locations", "list location"), locations);
        let proofs = in_parts(certificate, ("some_proofs", "proofs"), proofs);
        parens(apply(
            "Course",
            [text(proof.longest.to_string()), locations, policies, bands, proofs],
        ))
    }

    /// The `proofs` for the list of demands with this number.
    pub fn demands(self, certificate: &mut Certificate, number: usize) -> Doc {
        let steps = self.script.demand_steps(number);
        load_rules(certificate, &steps);
        let proofs = self.terms(&certificate.names).proofs(&steps, |_| None);
        in_parts(certificate, ("some_proofs", "proofs"), proofs)
    }
}

impl Terms<'_> {
    /// The pair of a variable of `main` and an item.
    pub fn of_input(self, x: VarId, item: Doc) -> Doc {
        parens(text(format!("{}, ", self.names.variable(&self.program.main, x))).append(item))
    }

    pub fn witness(self, witness: &Witness, slots: &[Family]) -> Doc {
        let inputs =
            (0..).map(VarId).zip(&witness.inputs).map(|(x, it)| self.of_input(x, self.family(it)));
        let slots = slots.iter().map(|it| self.family(it)).zip(1..).map(numbered);
        parens(apply(format!("Witness {}", witness.least), [list(inputs), list(slots)]))
    }

    fn family(self, family: &Family) -> Doc {
        let amount = |Amount { times, parameter, more }: &Amount| {
            text(format!("(Amount ({times}) {parameter} ({more}))"))
        };
        match family {
            Family::Count(number) => apply("Count", [amount(number)]),
            Family::Made(class, fields) => {
                let fields = list(fields.iter().map(|it| self.family(it)));
                apply("Made", [text(self.names.class(*class)), fields])
            }
            Family::Chain(kind, links) => apply("Chain", [self.kind(kind), amount(links)]),
            Family::Row(items, item) => apply("Row", [amount(items), parens(self.family(item))]),
            Family::Ramp(items, step, first) => {
                apply("Ramp", [amount(items), text(format!("({step})")), amount(first)])
            }
        }
    }
}
