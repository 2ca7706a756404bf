//! Coq, as the options and the environment choose it.

use std::env;
use std::path::PathBuf;

use super::arguments::Prover;
use crate::prover::{Cache, Coq, Error, Workspace};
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
