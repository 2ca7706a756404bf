//! Adds programs to an archive, or makes a new one.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use super::commit::Transaction;
use super::manifest::{self, Entry, Manifest, Options, library_name, library_path};
use super::project::{self, Project};
use super::release::Edition;
use super::{claims, read};
use crate::certificate::{Certificate, library, names};
use crate::java::{self, Translation};
use crate::program;
use crate::source::Source;
use crate::system::files::sha256;
use crate::time::TimeVerdict;
use crate::verdict::{Findings, Verdict};

/// A program with its certificate or its refutation, ready to be archived.
pub struct Addition {
    path: PathBuf,
    source: Vec<u8>,
    /// For Java, the text of the translation.
    translation: Option<String>,
    certificate: String,
    entry: Entry,
}

/// Where an addition went.
pub struct Placed {
    pub entry: Entry,
    pub replaces: bool,
}

impl Addition {
    /// `source` holds the bytes of the file at `path`, and `certificate` proves the verdict.
    pub fn new(
        path: &Path,
        source: Vec<u8>,
        findings: &Findings,
        certificate: &Certificate,
    ) -> Self {
        let program = findings.program;
        let (shared, theorems) = claims::describe(program, certificate);
        let (time, named) = (
            findings.asks_time(),
            findings.attributes.iter().map(|&x| program.main.variable(x).name.clone()),
        );
        let only =
            if time { named.filter(|_| findings.asks_sizes()).collect() } else { findings.only() };
        let verdict = match findings.time_verdict() {
            _ if !time => findings.verdict(),
            TimeVerdict::Polynomial => Verdict::Polynomial,
            TimeVerdict::Endless | TimeVerdict::Superpolynomial => Verdict::Superpolynomial,
            TimeVerdict::Unknown => Verdict::Unknown,
        };
        let entry = Entry {
            name: String::new(),
            origin: String::new(),
            options: Options { criterion: findings.criterion, only, time, entry: None },
            verdict,
            shared,
            theorems,
        };
        Addition {
            path: path.to_owned(),
            source,
            translation: None,
            certificate: certificate.linked(),
            entry,
        }
    }

    /// With a translation, the bytes are those of its Java.
    pub(crate) fn translated(mut self, java: Option<&Translation>) -> Self {
        (self.entry.options.entry, self.translation) =
            java.map(|it| (it.entry.clone(), it.text.clone())).unzip();
        self
    }
}

/// Changes the archive in `folder` as a whole or not at all.
pub fn update(folder: &Path, additions: Vec<Addition>) -> Result<Vec<Placed>> {
    let transaction = Transaction::begin(folder)?;
    let old = match read(folder, manifest::FILE) {
        Err(error) if error.kind() == ErrorKind::NotFound => Manifest::default(),
        other => {
            (other.map_err(|error| error.to_string()).and_then(|bytes| Manifest::parse(&bytes)))
                .map_err(|cause| anyhow!("`{}`: {cause}", folder.join(manifest::FILE).display()))?
        }
    };
    let mut archive =
        Draft { folder, old: &old, entries: old.programs.clone(), files: BTreeMap::new() };
    let placed = additions.into_iter().map(|addition| archive.place(addition)).collect();
    archive.follow_library()?;
    let (new, files) = archive.finish()?;
    transaction.commit(
        &old.files,
        files,
        |file| new.files.contains_key(file),
        (manifest::FILE, new.to_json()),
    )?;
    Ok(placed)
}

struct Draft<'a> {
    folder: &'a Path,
    old: &'a Manifest,
    entries: Vec<Entry>,
    /// The files to write.
    files: BTreeMap<String, Vec<u8>>,
}

impl Draft<'_> {
    fn place(&mut self, addition: Addition) -> Placed {
        let from = relative(self.folder, &addition.path);
        let method = addition.entry.options.entry.as_deref();
        let place =
            [from.as_os_str().as_encoded_bytes(), method.unwrap_or_default().as_bytes()].concat();
        let (origin, sum) = (sha256(&place)[..16].to_owned(), sha256(&addition.source));
        let stem = match (method, addition.path.file_stem()) {
            (Some(method), _) => names::module(
                &method[method.rmatch_indices('.').nth(1).map_or(0, |dot| dot.0 + 1)..],
            ),
            (_, Some(stem)) if addition.path != Path::new("-") => {
                names::module(&stem.to_string_lossy())
            }
            _ => "stdin".to_owned(),
        };
        let is_copy = |entry: &Entry| {
            let unchanged = self.old.files.get(&entry.written()) == Some(&sum)
                && entry.options.entry.as_deref() == method;
            entry.name == stem && unchanged && !self.files.contains_key(&entry.source())
        };
        let find = |is_it: &dyn Fn(&Entry) -> bool| self.entries.iter().position(is_it);
        let in_place = find(&|entry| {
            Path::new(&entry.written()) == from && entry.options.entry.as_deref() == method
        });
        let known = in_place.or(find(&|entry| entry.origin == origin)).or(find(&is_copy));
        let earlier = known.map(|index| self.entries.remove(index));
        let replaces = earlier.is_some();
        let (name, origin) = match earlier {
            Some(earlier) if in_place.is_some() => (earlier.name, earlier.origin),
            Some(earlier) => (earlier.name, origin),
            None => (self.unused(&stem), origin),
        };
        Placed { entry: self.store(addition, name, origin), replaces }
    }

    fn store(&mut self, addition: Addition, name: String, origin: String) -> Entry {
        let entry = Entry { name, origin, ..addition.entry };
        self.files.extend(addition.translation.map(|text| (entry.source(), text.into_bytes())));
        self.files.insert(entry.written(), addition.source);
        self.files.insert(entry.certificate(), addition.certificate.into_bytes());
        self.entries.push(entry.clone());
        entry
    }

    /// A name that no program has, even on a file system that ignores case.
    fn unused(&self, stem: &str) -> String {
        let mut names = [stem.to_owned()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
        let free = |name: &String| self.entries.iter().all(|e| !e.name.eq_ignore_ascii_case(name));
        names.find(free).expect("there are more numbers than programs")
    }

    /// An archive has one library. If another release wrote it, the programs that are kept are
    /// proved again from their sources, with the options that they had.
    fn follow_library(&mut self) -> Result<()> {
        let is_current = |(path, sum): (&String, &String)| {
            library_name(path).is_none_or(|name| {
                library::FILES.iter().any(|file| file.name == name && sha256(file.text) == *sum)
            })
        };
        if self.old.files.iter().all(is_current) {
            return Ok(());
        }
        for entry in std::mem::take(&mut self.entries) {
            if self.files.contains_key(&entry.certificate()) {
                self.entries.push(entry);
                continue;
            }
            let again = self.prove_again(&entry).with_context(|| {
                format!(
                    "another release wrote this archive, and this one cannot prove `{}` again",
                    entry.source()
                )
            })?;
            self.store(again, entry.name, entry.origin);
        }
        Ok(())
    }

    fn prove_again(&self, entry: &Entry) -> Result<Addition> {
        let bytes = self.kept(&entry.written())?;
        let translate = |method: &str| java::translate_kept(&entry.written(), &bytes, Some(method));
        let java = entry
            .options
            .entry
            .as_deref()
            .map(translate)
            .transpose()
            .map_err(|cause| anyhow!(cause))?;
        let program = match &java {
            Some(java) => java.program.clone(),
            None => program::load(&Source::decode(entry.source(), &bytes)?)
                .map_err(|errors| anyhow!("{}", errors[0].title))?,
        };
        let only = claims::selected(&program, entry).map_err(|cause| anyhow!(cause))?;
        let findings = match entry.options {
            Options { criterion, time: false, .. } => Findings::new(&program, criterion, only),
            Options { criterion, .. } => Findings::for_time(
                &program,
                criterion,
                if entry.options.only.is_empty() { vec![] } else { only },
            ),
        };
        let mut certificate =
            findings.proof().context("it finds neither a bound nor a refutation")?;
        java.iter().for_each(|java| java.annotate(&mut certificate, &findings));
        Ok(Addition::new(Path::new(""), bytes, &findings, &certificate).translated(java.as_ref()))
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
        let (mut sums, mut certificates) = (BTreeMap::new(), vec![]);
        for entry in &self.entries {
            let certificate = match self.files.get(&entry.certificate()) {
                Some(bytes) => bytes.clone(),
                None => self.kept(&entry.certificate())?,
            };
            certificates.push(String::from_utf8_lossy(&certificate).into_owned());
            for file in entry.files() {
                sums.extend(self.old.files.get(&file).map(|sum| (file.clone(), sum.clone())));
            }
        }
        let project = Project {
            edition: Edition::CURRENT,
            version: env!("CARGO_PKG_VERSION"),
            library: library::FILES.iter().map(|file| (file.name, file.text)).collect(),
            programs: self.entries.iter().zip(certificates.iter().map(String::as_str)).collect(),
        };
        let texts = project::FILES.map(str::to_owned).into_iter().zip(project.files());
        let copy = |name| (library_path(name), project.library[name].to_owned());
        let copies = project.needed().into_iter().map(copy);
        self.files.extend(texts.chain(copies).map(|(path, text)| (path, text.into_bytes())));
        sums.extend(self.files.iter().map(|(path, bytes)| (path.clone(), sha256(bytes))));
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

/// The way from a folder to a file.
fn relative(folder: &Path, file: &Path) -> PathBuf {
    let (Ok(folder), Ok(file)) = (folder.canonicalize(), file.canonicalize()) else {
        return file.to_owned();
    };
    let common = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(common).map(|_| Component::ParentDir);
    up.chain(file.components().skip(common)).collect()
}
