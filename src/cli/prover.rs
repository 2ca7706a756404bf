//! Coq, as the options and the environment choose it.

use std::env;
use std::path::PathBuf;

use super::arguments::Prover;
use super::output::Progress;
use crate::certificate::Certificate;
use crate::prover::{Coq, Error, Workspace};
use crate::system::cache::Cache;
use crate::system::parallel;

impl Prover {
    pub fn coq(&self) -> Result<Coq, Error> {
        let variable = env::var_os("COQC").filter(|value| !value.is_empty()).map(PathBuf::from);
        let jobs = self.jobs.map_or_else(parallel::cores, usize::from);
        Coq::find(self.coqc.as_deref().or(variable.as_deref()), self.timeout, jobs)
    }

    pub fn workspace(&self) -> Result<Workspace, Error> {
        Workspace::new(self.coq()?, Cache::of_user())
    }
}

/// Compiles the volumes of the library that these certificates need and the cache lacks.
pub fn compile_library(workspace: &Workspace, certificates: &[&Certificate]) -> Result<(), Error> {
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
