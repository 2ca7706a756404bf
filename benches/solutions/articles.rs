//! The Java solutions in the articles, each with the order that its author states.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use regex::Regex;

use crate::growth::Growth;

/// The classes that the site supplies.
const SUPPLIED: [(&str, &str); 2] = [
    (
        "ListNode",
        "class ListNode { int val; ListNode next; ListNode() {} ListNode(int v) { val = v; }
  ListNode(int v, ListNode n) { val = v; next = n; } }",
    ),
    (
        "TreeNode",
        "class TreeNode { int val; TreeNode left, right; TreeNode() {} TreeNode(int v) { val = v; }
  TreeNode(int v, TreeNode l, TreeNode r) { val = v; left = l; right = r; } }",
    ),
];

macro_rules! patterns {
    ($($name:ident = $text:literal;)*) => {
        $(static $name: LazyLock<Regex> = LazyLock::new(|| Regex::new($text).unwrap());)*
    };
}

patterns! {
    CODE = r"(?s)```java\n(.*?)```";
    STATED = r"Time complexity:[^\n]*(?:\n[ \t]+[-*][^\n]*)*";
    LABEL = r"\$\s*(O.*?)\$";
    COMMENT = r"(?s)/\*.*?\*/|//[^\n]*";
    CLASS = r"class Solution\s*\{";
    METHOD = r"public\s+[\w<>\[\], ]+?[\s>\]](\w+)\s*\(([^)]*)\)";
    PARAMETER = r"\s*([^,<]+?(?:<[^(]*?>+[\[\]]*)?)\s*\b(\w+)\s*(?:,|$)";
}

pub struct Solution {
    /// Its article, and the number of its section.
    pub name: String,
    pub code: String,
    pub entry: String,
    pub label: String,
    pub stated: Growth,
    /// For each parameter, 0 if it is a number, and else how deep its arrays, lists and strings nest.
    pub depths: BTreeMap<String, usize>,
}

/// Each class `Solution` with one public method and one order that can be read.
pub fn solutions(checkout: &Path) -> Result<Vec<Solution>> {
    let folder = checkout.join("articles");
    let listed = fs::read_dir(&folder).with_context(|| format!("cannot read {}", folder.display()));
    let mut paths = listed?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension() == Some("md".as_ref()));
    paths.sort();
    let mut all = vec![];
    for path in paths {
        let text = format!("\n{}", fs::read_to_string(&path)?);
        let stem = path.file_stem().unwrap_or_default().display();
        let sections = text.split("\n## ").enumerate().skip(1);
        all.extend(sections.filter_map(|(at, section)| solution(format!("{stem}/{at}"), section)));
    }
    Ok(all)
}

fn only<'t>(pattern: &Regex, text: &'t str) -> Option<regex::Captures<'t>> {
    let mut found = pattern.captures_iter(text);
    found.next().filter(|_| found.next().is_none())
}

fn solution(name: String, section: &str) -> Option<Solution> {
    let (code, label) = (only(&CODE, section)?, only(&LABEL, STATED.find(section)?.as_str())?);
    let bare = COMMENT.replace_all(&code[1], "");
    let method = only(&METHOD, &bare).filter(|_| CLASS.is_match(&bare))?;
    let depths = PARAMETER.captures_iter(&method[2]).map(|parameter| {
        let of = &parameter[1];
        let nesting = of.matches(['[', '<']).count() + of.matches("String").count();
        let is_number = ["int", "long", "char", "boolean", "double"].contains(&of);
        (parameter[2].to_owned(), if is_number { 0 } else { nesting.max(1) })
    });
    let is_needed = |class: &str| bare.contains(class) && !bare.contains(&format!("class {class}"));
    let supplied = SUPPLIED.iter().filter(|it| is_needed(it.0)).map(|it| it.1);
    let parts = ["import java.util.*;", &code[1]].into_iter().chain(supplied);
    Some(Solution {
        name,
        code: Vec::from_iter(parts).join("\n"),
        entry: format!("Solution.{}", &method[1]),
        stated: Growth::of_label(&label[1])?,
        label: label[1].to_owned(),
        depths: depths.collect(),
    })
}
