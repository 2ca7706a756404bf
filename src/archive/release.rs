//! What each release wrote that `verify` has to know: its trusted files, and its project files.

use super::manifest::{Manifest, library_path};
use crate::certificate::Dialect;
use crate::certificate::library::TRUSTED;

/// For each format, the SHA-256 sums of its [`TRUSTED`] files. Those of a release never change.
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
    [
        "400ee82ce3f560d9d40ef86eb403d4414628c9e0b378281b262224ebc298e84f",
        "fabb1fb5128139f849f4dac3a573d30c81b8e4c2b43692d4eb248bfd4b0a530d",
        "5123505715c5aa4e7ca34c7d8c02d00e27fd955fc1ad2f6515ce6d6c0fba1d73",
    ],
];

/// The text of the project files. Each format has one, which never changes once it is released.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    First,
    Second,
    Third,
}

impl Edition {
    pub const CURRENT: Edition = Edition::Third;

    /// That of a manifest that has been read.
    pub fn of(manifest: &Manifest) -> Edition {
        let editions: [Edition; RELEASED.len()] = [Edition::First, Edition::Second, Edition::Third];
        editions[manifest.format as usize - 1]
    }

    pub fn dialect(self) -> Dialect {
        match self {
            Edition::First => Dialect::Classic,
            Edition::Second | Edition::Third => Dialect::Timed,
        }
    }

    /// What is wrong with its Makefile.
    pub fn flaw(self) -> Option<&'static str> {
        match self {
            Edition::First => Some("trusts any compiled file that it finds"),
            Edition::Second => {
                Some("removes every compiled file in its folder, and fails with Coq 8.20 or later")
            }
            Edition::Third => None,
        }
    }
}

/// The first trusted file that is not the one released with the manifest's format.
pub fn unreleased(manifest: &Manifest) -> Option<String> {
    let unlike = |sums: [&str; 3]| {
        let mut files = TRUSTED.map(library_path).into_iter().zip(sums);
        files
            .find(|(file, sum)| manifest.files.get(file).is_none_or(|own| own != sum))
            .map(|it| it.0)
    };
    // Format 3 may also have the files of format 2, which hold the same definitions.
    if manifest.format == 3 {
        unlike(RELEASED[1])?;
    }
    unlike(RELEASED[manifest.format as usize - 1])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::library;
    use crate::system::files::sha256;

    #[test]
    fn the_trusted_files_are_a_released_set() {
        let sums = TRUSTED.map(|name| sha256(library::file(name).text));
        assert!(*RELEASED.last().unwrap() == sums, "today's format in RELEASED needs {sums:#?}");
    }
}
