//! Exponential bounds on the values that are charged for, from linear ones on their binary digits.

use std::collections::BTreeMap;

use crate::analysis::flow::accounting::lacks_local_bound;
use crate::analysis::flow::bounds::{BoundTable, Potential, Quantity, highest, size_bound_form};
use crate::analysis::flow::ids::LocationId;
use crate::analysis::flow::logic::{Form, Measure, Sym};
use crate::arithmetic::polynomial::{Claim, prove};

/// Enters a power at each location from which an edge has a charge without a local bound. None if some digits have none either.
pub fn raise(table: &mut BoundTable) -> Option<()> {
    table.model.finer.contains(&Measure::Log).then_some(())?;
    let mut digits = BTreeMap::<LocationId, Vec<Form>>::new();
    for (edge, own) in table.system.edges.iter_enumerated() {
        if lacks_local_bound(table, edge) {
            for atom in own.exit.charge.atoms() {
                let most = table.local_bound(edge, &Form::of(atom.subject(), Measure::Log))?;
                digits.entry(own.from).or_default().extend(most);
            }
        }
    }
    for (location, most) in digits {
        let at_it = |forms: Vec<Form>| BTreeMap::from([(location, forms)]);
        let bases = highest(most);
        let exponent =
            table.enter(Potential { forms: at_it(bases.clone()), bases, ..Potential::default() });
        let bound = table.reference(exponent);
        let hint = prove(&Claim::new(bound.clone(), bound.clone()))?;
        let x =
            table.quantities.as_ref()?.borrow_mut().variable(Quantity::Power(2u8.into(), bound));
        table.enter(Potential {
            forms: at_it(vec![Form::of(Sym::SizeBound(exponent), Measure::Exp)]),
            bases: vec![size_bound_form(exponent)],
            power: Some((exponent, x, hint)),
            ..Potential::default()
        });
    }
    Some(())
}
