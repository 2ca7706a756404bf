//! Coq, as the options and the environment choose it.

use std::env;
use std::path::PathBuf;

use super::arguments::Prover;
use super::output::Progress;
use crate::certificate::Certificate;
use crate::certificate::layout::filled;
use crate::prover::{Coq, Error, Workspace};
use crate::system::cache::Cache;
use crate::system::parallel;

/// The text after which a batch takes no more certificates.
const BATCH_BYTES: usize = 400_000;

impl Prover {
    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(parallel::cores, usize::from)
    }

    pub fn coq(&self) -> Result<Coq, Error> {
        let variable = env::var_os("COQC").filter(|value| !value.is_empty()).map(PathBuf::from);
        Coq::find(self.coqc.as_deref().or(variable.as_deref()), self.timeout, self.jobs())
    }

    pub fn workspace(&self) -> Result<Workspace, Error> {
        Workspace::new(self.coq()?, Cache::of_user())
    }
}

/// Compiles the volumes of the library that these certificates need and the cache lacks.
fn compile_library(workspace: &Workspace, certificates: &[&Certificate]) -> Result<(), Error> {
    let volumes = Certificate::volumes(certificates);
    let progress = Progress::new("Coq is compiling the library, once", volumes.len());
    workspace.prepare(&volumes, || progress.step(|| ()))
}

/// Has Coq check one certificate, and yields its version.
pub fn check_one(prover: &Prover, certificate: &Certificate) -> Result<String, Error> {
    let workspace = prover.workspace()?;
    compile_library(&workspace, &[certificate])?;
    workspace
        .check(&certificate.on_volumes(), &certificate.theorem_names())
        .map(|()| workspace.coq.version)
}

/// Has Coq check the certificates, many in one process. `then` gets the number and the result of each, as it comes.
pub fn check_each<R: Send>(
    workspace: &Workspace,
    certificates: &[&Certificate],
    then: impl Fn(usize, Result<(), Error>) -> R + Sync,
) -> Vec<R> {
    let (prepared, jobs) = (compile_library(workspace, certificates), workspace.coq.jobs);
    let progress = Progress::new("Coq is checking", certificates.len());
    let numbered = Vec::from_iter(certificates.iter().copied().enumerate());
    // A process pays once for Coq's start and its search for assumptions.
    let share = certificates.iter().map(|it| it.length()).sum::<usize>().div_ceil(jobs);
    let batches = Vec::from_iter(filled(&numbered, share.min(BATCH_BYTES), |it| it.1.length()));
    let results = parallel::map(&batches, jobs, |batch| {
        let together = || {
            let (text, theorems) =
                Certificate::together(&Vec::from_iter(batch.iter().map(|it| it.1)));
            workspace.check(&text, &theorems).is_ok()
        };
        // Only a check of its own shows which one is at fault.
        let all_hold = batch.len() > 1 && prepared.is_ok() && together();
        let check = |certificate: &Certificate| match prepared.clone() {
            Ok(()) if !all_hold => {
                workspace.check(&certificate.on_volumes(), &certificate.theorem_names())
            }
            result => result,
        };
        Vec::from_iter(batch.iter().map(|&(at, it)| then(at, progress.step(|| check(it)))))
    });
    results.into_iter().flatten().collect()
}
