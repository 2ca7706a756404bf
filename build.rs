//! Embeds the Coq library: every file that `coq/_CoqProject` lists, and the volumes that it has them in.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=coq/_CoqProject");
    let project = fs::read_to_string("coq/_CoqProject").expect("coq/_CoqProject is readable");
    let (mut files, mut volumes) = (String::new(), String::new());
    for volume in project.split("# Volume ").skip(1) {
        let (title, listed) = volume.split_once('\n').expect("a volume has files");
        let mut names = vec![];
        for file in listed.lines().filter_map(|line| line.trim().strip_suffix(".v")) {
            // Names are unique across the folders, so certificates and archives do without those.
            let name = file.rsplit('/').next().unwrap_or(file);
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/coq/{file}.v\")");
            writeln!(files, "File {{ name: {name:?}, text: include_str!({path}) }},").unwrap();
            names.push(name);
        }
        writeln!(volumes, "Volume {{ name: \"Volume{}\", files: &{names:?} }},", title.trim())
            .unwrap();
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    for (file, table) in [("library.rs", files), ("volumes.rs", volumes)] {
        fs::write(Path::new(&out).join(file), format!("&[\n{table}]"))
            .expect("OUT_DIR is writable");
    }
}
