//! Which methods the entry reaches, and which of those are on a cycle.

use petgraph::graphmap::DiGraphMap;

use crate::java::ir::{Kind, Unit, walk};

/// The check on references follows a call of at most so many statements, with those of its own calls.
const FOLLOWED: usize = 1000;

#[derive(Clone)]
pub struct Calls {
    /// The methods that call each other, each group after those that it calls.
    pub groups: Vec<Vec<usize>>,
    pub is_recursive: Vec<bool>,
    /// Whether the check on references goes by a summary of the method.
    pub is_summarised: Vec<bool>,
}

impl Calls {
    pub fn of(unit: &Unit) -> Calls {
        let (mut graph, mut waiting) = (DiGraphMap::<usize, usize>::new(), vec![0]);
        let mut sizes = vec![0; unit.methods.len()];
        graph.add_node(0);
        while let Some(caller) = waiting.pop() {
            walk(&unit.methods[caller].statements, &mut |statement| {
                sizes[caller] += 1;
                if let Kind::Call { method, .. } = statement.kind {
                    waiting.extend((!graph.contains_node(method)).then_some(method));
                    let count = graph.edge_weight(caller, method).map_or(1, |it| it + 1);
                    graph.add_edge(caller, method, count);
                }
            });
        }
        let (mut groups, none) = (petgraph::algo::kosaraju_scc(&graph), vec![false; sizes.len()]);
        groups.iter_mut().for_each(|group| group.sort());
        let (mut is_recursive, mut is_summarised) = (none.clone(), none);
        for (group, method) in groups.iter().flat_map(|all| all.iter().map(move |&it| (all, it))) {
            is_recursive[method] = group.len() > 1 || graph.contains_edge(method, method);
            let followed = graph.edges(method).filter(|it| !is_summarised[it.1]);
            sizes[method] +=
                followed.map(|(_, callee, count)| count * sizes[callee]).sum::<usize>();
            is_summarised[method] = is_recursive[method] || sizes[method] > FOLLOWED;
        }
        Calls { groups, is_recursive, is_summarised }
    }
}
