//! Embeds the Coq library: every file that `coq/_CoqProject` lists.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=coq/_CoqProject");
    let project = fs::read_to_string("coq/_CoqProject").expect("coq/_CoqProject is readable");
    let mut table = String::from("&[\n");
    for file in project.lines().filter_map(|line| line.trim().strip_suffix(".v")) {
        // Names are unique across the folders, so certificates and archives do without those.
        let name = file.rsplit('/').next().unwrap_or(file);
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/coq/{file}.v\")");
        writeln!(table, "File {{ name: {name:?}, text: include_str!({path}) }},").unwrap();
    }
    table.push(']');
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("library.rs"), table).expect("OUT_DIR is writable");
}
