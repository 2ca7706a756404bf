//! The rules that `docs/architecture.md` gives for the layout of the code.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use petgraph::graphmap::DiGraphMap;

use crate::support::path;

/// The text of each module without its comments and its tests, by its path such as `run/value`.
fn modules(folder: &Path, found: &mut BTreeMap<String, String>) {
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.strip_prefix(path("src")).unwrap().display().to_string();
        match name.strip_suffix(".rs") {
            None if file.is_dir() => modules(&file, found),
            Some(name) if !name.split('/').any(|it| it == "tests") => {
                let text = fs::read_to_string(&file).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                found.insert(
                    name.trim_end_matches("/mod").to_owned(),
                    Vec::from_iter(code).join("\n"),
                );
            }
            _ => {}
        }
    }
}

/// The paths that a `use` tree or a qualified name at the start of `text` spells.
fn spelt(text: &str) -> Vec<Vec<&str>> {
    let (mut paths, mut current, mut groups, mut rest) = (vec![], vec![], vec![], text);
    loop {
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        current.extend((end > 0).then(|| &rest[..end]));
        rest = &rest[end..];
        if let Some(after) = rest.strip_prefix("::") {
            rest = after;
            continue;
        }
        match rest.chars().next() {
            Some('{') if end == 0 => groups.push(current.len()),
            Some(c @ (',' | '}')) if !groups.is_empty() => {
                paths.extend((end > 0).then(|| current.clone()));
                current.truncate(if c == '}' {
                    groups.pop().unwrap()
                } else {
                    groups[groups.len() - 1]
                });
            }
            Some(' ' | '\n') if !groups.is_empty() => {}
            _ => return [paths, Vec::from_iter((end > 0).then_some(current))].concat(),
        }
        rest = &rest[1..];
    }
}

/// The module that defines what `from` calls `words`.
fn resolve(all: &BTreeMap<String, String>, from: &str, words: &[&str]) -> String {
    let mut at: Vec<&str> = from.split('/').collect();
    for &word in words {
        let here = at.join("/");
        match word {
            "crate" => at.clear(),
            "super" => drop(at.pop()),
            "self" => {}
            _ if all.contains_key(&[&at[..], &[word]].concat().join("/")) => at.push(word),
            _ => {
                let text = all.get(&here).map_or("", |text| text);
                let exports =
                    ["pub use ", "pub(crate) use "].map(|start| text.split(start).skip(1));
                let mut exports = exports.into_iter().flatten().flat_map(spelt);
                let export = exports.find(|path| path.last() == Some(&word));
                return export.map_or(here.clone(), |path| resolve(all, &here, &path));
            }
        }
    }
    at.join("/")
}

/// An import counts between the two modules that are siblings, so folders have no cycle either.
#[test]
fn no_modules_import_each_other_in_a_circle() {
    let (mut all, mut edges) = (BTreeMap::new(), vec![]);
    modules(&path("src"), &mut all);
    for (from, text) in all.iter().filter(|(name, _)| *name != "lib") {
        let starts = ["crate::", "super::"].into_iter().flat_map(|word| text.match_indices(word));
        let starts = starts.filter(|(at, _)| !text[..*at].ends_with("::"));
        for words in starts.flat_map(|(at, _)| spelt(&text[at..])) {
            let to = resolve(&all, from, &words);
            let common = from.split('/').zip(to.split('/')).take_while(|(a, b)| a == b).count();
            let side =
                |name: &str| Some(name.split('/').collect::<Vec<_>>().get(..=common)?.join("/"));
            edges.extend(side(from).zip(side(&to)));
        }
    }
    assert!(edges.contains(&("cli/survey".into(), "cli/input".into())));
    assert!(edges.contains(&("cli".into(), "findings".into())));
    let graph = DiGraphMap::<&str, ()>::from_edges(edges.iter().map(|(a, b)| (&**a, &**b)));
    let mut circles = petgraph::algo::kosaraju_scc(&graph);
    circles.retain(|members| members.len() > 1);
    assert!(circles.is_empty(), "{circles:?}");
}
