//! The call graph as DOT.

use std::collections::BTreeMap;

use crate::language::program::CallGraph;

/// One cluster for each class; the calls and the methods on a cycle are red.
pub fn dot(graph: &CallGraph) -> String {
    let mut on_cycle = vec![false; graph.nodes().count()];
    graph.edges().for_each(|(caller, _, cyclic)| on_cycle[caller] |= cyclic);
    let red = |cyclic| if cyclic { ", color=red, fontcolor=red" } else { "" };
    let mut groups: BTreeMap<_, Vec<String>> = BTreeMap::new();
    // The methods of one Java class are translated into several classes, which have its name.
    let mut firsts = BTreeMap::new();
    // No name holds a quote or a backslash, so quoting is all that DOT needs.
    let ids: Vec<_> = graph.nodes().map(|node| node.id()).collect();
    for ((node, id), cyclic) in graph.nodes().zip(&ids).zip(on_cycle) {
        let line = format!("\"{id}\" [label=\"{}\"{}];\n", node.signature(), red(cyclic));
        let group =
            node.class.as_ref().map(|(id, name)| (*firsts.entry(name).or_insert(*id), name));
        groups.entry(group).or_default().push(line);
    }
    let mut text =
        String::from("digraph calls {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
    for (class, lines) in groups {
        match class {
            None => text.extend(lines.iter().map(|line| format!("  {line}"))),
            Some((_, name)) => {
                text += &format!("  subgraph \"cluster_{name}\" {{\n    label=\"{name}\";\n");
                text.extend(lines.iter().map(|line| format!("    {line}")));
                text += "  }\n";
            }
        }
    }
    for (caller, callee, cyclic) in graph.edges() {
        let style = if cyclic { " [color=red, penwidth=2]" } else { "" };
        text += &format!("  \"{}\" -> \"{}\"{style};\n", ids[caller], ids[callee]);
    }
    text + "}\n"
}
