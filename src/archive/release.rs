//! What each release wrote that `verify` has to know: its trusted files, and its project files.

use super::manifest::{Manifest, library_path};
use crate::certificate::Dialect;
use crate::certificate::library::TRUSTED;

/// For each release, the SHA-256 sums of its [`TRUSTED`] files. Lines are added, never changed.
pub const RELEASED: &[[&str; 3]] = &[
    [
        "187f7a442cc3bf5d53eede61506dba0467772f4bb2ffb945c94ca3584ec819ce",
        "84406d0081e10628cb0a3be0797693041d8918899158c18425a4c4580f437c1d",
        "b1955fd28eeb34e342789fecd8b033e7537d88e62ca75b69ffe47eb482667c48",
    ],
    [
        "3e0abd85f8fb26fa95b9dea2bdfc8cce1c69d289733f1ca5211822e55b54aa66",
        "12764025fd821399a292fc0e5a800802b9a3c690c445373bc86f9ba72e5cc3ac",
        "687f87ae2cb7288429a4b6f1c1237ec41438d23715a84e0e3fcf711b4aa9b451",
    ],
];

/// The text of the project files. Each line of [`RELEASED`] has one, which never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// Its Makefile trusts compiled files, and its table does not mark a partial verdict.
    First,
    Second,
}

impl Edition {
    pub const CURRENT: Edition = Edition::Second;

    pub fn format(self) -> u32 {
        match self {
            Edition::First => 1,
            Edition::Second => 2,
        }
    }

    pub fn dialect(self) -> Dialect {
        match self {
            Edition::First => Dialect::Classic,
            Edition::Second => Dialect::Timed,
        }
    }

    /// The edition that goes with the manifest's trusted files, or else one that is not released.
    pub fn of(manifest: &Manifest) -> Result<Edition, String> {
        let editions: [Edition; RELEASED.len()] = [Edition::First, Edition::Second];
        let mut releases: Vec<_> = RELEASED.iter().zip(editions).collect();
        for (index, name) in TRUSTED.iter().enumerate() {
            let file = library_path(name);
            releases
                .retain(|(sums, _)| manifest.files.get(&file).is_some_and(|s| s == sums[index]));
            if releases.is_empty() {
                return Err(file);
            }
        }
        Ok(releases[0].1)
    }
}
