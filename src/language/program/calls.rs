//! The call graph.

use std::sync::Arc;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Builtin, ClassId, CommandKind, MethodId, Program, SelectorId};

/// An edge leads from each body to every method that one of its calls could reach.
pub struct CallGraph {
    /// Node `i` is method `i`. Then comes `main`, and each built-in that a call could reach.
    pub(super) graph: DiGraph<Callable, ()>,
    /// For each node, the number of its strongly connected component.
    pub(super) component: Vec<usize>,
    methods: usize,
    builtins: FxHashMap<SelectorId, NodeIndex>,
}

/// A node of the graph.
pub struct Callable {
    /// None for `main` and for a built-in.
    pub class: Option<(ClassId, Arc<str>)>,
    pub name: String,
    pub parameters: Vec<String>,
}

impl Callable {
    /// Such as `Position.move/2`: no other node has the same.
    pub fn id(&self) -> String {
        match &self.class {
            Some((_, class)) => format!("{class}.{}/{}", self.name, self.parameters.len()),
            None => self.name.clone(),
        }
    }

    /// Such as `move(x, y)`.
    pub fn signature(&self) -> String {
        match (&self.class, self.parameters.join(", ")) {
            (None, none) if none.is_empty() => self.name.clone(),
            (None, parameters) => format!("built-in {}({parameters})", self.name),
            (Some(_), parameters) => format!("{}({parameters})", self.name),
        }
    }
}

impl CallGraph {
    pub fn new(program: &Program) -> CallGraph {
        let classes: Vec<Arc<str>> =
            program.classes.iter().map(|class| class.name.as_str().into()).collect();
        let mut graph = DiGraph::new();
        for method in &program.methods {
            let parameters = &method.body.variables[method.body.attributes..];
            graph.add_node(Callable {
                class: Some((method.class, classes[method.class.0 as usize].clone())),
                name: program.selector(method.selector).name.clone(),
                parameters: parameters[..method.body.parameters]
                    .iter()
                    .map(|p| p.name.clone())
                    .collect(),
            });
        }
        graph.add_node(Callable { class: None, name: "main".into(), parameters: vec![] });
        let mut this = CallGraph {
            graph,
            component: vec![],
            methods: program.methods.len(),
            builtins: FxHashMap::default(),
        };
        let bodies = program.methods.iter().map(|method| &method.body).chain([&program.main]);
        for (caller, body) in bodies.enumerate() {
            this.add_calls(NodeIndex::new(caller), body);
        }
        this.component = vec![0; this.graph.node_count()];
        for (number, members) in petgraph::algo::kosaraju_scc(&this.graph).iter().enumerate() {
            members.iter().for_each(|node| this.component[node.index()] = number);
        }
        this
    }

    fn add_calls(&mut self, caller: NodeIndex, body: &Body) {
        let mut linked = FxHashSet::default();
        let mut visit = |command: &super::Command| {
            let CommandKind::Call(call) = &command.kind else { return };
            let builtin = Builtin::called(call).map(|row| {
                *self.builtins.entry(call.selector).or_insert_with(|| {
                    let parameters = row.parameters.iter().map(|&name| name.into()).collect();
                    self.graph.add_node(Callable { class: None, name: row.name.into(), parameters })
                })
            });
            let targets = call.targets.iter().map(|target| NodeIndex::new(target.0 as usize));
            for callee in targets.chain(builtin) {
                if linked.insert(callee) {
                    self.graph.add_edge(caller, callee, ());
                }
            }
        };
        body.commands.iter().for_each(|command| command.walk(&mut visit));
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Callable> {
        self.graph.node_weights()
    }

    /// Each caller and callee, as indexes into [`Self::nodes`], and whether the call is on a cycle.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        self.graph.edge_references().map(|edge| {
            let (caller, callee) = (edge.source().index(), edge.target().index());
            (caller, callee, self.component[caller] == self.component[callee])
        })
    }

    /// The methods, each after all that it could call, except on a cycle.
    pub(super) fn callees_first(&self) -> Vec<MethodId> {
        let (mut search, mut order) = (DfsPostOrder::empty(&self.graph), vec![]);
        for start in 0..self.methods {
            search.move_to(NodeIndex::new(start));
            while let Some(node) = search.next(&self.graph) {
                order
                    .extend((node.index() < self.methods).then_some(MethodId(node.index() as u32)));
            }
        }
        order
    }
}
