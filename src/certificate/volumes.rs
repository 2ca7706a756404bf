//! The library in a few large files, for `check` and `report`.
//!
//! Most library files take Coq less time than its own start does. A volume holds several as
//! modules, as a stand-alone certificate does.

use super::library::{self, as_modules, dependencies, in_order};

#[derive(Debug)]
pub struct Volume {
    pub name: &'static str,
    /// Each after those that it needs.
    files: &'static [&'static str],
}

/// In the order of `coq/_CoqProject`.
pub static VOLUMES: &[Volume] = include!(concat!(env!("OUT_DIR"), "/volumes.rs"));

impl Volume {
    pub fn text(&self) -> String {
        let files = self.files.iter().map(|&name| (name, library::file(name).text));
        let mut earlier = needed_for(self.files.iter().copied());
        earlier.retain(|&name| name != self.name);
        format!("{}{}", importing(&earlier), as_modules(files))
    }

    fn holding(file: &str) -> &'static Volume {
        VOLUMES.iter().find(|volume| volume.files.contains(&file)).expect("each file is in one")
    }

    /// The volumes of the files that its own files require.
    fn needs(&self) -> Vec<&'static str> {
        let files = self.files.iter().flat_map(|name| dependencies(library::file(name).text));
        files.map(|file| Volume::holding(file).name).filter(|&name| name != self.name).collect()
    }
}

/// The volumes that hold these files and all that those volumes need, each after what it needs.
pub fn needed_for<'a>(files: impl IntoIterator<Item = &'a str>) -> Vec<&'static str> {
    let needs =
        |name: &str| VOLUMES.iter().filter(|it| it.name == name).flat_map(Volume::needs).collect();
    in_order(files.into_iter().map(|file| Volume::holding(file).name), &needs)
}

/// The line that makes the files of these volumes known by their names.
pub(super) fn importing(volumes: &[&str]) -> String {
    match volumes {
        [] => String::new(),
        _ => format!("From OO Require Import {}.\n", volumes.join(" ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_is_listed_after_those_that_it_needs() {
        let listed: Vec<_> = VOLUMES.iter().flat_map(|volume| volume.files).copied().collect();
        let on_disk = std::fs::read_to_string("coq/_CoqProject").unwrap();
        assert_eq!(listed.len(), on_disk.lines().filter(|line| line.ends_with(".v")).count());
        for (position, name) in listed.iter().enumerate() {
            for needed in dependencies(library::file(name).text) {
                assert!(listed[..position].contains(&needed), "{name} needs {needed}");
            }
        }
    }

    #[test]
    fn the_two_searches_need_none_of_each_other_s_volumes() {
        let names = |file| needed_for([file]).join(" ").replace("Volume", "");
        assert_eq!(names("Carried"), "Machine Polynomials Fragment Weights");
        assert_eq!(names("Bounds"), "Machine Paths Polynomials Potentials");
    }
}
