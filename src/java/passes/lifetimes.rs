//! After which statement each variable of a method is no longer needed, so that the check on references can drop it.

use rustc_hash::FxHashMap;

use super::effects::Effects;
use crate::java::ir::{Kind, Method, Root, Statement};
use crate::language::limits::deep;

/// By the address of the statement.
pub type Ends = FxHashMap<*const Statement, Vec<usize>>;

/// A variable ends in the innermost block that holds all its uses. Java assigns it there before it reads it.
pub fn ends(method: &Method, effects: &Effects, ends: &mut Ends) {
    let mut uses = FxHashMap::default();
    visit(&method.statements, effects, &mut vec![], &mut uses);
    for (variable, way) in uses.into_iter().filter(|it| it.0 >= method.parameters) {
        ends.entry(way[way.len() - 1].1).or_default().push(variable);
    }
}

/// The blocks around a statement, each with its own statement on the way there.
type Way = Vec<(*const Statement, *const Statement)>;

fn visit(block: &[Statement], effects: &Effects, way: &mut Way, uses: &mut FxHashMap<usize, Way>) {
    for statement in block {
        way.push((block.as_ptr(), statement));
        let mut used = Vec::from_iter(statement.kind.assigned());
        used.extend(if let Kind::Ghost(variable, _) = statement.kind {
            Some(variable)
        } else {
            None
        });
        statement.kind.each_place(&mut |place| {
            let mut root = Some(place.root);
            while let Some(Root::Local(variable)) = root {
                used.push(variable);
                root = effects.aliases.get(&variable).map(|it| it.root);
            }
        });
        for variable in used {
            let earlier = uses.entry(variable).or_insert_with(|| way.clone());
            let same = earlier.iter().zip(&*way).take_while(|(a, b)| a.0 == b.0).count();
            *earlier = way[..same].to_vec();
        }
        deep(|| statement.kind.blocks().into_iter().for_each(|it| visit(it, effects, way, uses)));
        way.pop();
    }
}
