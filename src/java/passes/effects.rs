//! What each method changes for its caller, and which of its variables are only names for a place.

use std::collections::{BTreeMap, BTreeSet};

use super::calls::Calls;
use crate::java::ir::{Expr, Kind, Method, Place, Role, Root, Step, Unit, walk};

#[derive(Clone, Default)]
pub struct Effects {
    /// The parameters through which it changes something, and the static fields that it changes or changes something through.
    pub changed: BTreeSet<Root>,
    /// The static fields that it uses, or a method that it calls.
    pub statics: BTreeSet<usize>,
    /// Those among them that get another value.
    pub assigned: BTreeSet<usize>,
    /// The variables that stand for the place that they were given.
    pub aliases: BTreeMap<usize, Place>,
}

impl Effects {
    fn size(&self) -> usize {
        self.changed.len() + self.statics.len() + self.assigned.len()
    }

    /// With each variable that stands for a place replaced by that.
    pub fn resolve(&self, place: &Place) -> Place {
        let Some(meant) = (if let Root::Local(variable) = place.root {
            self.aliases.get(&variable)
        } else {
            None
        }) else {
            return place.clone();
        };
        let meant = self.resolve(meant);
        Place {
            root: meant.root,
            steps: [meant.steps, place.steps.clone()].concat(),
            holds: place.holds,
        }
    }
}

/// No variable in `copies`, by its method, becomes a name for a place.
pub fn effects(unit: &Unit, calls: &Calls, copies: &BTreeSet<(usize, usize)>) -> Vec<Effects> {
    let mut all = vec![Effects::default(); unit.methods.len()];
    for group in &calls.groups {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &id in group {
                let own = of(&unit.methods[id], &all, &|variable| copies.contains(&(id, variable)));
                has_grown |= calls.is_recursive[id] && own.size() > all[id].size();
                all[id] = own;
            }
        }
    }
    all
}

fn of(method: &Method, others: &[Effects], is_copy: &dyn Fn(usize) -> bool) -> Effects {
    let (mut own, mut given) = (Effects::default(), BTreeMap::<usize, Vec<Option<&Place>>>::new());
    walk(&method.statements, &mut |statement| {
        statement.kind.each_place(&mut |place| {
            own.statics.extend(if let Root::Static(field) = place.root {
                Some(field)
            } else {
                None
            })
        });
        let place = if let Kind::Assign(_, Expr::Read(place)) = &statement.kind {
            Some(place)
        } else {
            None
        };
        statement
            .kind
            .assigned()
            .into_iter()
            .for_each(|variable| given.entry(variable).or_default().push(place));
        match &statement.kind {
            Kind::Assign(place, _) if place.as_local().is_some() => {}
            Kind::Assign(Place { root: root @ Root::Static(field), steps, .. }, _)
                if steps.is_empty() =>
            {
                own.changed.insert(*root);
                own.assigned.insert(*field);
            }
            Kind::Assign(place, _) | Kind::Append(place, _) | Kind::Splice(place, ..) => {
                own.changed.extend([place.root])
            }
            Kind::Call { method, arguments, .. } => {
                own.statics.extend(&others[*method].statics);
                own.assigned.extend(&others[*method].assigned);
                own.changed.extend(others[*method].changed.iter().filter_map(|&root| match root {
                    Root::Local(parameter) => {
                        if let Expr::Read(place) = &arguments[parameter] {
                            Some(place.root)
                        } else {
                            None
                        }
                    }
                    Root::Static(_) => Some(root),
                }));
            }
            _ => {}
        }
    });
    let is_fixed = |step: &Step| match step {
        Step::Item(index) => {
            matches!(index, Expr::Number(_))
                || index.as_local().is_some_and(|it| {
                    method.variables[it].role == Role::Temporary
                        && given.get(&it).is_some_and(|all| all.len() == 1)
                })
        }
        Step::Field(_) => true,
    };
    let candidates =
        given.iter().filter(|(variable, _)| !is_copy(**variable)).filter_map(|(&variable, all)| {
            match all[..] {
                [Some(place)]
                    if place.is_shared()
                        && place.root != Root::Local(variable)
                        && place.steps.iter().all(is_fixed) =>
                {
                    Some((variable, place))
                }
                _ => None,
            }
        });
    let candidates: Vec<_> = candidates.collect();
    let mut settled = false;
    while !std::mem::replace(&mut settled, true) {
        for &(variable, place) in &candidates {
            let is_changed = own.changed.contains(&Root::Local(variable));
            if (is_changed || method.variables[variable].role == Role::Temporary)
                && own.resolve(place).root != Root::Local(variable)
            {
                settled &= own.aliases.insert(variable, place.clone()).is_some()
                    & !(is_changed && own.changed.insert(place.root));
            }
        }
    }
    own.changed
        .retain(|root| !matches!(root, Root::Local(variable) if *variable >= method.parameters));
    own
}
