//! The cycles of a graph.

use std::collections::BTreeSet;

use index_vec::{Idx, IndexVec, index_vec};
use petgraph::graphmap::{DiGraphMap, NodeTrait};

/// The strongly connected components, each after those that lead to it.
pub fn components<N: NodeTrait>(
    nodes: impl IntoIterator<Item = N>,
    arcs: impl IntoIterator<Item = (N, N)>,
) -> Vec<BTreeSet<N>> {
    let mut graph = DiGraphMap::<N, (), rustc_hash::FxBuildHasher>::default();
    nodes.into_iter().for_each(|node| _ = graph.add_node(node));
    for (from, to) in arcs {
        if graph.contains_node(from) && graph.contains_node(to) {
            graph.add_edge(from, to, ());
        }
    }
    petgraph::algo::kosaraju_scc(&graph).into_iter().rev().map(BTreeSet::from_iter).collect()
}

/// For each of so many vertices, the position of its component among those.
pub fn numbered_components<N: Idx>(
    count: usize,
    arcs: impl IntoIterator<Item = (N, N)>,
) -> IndexVec<N, u32> {
    let mut numbers = index_vec![0; count];
    for (number, members) in (0..).zip(components((0..count).map(N::from_usize), arcs)) {
        members.into_iter().for_each(|member| numbers[member] = number);
    }
    numbers
}
