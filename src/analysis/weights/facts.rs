//! What is known at each point, going forward: the classes of objects, and what numerals spell.
//!
//! These facts rule paths out, so symbolic execution carries them along as it goes. Afterwards
//! they are only read.

use std::rc::Rc;
use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::analysis::weights::transition::{Point, Source, SummaryId, Sym, SymId, Symbols, Tree};
use crate::language::program::{ClassId, Program};

/// How many earlier guards on an object a new one is compared with.
const GUARDS: usize = 64;
/// What attributes are called where their class is not known.
const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

/// That an object has a class, and from where on that is known.
#[derive(Clone, Debug)]
pub struct Known {
    pub class: ClassId,
    pub source: Source,
    pub since: Point,
}

/// That an object does or does not spell a number.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub number: BigUint,
    pub does: bool,
    pub source: Source,
    pub since: Point,
}

/// A class that an access path has at every end of a summary.
#[derive(Clone, Debug)]
pub struct Agreed {
    pub path: SymId,
    pub class: ClassId,
    /// One for each end.
    pub sources: Vec<Source>,
}

/// Two facts that no run makes true together.
pub type Contradiction = (Source, Source);

#[derive(Debug, Default)]
pub struct Facts {
    classes: FxHashMap<SymId, Vec<Known>>,
    /// The access paths whose class becomes known at each point.
    learned: FxHashMap<Point, Vec<SymId>>,
    spellings: FxHashMap<SymId, Vec<Spelling>>,
    /// The classes that paths have somewhere, by the last word of their labels. They only serve to name attributes.
    usual: FxHashMap<String, Vec<ClassId>>,
    /// The name of the attribute at each position, where all classes agree on it.
    unanimous: OnceLock<Vec<Option<String>>>,
    /// The first postconditions of each summary, in order.
    agreed: FxHashMap<SummaryId, Vec<Agreed>>,
}

impl Facts {
    /// The class of an object, if it is known at a point.
    pub fn class_of(&self, tree: &Tree, symbols: &Symbols, sym: SymId, at: Point) -> Option<Known> {
        let built = |class| Known { class, source: Source::Built(sym), since: Point::NOWHERE };
        match symbols.get(sym) {
            Sym::Make(class, _) => Some(built(*class)),
            Sym::Count(n) => Some(built(if n.is_zero() { ClassId::EPS } else { ClassId::S })),
            _ => self.classes(sym).iter().rev().find(|known| tree.sees(at, known.since)).cloned(),
        }
    }

    /// The classes that an access path has, each somewhere.
    pub fn classes(&self, path: SymId) -> &[Known] {
        self.classes.get(&path).map_or(&[], Vec::as_slice)
    }

    pub fn learn(&mut self, path: SymId, known: Known) {
        self.learned.entry(known.since).or_default().push(path);
        self.classes.entry(path).or_default().push(known);
    }

    /// Lets the attributes of paths that are called like this one be named after those of the class.
    pub fn note_usual(
        &mut self,
        program: &Program,
        symbols: &Symbols,
        path: SymId,
        class: ClassId,
    ) {
        let classes = self
            .usual
            .entry(last_word(&self.label(program, symbols, path)).to_owned())
            .or_default();
        // The first class that has an attribute names it.
        let width = |class: ClassId| program.class(class).attributes.len();
        classes
            .extend(classes.last().is_none_or(|&last| width(last) < width(class)).then_some(class));
    }

    /// The access paths whose class becomes known at these points.
    pub fn learned(&self, points: impl Iterator<Item = Point>) -> Vec<SymId> {
        points.filter_map(|point| self.learned.get(&point)).flatten().copied().collect()
    }

    pub fn agree(&mut self, summary: SummaryId, agreed: Agreed) {
        self.agreed.entry(summary).or_default().push(agreed);
    }

    pub fn agreed(&self, summary: SummaryId) -> &[Agreed] {
        self.agreed.get(&summary).map_or(&[], Vec::as_slice)
    }

    /// What is known of an object that a guard on it would contradict.
    pub fn against(
        &self,
        (tree, symbols): (&Tree, &Symbols),
        value: SymId,
        new: &Spelling,
    ) -> Option<Contradiction> {
        let clash = |a: &Spelling, b: &Spelling| {
            let differ = a.does && (a.number == b.number) != b.does;
            differ.then(|| (a.source.clone(), b.source.clone()))
        };
        let either = |old: &Spelling| clash(old, new).or_else(|| clash(new, old));
        if let Some(number) = literal(symbols, value) {
            let source = Source::Spelt(value);
            return either(&Spelling { number, does: true, source, since: new.since });
        }
        let recent = self.spellings.get(&value)?.iter().rev().take(GUARDS);
        recent.filter(|old| tree.sees(new.since, old.since)).find_map(either)
    }

    pub fn spell(&mut self, value: SymId, spelling: Spelling) {
        self.spellings.entry(value).or_default().push(spelling);
    }

    /// What a reader would call an access path, such as `P.Speed`.
    pub fn label(&self, program: &Program, symbols: &Symbols, path: SymId) -> Rc<str> {
        let Some((whole, i)) = symbols.parent(path) else {
            return symbols.symbol(path).name.clone();
        };
        let label = self.label(program, symbols, whole);
        let attribute = |class: ClassId| program.class(class).attributes.get(i as usize);
        let usual = self.usual.get(last_word(&label)).into_iter().flatten().copied();
        let field =
            self.classes(whole).iter().map(|known| known.class).chain(usual).find_map(attribute);
        let everywhere =
            || self.unanimous.get_or_init(|| unanimous(program)).get(i as usize)?.as_ref();
        match (&*label, field.or_else(everywhere), ORDINALS.get(i as usize)) {
            ("self", Some(field), _) => field.as_str().into(),
            (whole, Some(field), _) => format!("{whole}.{field}").into(),
            (whole, None, Some(ordinal)) => format!("{whole}.{ordinal}").into(),
            (whole, None, None) => format!("{whole}.{}", i + 1).into(),
        }
    }
}

fn unanimous(program: &Program) -> Vec<Option<String>> {
    let mut names: Vec<Option<String>> = vec![];
    for class in &program.classes[ClassId::NUMERALS.len()..] {
        for (name, own) in names.iter_mut().zip(&class.attributes) {
            name.take_if(|name| name != own);
        }
        names.extend(class.attributes.iter().skip(names.len()).cloned().map(Some));
    }
    names
}

fn last_word(label: &str) -> &str {
    label.rsplit_once('.').map_or(label, |it| it.1)
}

/// The number that the checker reads off an object without any fact.
pub fn literal(symbols: &Symbols, value: SymId) -> Option<BigUint> {
    match symbols.get(value) {
        Sym::Count(n) => Some(n.clone()),
        Sym::Make(class @ (ClassId::S | ClassId::ZERO | ClassId::ONE), fields) => {
            let last = matches!(symbols.get(fields[0]), Sym::Count(n) if n.is_zero());
            last.then(|| u8::from(*class != ClassId::ZERO).into())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::weights::transition::Origin;
    use crate::language::program::from_text;

    /// A symbol, and two points that branch off where it is born.
    fn fork() -> (Tree, Symbols, SymId, [Point; 2]) {
        let mut symbols = Symbols::new(&from_text("Class main { }").unwrap());
        let mut tree = Tree::default();
        let root = tree.child(Point::NOWHERE);
        let (x, sides) = (symbols.fresh(&"X".into(), root, Origin::Free), [(); 2]);
        let sides = sides.map(|()| tree.child(root));
        (tree, symbols, x, sides)
    }

    #[test]
    fn a_class_is_known_only_under_the_point_that_told_it() {
        let ((mut tree, symbols, x, [yes, no]), mut facts) = (fork(), Facts::default());
        facts.learn(x, Known { class: ClassId::S, source: Source::Told(yes), since: yes });
        let later = tree.child(yes);
        let class = |at| facts.class_of(&tree, &symbols, x, at).map(|known| known.class);
        assert_eq!([class(later), class(no)], [Some(ClassId::S), None]);
    }

    #[test]
    fn a_guard_contradicts_a_literal_and_an_earlier_guard_on_its_path() {
        let ((tree, mut symbols, x, [yes, no]), mut facts) = (fork(), Facts::default());
        let guard = |number: u32, does, since| Spelling {
            number: number.into(),
            does,
            source: Source::Told(since),
            since,
        };
        facts.spell(x, guard(1, true, yes));
        let two = symbols.count(2u32.into());
        let fails = |value, new| facts.against((&tree, &symbols), value, &new).is_some();
        assert!(fails(x, guard(0, true, yes)) && fails(x, guard(1, false, yes)));
        assert!(!fails(x, guard(0, false, yes)) && !fails(x, guard(0, true, no)));
        assert!(fails(two, guard(1, true, no)) && !fails(two, guard(1, false, no)));
    }
}
