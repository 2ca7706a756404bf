//! Adds programs to an archive, or makes a new one.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use super::commit::Transaction;
use super::java::Untranslated;
use super::manifest::{self, Entry, Java, Manifest, Options, Proof, library_name, library_path};
use super::project::Project;
use super::proofs::{self, Proved};
use super::release::Edition;
use super::{claims, load, read};
use crate::certificate::{library, names};
use crate::findings::Findings;
use crate::java::{Integers, Javac, Translation};
use crate::system::files::sha256;

/// A program with its certificates, ready to be archived.
pub struct Addition {
    path: PathBuf,
    /// What its author wrote.
    written: Vec<u8>,
    /// The text of the program, which for Java is the translation.
    source: Vec<u8>,
    java: Option<Java>,
    proved: Vec<Proved>,
}

/// Where an addition went.
pub struct Placed {
    pub entry: Entry,
    pub replaces: bool,
    /// The certificates about an earlier text of the program that nothing takes the place of.
    pub dropped: Vec<String>,
}

impl Addition {
    /// `written` holds the bytes of the program at `path`, or of the Java that it translates.
    /// There is none if the findings have neither a bound nor a refutation.
    pub(crate) fn new(
        path: &Path,
        written: Vec<u8>,
        java: Option<&Translation>,
        findings: &Findings,
    ) -> Option<Self> {
        let mut proved = Some(proofs::answer(findings)).filter(|it| !it.is_empty())?;
        proved.extend(proofs::besides(findings));
        let source =
            java.map_or_else(|| written.clone(), |it| it.plain().text.clone().into_bytes());
        Some(Addition { path: path.to_owned(), written, source, java: java.map(Java::of), proved })
    }
}

/// Changes the archive in `folder` as a whole or not at all.
pub(crate) fn update(
    folder: &Path,
    additions: Vec<Addition>,
    javac: &Javac,
) -> Result<Vec<Placed>> {
    let transaction = Transaction::begin(folder)?;
    let old = match read(folder, manifest::FILE) {
        Err(error) if error.kind() == ErrorKind::NotFound => Manifest::default(),
        other => {
            (other.map_err(|error| error.to_string()).and_then(|bytes| Manifest::parse(&bytes)))
                .map_err(|cause| anyhow!("`{}`: {cause}", folder.join(manifest::FILE).display()))?
        }
    };
    let (entries, is_foreign) = (old.programs.clone(), is_of_another_release(&old));
    let mut archive =
        Draft { folder, javac, old: &old, is_foreign, entries, files: BTreeMap::new() };
    let placed = additions.into_iter().map(|addition| archive.place(addition));
    let mut placed = placed.collect::<Result<Vec<_>>>()?;
    archive.renew()?;
    let (new, files) = archive.finish()?;
    for Placed { entry, .. } in &mut placed {
        entry.clone_from(new.programs.iter().find(|it| it.name == entry.name).expect("none goes"));
    }
    transaction.commit(
        &old.files,
        files,
        |file| new.files.contains_key(file),
        (manifest::FILE, new.to_json()),
    )?;
    Ok(placed)
}

fn is_of_another_release(manifest: &Manifest) -> bool {
    let is_current = |(path, sum): (&String, &String)| {
        library_name(path).is_none_or(|name| {
            library::FILES.iter().any(|file| file.name == name && sha256(file.text) == *sum)
        })
    };
    manifest.format != manifest::FORMAT || !manifest.files.iter().all(is_current)
}

struct Draft<'a> {
    folder: &'a Path,
    javac: &'a Javac,
    old: &'a Manifest,
    /// Whether another release wrote that.
    is_foreign: bool,
    entries: Vec<Entry>,
    /// The files to write.
    files: BTreeMap<String, Vec<u8>>,
}

impl Draft<'_> {
    /// While a program stays the same, it keeps the certificates that it has.
    fn place(&mut self, addition: Addition) -> Result<Placed> {
        let (mut entry, replaces) = self.entry_for(&addition);
        let is_same = |file: String, bytes| self.sum(&file) == Some(sha256(bytes));
        let same_source = is_same(entry.source(), &addition.source);
        let mut dropped = vec![];
        if !same_source && !is_same(entry.written(), &addition.written) {
            dropped = std::mem::take(&mut entry.proofs);
            dropped.iter().for_each(|proof| drop(self.files.remove(&proof.certificate())));
        } else if !same_source || self.is_outdated(&entry) {
            self.prove_again(&mut entry, &addition.written)?;
        }
        self.files.insert(entry.source(), addition.source);
        self.files.insert(entry.written(), addition.written);
        addition.proved.into_iter().for_each(|proved| self.add(&mut entry, proved));
        dropped.retain(|old| entry.proofs.iter().all(|new| new.options != old.options));
        let dropped = dropped.iter().map(Proof::certificate).collect();
        self.store(entry.clone())?;
        Ok(Placed { entry, replaces, dropped })
    }

    /// Takes out the entry that an addition updates, or else makes one, and says whether there was one.
    fn entry_for(&mut self, addition: &Addition) -> (Entry, bool) {
        let (from, java) = (relative(self.folder, &addition.path), &addition.java);
        let method = java.as_ref().map(Java::key);
        let place =
            [from.as_os_str().as_encoded_bytes(), method.unwrap_or_default().as_bytes()].concat();
        let (origin, sum) = (sha256(&place)[..16].to_owned(), sha256(&addition.written));
        let stem = match (java, addition.path.file_stem()) {
            (Some(java), _) => java.stem(),
            (_, Some(stem)) if addition.path != Path::new("-") => {
                names::module(&stem.to_string_lossy())
            }
            _ => "stdin".to_owned(),
        };
        let is_copy = |entry: &Entry| {
            let unchanged =
                self.old.files.get(&entry.written()) == Some(&sum) && entry.java == *java;
            entry.name == stem && unchanged && !self.files.contains_key(&entry.source())
        };
        let find = |is_it: &dyn Fn(&Entry) -> bool| self.entries.iter().position(is_it);
        let in_place = find(&|entry| Path::new(&entry.written()) == from && entry.java == *java);
        let known = in_place.or(find(&|entry| entry.origin == origin)).or(find(&is_copy));
        let java = java.clone();
        match known.map(|index| self.entries.remove(index)) {
            Some(earlier) if in_place.is_some() => (earlier, true),
            Some(earlier) => (Entry { origin, java, ..earlier }, true),
            None => (Entry { name: self.unused(&stem, &[]), origin, java, proofs: vec![] }, false),
        }
    }

    /// A certificate takes the place of the one for the same question. None is kept twice.
    fn add(&mut self, entry: &mut Entry, proved: Proved) {
        let sum = Some(sha256(&proved.text));
        let same = entry.proofs.iter().position(|it| it.options == proved.proof.options);
        if let Some(index) = same {
            let name = entry.proofs[index].name.clone();
            entry.proofs[index] = self.write(entry, name, proved);
            return;
        }
        if entry.proofs.iter().any(|it| self.sum(&it.certificate()) == sum) {
            return;
        }
        let name = match entry.proofs.is_empty() {
            true => entry.name.clone(),
            false => self.unused(&format!("{}_{}", entry.name, proved.suffix()), &entry.proofs),
        };
        let proof = self.write(entry, name, proved);
        entry.proofs.push(proof);
    }

    /// Writes a certificate under this name, and its program if that is another version.
    fn write(&mut self, entry: &Entry, name: String, proved: Proved) -> Proof {
        let proof = Proof { name, ..proved.proof };
        self.files.insert(proof.certificate(), proved.text.into_bytes());
        self.files.extend(
            proved.source.map(|text| (entry.program_of(&proof).source(), text.into_bytes())),
        );
        proof
    }

    /// Puts in an entry whose sources and certificates are written, and states its theorems.
    fn store(&mut self, entry: Entry) -> Result<()> {
        for own in entry.programs() {
            let file = own.source();
            let bytes = self.files.get(&file).cloned().map_or_else(|| self.kept(&file), Ok)?;
            let text = load(&file, &bytes)
                .and_then(|program| claims::statements(&program, &own, Edition::CURRENT.dialect()))
                .map_err(|cause| anyhow!("cannot state the theorems about `{file}`: {cause}"))?;
            self.files.insert(own.statements(), text.into_bytes());
        }
        self.entries.push(entry);
        Ok(())
    }

    /// A name that no certificate has, nor one of `others`, even on a file system that ignores case.
    fn unused(&self, stem: &str, others: &[Proof]) -> String {
        let taken = || self.entries.iter().flat_map(|entry| &entry.proofs).chain(others);
        let mut names = [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
        let free = |name: &String| taken().all(|it| !it.name.eq_ignore_ascii_case(name));
        names.find(free).expect("there are more numbers than certificates")
    }

    /// That which a file will have.
    fn sum(&self, file: &str) -> Option<String> {
        self.files.get(file).map(sha256).or_else(|| self.old.files.get(file).cloned())
    }

    /// Whether the entry is still as another release wrote it.
    fn is_outdated(&self, entry: &Entry) -> bool {
        self.is_foreign && !self.files.contains_key(&entry.statements())
    }

    /// An archive has one format and one library, so the programs that it keeps are proved again.
    fn renew(&mut self) -> Result<()> {
        while let Some(index) = self.entries.iter().position(|entry| self.is_outdated(entry)) {
            let mut entry = self.entries.remove(index);
            let written = self.kept(&entry.written())?;
            self.prove_again(&mut entry, &written)?;
            self.store(entry)?;
        }
        Ok(())
    }

    /// Asks each question of an entry again, about what its author wrote.
    fn prove_again(&mut self, entry: &mut Entry, written: &[u8]) -> Result<()> {
        let mut outcome = self.answers(entry, written)?;
        // Format 2 took integers to be exact, so what it proved of some Java holds only of those.
        if let (Err(_), 2, Some(java)) = (&outcome, self.old.format, &mut entry.java) {
            java.integers = Integers::Exact;
            outcome = self.answers(entry, written)?;
        }
        let (source, answers) = outcome.map_err(|cause| {
            let file = entry.written();
            anyhow!("another release wrote this archive, and this one cannot prove `{file}` again: {cause}")
        })?;
        entry.proofs.retain(|proof| !proof.options.is_attendant());
        answers.into_iter().for_each(|proved| self.add(entry, proved));
        self.files.insert(entry.source(), source);
        Ok(())
    }

    /// Today's text of the program and its certificates, or why some question has no answer.
    fn answers(&self, entry: &Entry, written: &[u8]) -> Result<Result<Answers, String>> {
        let file = entry.written();
        let java = match entry
            .java
            .as_ref()
            .map(|java| java.translate(&file, written, self.javac))
            .transpose()
        {
            Err(Untranslated::Javac(error)) => return Err(error.into()),
            Err(Untranslated::Refused(cause)) => return Ok(Err(cause)),
            Ok(java) => java,
        };
        Ok(match &java {
            Some(java) => answers(entry, |options| proofs::ask_java(java, options))
                .map(|it| (java.plain().text.clone().into_bytes(), it)),
            None => load(&file, written).and_then(|program| {
                let ask = |options: &Options| {
                    Ok(Findings::asked(&program, &proofs::question(&program, options)?))
                };
                Ok((written.to_owned(), answers(entry, ask)?))
            }),
        })
    }

    /// A file that stays, which must be as it was written.
    fn kept(&self, file: &str) -> Result<Vec<u8>> {
        let path = self.folder.join(file);
        let bytes = read(self.folder, file).with_context(|| format!("`{}`", path.display()))?;
        if self.old.files.get(file) != Some(&sha256(&bytes)) {
            bail!(
                "`{}` was changed after it was archived; restore it, or archive its program again",
                path.display()
            );
        }
        Ok(bytes)
    }

    /// The new manifest, and the files to write for it.
    fn finish(mut self) -> Result<(Manifest, BTreeMap<String, Vec<u8>>)> {
        self.entries.sort_by(|a, b| a.name.cmp(&b.name));
        let (mut sums, mut code) = (BTreeMap::new(), vec![]);
        for file in self.entries.iter().flat_map(|entry| entry.files(manifest::FORMAT)) {
            if file.ends_with(".v") {
                let bytes = self.files.get(&file).cloned().map_or_else(|| self.kept(&file), Ok)?;
                code.push((file.clone(), String::from_utf8_lossy(&bytes).into_owned()));
            }
            sums.extend(self.sum(&file).map(|sum| (file, sum)));
        }
        let project = Project {
            edition: Edition::CURRENT,
            version: env!("CARGO_PKG_VERSION"),
            library: library::FILES.iter().map(|file| (file.name, file.text)).collect(),
            entries: &self.entries,
            code: code.iter().map(|(file, text)| (&**file, &**text)).collect(),
        };
        let texts = project.files().map(|(file, text)| (file.to_owned(), text));
        let copy = |name| (library_path(name), project.library[name].to_owned());
        for (file, text) in texts.chain(project.needed().into_iter().map(copy)) {
            sums.insert(file.clone(), sha256(&text));
            self.files.insert(file, text.into_bytes());
        }
        self.files.retain(|file, _| sums.contains_key(file));
        let manifest = Manifest {
            format: manifest::FORMAT,
            tool: "oo2coq".to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            programs: self.entries,
            files: sums,
        };
        Ok((manifest, self.files))
    }
}

/// The text of a program, and its certificates.
type Answers = (Vec<u8>, Vec<Proved>);

/// A certificate for each question that the entry answers, and then for what else those searches prove.
fn answers<'p>(
    entry: &Entry,
    ask: impl Fn(&Options) -> Result<Findings<'p>, String>,
) -> Result<Vec<Proved>, String> {
    let (mut answers, mut besides) = (vec![], vec![]);
    for proof in entry.proofs.iter().filter(|it| !it.options.is_attendant()) {
        let findings = ask(&proof.options)?;
        let own = Some(proofs::answer(&findings)).filter(|it| !it.is_empty());
        answers.extend(own.ok_or("it finds neither a bound nor a refutation")?);
        besides.extend(proofs::besides(&findings));
    }
    Ok(answers.into_iter().chain(besides).collect())
}

/// The way from a folder to a file.
fn relative(folder: &Path, file: &Path) -> PathBuf {
    let (Ok(folder), Ok(file)) = (folder.canonicalize(), file.canonicalize()) else {
        return file.to_owned();
    };
    let common = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(common).map(|_| Component::ParentDir);
    up.chain(file.components().skip(common)).collect()
}
