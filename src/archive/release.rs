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
        "84bd1d86b8880b9d00e606b1ee3a3404d7cb5a1a176ae6bfb7334b7d4146b102",
        "297540b1141ef6d69a243ea386ff62163eac9849287c632e991f9433e292b9f9",
        "41d1ba8c36d3d0f43f10faed7d2fcb80341268035a03499ec4bcdc019b5797d5",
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
    let mut files =
        TRUSTED.map(library_path).into_iter().zip(RELEASED[manifest.format as usize - 1]);
    files.find(|(file, sum)| manifest.files.get(file).is_none_or(|own| own != sum)).map(|it| it.0)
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
