use super::attempt::Attempt;
use super::form::*;
use super::trouble::written;
pub fn dump(a: &Attempt) {
    let (l, chart) = (&a.ledger, a.ledger.chart);
    let raw = |f: &Form| {
        written(f, &|at| match at {
            Atom::Of(s, Measure::Val) => format!("{s:?}"),
            _ => format!("{at:?}"),
        })
        .replace("Slot", "s")
        .replace("Fresh", "f")
        .replace("Input(VarId", "(in")
        .replace("Of", "")
    };
    let show = |n: usize, f: &Form| {
        if n >= chart.ticking() { raw(f) } else { super::trouble::at_node(l, n, f) }
    };
    for (n, node) in chart.graph.nodes.iter().enumerate() {
        eprintln!(
            "node {n} L{} line {:?}: {}",
            chart.levels[n],
            l.model.cuts[node.cut].command().map(|c| c.line),
            node.invariants.iter().map(|f| show(n, f)).collect::<Vec<_>>().join("; ")
        );
        eprintln!(
            "   atoms {}",
            l.model.atoms[node.cut]
                .iter()
                .map(|&f| show(n, &f.into()))
                .collect::<Vec<_>>()
                .join(", ")
        );
        for (e, edge) in
            chart.edges.iter().enumerate().filter(|it| it.1.from == n && it.1.to < chart.ticking())
        {
            let conds: Vec<_> = edge
                .known
                .facts()
                .filter_map(
                    |f| if let super::Fact::Nonneg(f) = f { Some(show(n, f)) } else { None },
                )
                .collect();
            let ups: Vec<_> = l.model.atoms[chart.graph.nodes[edge.to].cut]
                .iter()
                .map(|&at| (show(edge.to, &at.into()), show(n, &edge.after(&at.into()))))
                .filter(|p| p.0 != p.1)
                .map(|p| format!("{}:={}", p.0, p.1))
                .collect();
            eprintln!(
                "   e{e} -> {} cost {} {:?} [{}] {}",
                edge.to,
                edge.exit.cost,
                l.counted[e],
                conds.join("; "),
                ups.join(", ")
            );
        }
    }
    for (k, (p, b)) in l.potentials.iter().enumerate() {
        let forms: Vec<_> = p
            .forms
            .iter()
            .map(|(n, fs)| {
                format!("{n}:{}", fs.iter().map(|f| show(*n, f)).collect::<Vec<_>>().join("|"))
            })
            .collect();
        eprintln!(
            "P{k} {} falls {:?} restarts {:?} charges {:?} <= {}",
            forms.join(" "),
            p.falls,
            p.restarts,
            p.charges.keys().collect::<Vec<_>>(),
            b.poly.show(&|x| l
                .model
                .program
                .attributes()
                .get(x as usize)
                .map_or(format!("p{x}"), |v| v.name.clone()))
        );
    }
}
