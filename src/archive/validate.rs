//! Reads a stranger's manifest, whose strings go into paths, Markdown, a Makefile and Coq.

use std::collections::BTreeSet;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::manifest::{Claim, Entry, FORMAT, Java, Manifest, Proof, Theorem, library_name};
use super::project;
use super::release::Edition;
use crate::certificate::names::is_identifier;
use crate::java::Version;
use crate::language::syntax::continues_name;

impl Manifest {
    /// Reads a manifest whose strings are safe to use and to show. An error is the cause, in words.
    pub fn parse(bytes: &[u8]) -> Result<Manifest, String> {
        #[derive(Deserialize)]
        struct Head {
            format: u32,
        }
        let unreadable = |error| format!("it is not the manifest of an archive: {error}");
        let Head { format } = serde_json::from_slice(bytes).map_err(unreadable)?;
        if !(1..=FORMAT).contains(&format) {
            return Err(format!(
                "it has format {format}, and this oo2coq reads only formats 1 to {FORMAT}"
            ));
        }
        let mut read: Value = serde_json::from_slice(bytes).map_err(unreadable)?;
        let manifest: Manifest = if format < 3 {
            let programs = read.get_mut("programs").and_then(Value::as_array_mut);
            programs.into_iter().flatten().filter_map(Value::as_object_mut).for_each(regroup);
            Manifest::deserialize(&read).map_err(unreadable)?
        } else {
            serde_json::from_slice(bytes).map_err(unreadable)?
        };
        if read != serde_json::to_value(&manifest).map_err(unreadable)? {
            return Err("it has a key that is no part of the format".to_owned());
        }
        validate(&manifest).map(|()| manifest)
    }
}

/// Before format 3, a program and its one certificate shared a record.
fn regroup(entry: &mut Map<String, Value>) {
    let mut proof = std::mem::take(entry);
    entry.extend(proof.get("name").map(|name| ("name".to_owned(), name.clone())));
    entry.extend(proof.remove_entry("origin"));
    let options = proof.get_mut("options").and_then(Value::as_object_mut);
    let method = options.and_then(|options| options.remove("entry"));
    entry.extend(method.map(|method| ("java".to_owned(), json!({ "entry": method }))));
    entry.insert("certificates".to_owned(), json!([proof]));
}

fn validate(manifest: &Manifest) -> Result<(), String> {
    shaped("the name of this tool", &manifest.tool, |tool| tool == "oo2coq")?;
    shaped("a version", &manifest.version, is_version)?;
    let project = project::files(Edition::of(manifest));
    for (path, sum) in &manifest.files {
        shaped("a file of an archive", path, |path| project.contains(&path) || is_own_path(path))?;
        shaped("a SHA-256 sum", sum, |sum| is_hexadecimal(sum, 64))?;
    }
    if manifest.programs.is_empty() {
        return Err("it lists no program".to_owned());
    }
    let claims = |is_it: fn(&Claim) -> bool| manifest.programs.iter().any(|it| it.claims(is_it));
    let proofs = || manifest.programs.iter().flat_map(|entry| &entry.proofs);
    if manifest.format < 3 && claims(|claim| claim.is_aside() && *claim != Claim::Auxiliary) {
        return Err(format!("it has a claim that is no part of the format {}", manifest.format));
    }
    let of_cost = |claim: &Claim| {
        claim.bounds_cost()
            || matches!(claim, Claim::CostInRange { .. } | Claim::CostAtLeast { .. })
    };
    if manifest.format < 3 && (claims(of_cost) || proofs().any(|it| it.options.cost)) {
        return Err(format!(
            "it speaks of cost, which is no part of the format {}",
            manifest.format
        ));
    }
    let is_ranged =
        |it: &Proof| it.version.is_some() || it.holds_up_to.is_some() || it.options.is_attendant();
    for entry in manifest.programs.iter().filter(|it| manifest.format < 3 || it.java.is_none()) {
        let is_exact = entry.java.as_ref().is_some_and(|java| !java.integers.wrap());
        if is_exact || entry.proofs.iter().any(is_ranged) || entry.claims(Claim::shows_range) {
            return Err(format!(
                "`{}` speaks of overflow, which only Java in format 3 does",
                entry.name.escape_debug()
            ));
        }
    }
    if manifest.format == 1 && (proofs().any(|it| it.options.time) || claims(Claim::is_about_time))
    {
        return Err("it speaks of time, which is no part of the format 1".to_owned());
    }
    if manifest.format == 1 && manifest.programs.iter().any(|it| it.java.is_some()) {
        return Err("it speaks of Java, which is no part of the format 1".to_owned());
    }
    // Some file systems ignore case.
    once(
        "program",
        manifest
            .programs
            .iter()
            .flat_map(Entry::programs)
            .map(|entry| entry.name.to_ascii_lowercase()),
    )?;
    once("certificate", proofs().map(|proof| proof.name.to_ascii_lowercase()))?;
    manifest.programs.iter().try_for_each(entry)?;
    let of_programs = manifest.programs.iter().flat_map(|entry| entry.files(manifest.format));
    let needed: BTreeSet<String> = of_programs.chain(project.map(String::from)).collect();
    if let Some(file) = needed.iter().find(|&file| !manifest.files.contains_key(file)) {
        return Err(format!("it has no sum for `{file}`"));
    }
    let is_stray = |path: &&String| library_name(path).is_none() && !needed.contains(*path);
    match manifest.files.keys().find(is_stray) {
        Some(file) => Err(format!("it lists `{file}`, which belongs to no program")),
        None => Ok(()),
    }
}

fn entry(entry: &Entry) -> Result<(), String> {
    shaped("the name of a program", &entry.name, is_module)?;
    shaped("the digest of an origin", &entry.origin, |origin| is_hexadecimal(origin, 16))?;
    if let Some(java) = &entry.java {
        shaped("the name of a Java method", &java.entry, Java::is_entry)?;
    }
    if entry.proofs.first().is_none_or(|first| first.name != entry.name) {
        return Err(format!("the program `{}` has no first certificate of that name", entry.name));
    }
    entry.proofs.iter().try_for_each(proof)
}

fn proof(proof: &Proof) -> Result<(), String> {
    shaped("the name of a certificate", &proof.name, is_module)?;
    if let Some(version) = &proof.version {
        shaped("a version of a translation", version, |it| it.parse::<Version>().is_ok())?;
    }
    once("attribute", &proof.options.only)?;
    for name in &proof.options.only {
        shaped("the name of an attribute", name, is_word)?;
    }
    let of_time = proof.theorems.iter().filter_map(|it| {
        if let Claim::Time { shared, .. } | Claim::CostAsTime { shared, .. } = &it.claim {
            Some(shared)
        } else {
            None
        }
    });
    for (name, part) in proof.shared.iter().chain(of_time.flatten()) {
        shaped("the name of a shared part", name, |name| {
            name.strip_prefix('b').is_some_and(is_number)
        })?;
        shaped("a polynomial", part, is_polynomial)?;
    }
    let is_least = |theorem: &Theorem| matches!(theorem.claim, Claim::CostAtLeast { .. });
    if proof.options.least
        && (!proof.options.is_cost_alone() || !proof.theorems.iter().all(is_least))
    {
        return Err(format!("`{}` has more than a lower bound", proof.name));
    }
    once("theorem", proof.theorems.iter().map(|theorem| &theorem.name))?;
    for theorem in &proof.theorems {
        shaped("the name of a theorem", &theorem.name, is_identifier)?;
        if let Claim::Attribute { attribute, .. } = &theorem.claim {
            shaped("the name of an attribute", attribute, is_word)?;
        }
        if let Claim::Cost { bound, order } = &theorem.claim {
            [bound, order]
                .into_iter()
                .try_for_each(|it| shaped("a bound on cost", it, is_formula))?;
        }
        if let Claim::CostAtLeast { measures, order } = &theorem.claim {
            measures.iter().chain([order]).try_for_each(|it| shaped("an order", it, is_formula))?;
        }
        if let Claim::CostInRange { measures, .. } = &theorem.claim {
            measures.iter().try_for_each(|it| shaped("a measure", &it.0, is_formula))?;
        }
        if let Claim::NoOverflow { limit, .. } | Claim::CostInRange { limit, .. } = &theorem.claim {
            shaped("a number", limit, |it| is_number(it) && it.len() <= 100)?;
        }
        if let Claim::Attribute { bound, .. }
        | Claim::Attributes { bound }
        | Claim::Peak { bound }
        | Claim::CostAsTime { bound, .. }
        | Claim::Time { bound, .. } = &theorem.claim
        {
            shaped("a polynomial", bound, is_polynomial)?;
        }
    }
    Ok(())
}

fn shaped(what: &str, text: &str, fits: impl Fn(&str) -> bool) -> Result<(), String> {
    let start = || text.chars().take(80).flat_map(char::escape_debug).collect::<String>();
    if fits(text) { Ok(()) } else { Err(format!("`{}` is not {what}", start())) }
}

fn once(what: &str, names: impl IntoIterator<Item = impl ToString>) -> Result<(), String> {
    let mut seen = BTreeSet::new();
    match names.into_iter().map(|name| name.to_string()).find(|name| !seen.insert(name.clone())) {
        Some(name) => Err(format!("it lists the {what} `{}` twice", name.escape_debug())),
        None => Ok(()),
    }
}

fn is_own_path(path: &str) -> bool {
    let inside = |folder, extension| path.strip_prefix(folder)?.strip_suffix(extension);
    let name = library_name(path)
        .or(inside("certificates/", ".v"))
        .or(inside("theorems/", ".v"))
        .or(inside("sources/", ".oo"))
        .or(inside("sources/", ".java"));
    name.is_some_and(is_module)
}

fn is_module(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_version(text: &str) -> bool {
    text.split('.').count() == 3 && text.split('.').all(is_number)
}

fn is_hexadecimal(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(continues_name)
}

/// The parser would also take comments and line ends.
fn is_polynomial(text: &str) -> bool {
    text.chars().all(|c| continues_name(c) || " +*^(),".contains(c))
}

fn is_formula(text: &str) -> bool {
    is_polynomial(&text.replace("[]", "").replace('.', ""))
}
