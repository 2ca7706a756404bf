//! The cycles of a graph.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;

/// The strongly connected components, each after those that lead to it.
pub fn components(
    nodes: impl IntoIterator<Item = usize>,
    arcs: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<BTreeSet<usize>> {
    let mut graph = DiGraphMap::<usize, (), rustc_hash::FxBuildHasher>::default();
    nodes.into_iter().for_each(|node| _ = graph.add_node(node));
    for (from, to) in arcs {
        if graph.contains_node(from) && graph.contains_node(to) {
            graph.add_edge(from, to, ());
        }
    }
    petgraph::algo::kosaraju_scc(&graph).into_iter().rev().map(BTreeSet::from_iter).collect()
}
