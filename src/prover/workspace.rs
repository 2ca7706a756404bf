//! A temporary Coq project: a library, compiled as far as it is needed, and files that use it.

use std::collections::BTreeMap;
use std::fs;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::message::{Summary, excerpt};
use super::{Coq, Error};
use crate::certificate::layout::CHUNK;
use crate::certificate::library;
use crate::certificate::volumes::VOLUMES;
use crate::system::cache::Cache;
use crate::system::files::{Scratch, sha256};
use crate::system::parallel;

const CLOSED: &str = "Closed under the global context";

/// The folders, and their names in Coq: the library, statements, certificates, and what asks
/// about them.
const ROOTS: [&str; 4] = ["OO", "Theorems", "Certificates", "Checks"];

pub struct Workspace {
    pub coq: Coq,
    scratch: Scratch,
    library: BTreeMap<String, LibraryFile>,
    /// With the identity of Coq, which is part of each key.
    cache: Option<(Cache, String)>,
    /// How many files [`Workspace::check`] has named.
    checked: AtomicUsize,
}

struct LibraryFile {
    text: String,
    /// The checksum of the compiled file.
    compiled: OnceLock<Result<String, Error>>,
}

impl Workspace {
    /// A workspace for the library that this binary holds, in its volumes, which compile sooner than its files.
    pub fn new(coq: Coq, cache: Option<Cache>) -> Result<Workspace, Error> {
        let files = VOLUMES.iter().map(|volume| (volume.name.to_owned(), volume.text()));
        Ok(Workspace::with_library(coq, files)?.caching(cache))
    }

    pub fn caching(self, cache: Option<Cache>) -> Workspace {
        Workspace { cache: cache.map(|cache| (cache, self.coq.identity())), ..self }
    }

    /// A workspace for other library files, as names and texts, which must not require each
    /// other in a circle. It compiles them all afresh.
    pub fn with_library(
        coq: Coq,
        files: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Workspace, Error> {
        let scratch = Scratch::new()?;
        for root in ROOTS {
            fs::create_dir(scratch.path().join(root))?;
        }
        let file = |(name, text)| (name, LibraryFile { text, compiled: OnceLock::new() });
        let library = files.into_iter().map(file).collect();
        Ok(Workspace { coq, scratch, library, cache: None, checked: AtomicUsize::new(0) })
    }

    /// Has Coq check a certificate, and confirm that these theorems of it rest on no axiom.
    pub fn check(&self, certificate: &str, theorems: &[impl AsRef<str>]) -> Result<(), Error> {
        let file = format!("Checks/Certificate{}.v", self.checked.fetch_add(1, Ordering::Relaxed));
        let printed =
            self.compile(&file, &format!("{certificate}\n{}", print_assumptions(theorems)))?;
        if printed.trim() == CLOSED {
            return Ok(());
        }
        Err(Error::Assumptions(excerpt(&printed)))
    }

    /// Compiles a file of any folder but `OO/`, after the library files that it requires,
    /// and returns what Coq printed.
    pub fn compile(&self, file: &str, text: &str) -> Result<String, Error> {
        self.require(text)?;
        self.compile_alone(file, text)
    }

    /// Compiles these files of the library and what they require, several at a time. `done` is called after each.
    pub fn prepare(&self, names: &[&str], done: impl Fn() + Sync) -> Result<(), Error> {
        let (mut depths, mut names) = (BTreeMap::new(), names.to_vec());
        // Files at one depth do not wait for each other.
        names.sort_by_cached_key(|name| self.depth(name, &mut depths));
        let each = parallel::map(&names, self.coq.jobs, |name| self.compiled(name).map(|_| done()));
        each.into_iter().collect()
    }

    /// The longest chain of files that it requires.
    fn depth<'w>(&'w self, name: &'w str, known: &mut BTreeMap<&'w str, usize>) -> usize {
        if let (false, Some(file)) = (known.contains_key(name), self.library.get(name)) {
            let each = library::dependencies(&file.text).into_iter();
            let depth = each.map(|it| 1 + self.depth(it, known)).max().unwrap_or(0);
            known.insert(name, depth);
        }
        known.get(name).copied().unwrap_or(0)
    }

    /// Has `coqchk` check again all that was compiled here, and confirm that it assumes nothing.
    /// The compiler alone can lose sight of an assumption that passes through a functor.
    pub fn recheck(&self) -> Result<(), Error> {
        let mut files = vec![];
        for root in ROOTS {
            for entry in fs::read_dir(self.scratch.path().join(root))? {
                files.push(format!("{root}/{}", entry?.file_name().display()));
            }
        }
        files.retain(|file| file.ends_with(".vo"));
        files.sort();
        let Summary { axioms, departures } =
            self.coq.recheck(self.scratch.path(), &ROOTS, &files)?;
        let is_ours = |name: &String| name.split('.').next().is_some_and(|it| ROOTS.contains(&it));
        let (mut assumed, unchecked): (Vec<_>, Vec<_>) = axioms.into_iter().partition(is_ours);
        assumed.extend(departures);
        if !assumed.is_empty() {
            return Err(Error::Assumptions(excerpt(&assumed.join("\n"))));
        }
        // The checker does not look into Coq's own library, so it lists as axioms also the lemmas
        // that are proved there behind a signature. The compiler tells those from real axioms.
        let loading = files
            .iter()
            .map(|file| format!("Require {}.\n", file.trim_end_matches(".vo").replace('/', ".")));
        self.check(&loading.collect::<String>(), &unchecked)
    }

    fn compile_alone(&self, file: &str, text: &str) -> Result<String, Error> {
        fs::write(self.scratch.path().join(file), text)?;
        self.coq.compile(self.scratch.path(), &ROOTS, file)
    }

    /// Compiles what `text` requires, and returns the checksums.
    fn require(&self, text: &str) -> Result<Vec<String>, Error> {
        library::dependencies(text).into_iter().map(|name| self.compiled(name)).collect()
    }

    /// The checksum of a compiled file of the library. Coq reports one that is missing.
    fn compiled(&self, name: &str) -> Result<String, Error> {
        let Some(file) = self.library.get(name) else { return Ok(String::new()) };
        file.compiled.get_or_init(|| self.compile_library(name, &file.text)).clone()
    }

    fn compile_library(&self, name: &str, text: &str) -> Result<String, Error> {
        let needed = self.require(text)?;
        let (file, compiled) = (format!("OO/{name}.v"), format!("{name}.vo"));
        let path = self.scratch.path().join("OO").join(&compiled);
        let make = || {
            self.compile_alone(&file, text)?;
            let message = "it ended without writing the compiled file".to_owned();
            fs::read(&path).map_err(|_| Error::Rejected { file: file.clone(), message })
        };
        let Some((cache, identity)) = &self.cache else { return make().map(sha256) };
        let key = format!("{identity} {name} {needed:?} {text}");
        let bytes = cache.get(&key, &compiled, make)?;
        fs::write(&path, &bytes)?;
        Ok(sha256(bytes))
    }
}

/// The sentences that have Coq list what the theorems assume. They ask once for all, since each
/// question walks through every proof in the library again.
pub fn print_assumptions(theorems: &[impl AsRef<str>]) -> String {
    let (mut text, mut last) = (String::new(), "Coq.Init.Logic.I".to_owned());
    for (index, chunk) in theorems.chunks(CHUNK).enumerate() {
        let uses: String =
            chunk.iter().map(|name| format!("  let _ := @{} in\n", name.as_ref())).collect();
        text += &format!("Definition all'theorems'{index} :=\n{uses}  {last}.\n");
        last = format!("all'theorems'{index}");
    }
    format!("{text}Print Assumptions {last}.\n")
}
