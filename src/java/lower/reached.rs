//! What the entry has been found to reach so far, and the numbers that it has in the unit.

use std::collections::{BTreeMap, BTreeSet};

use crate::java::forms::Species;
use crate::java::ir::{Kind, Note, Record, Static, Unit};
use crate::java::javac::{ClassId, Code, FieldId, Lambda, MethodId, World};
use crate::java::passes::flow::Flow;
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;

/// What the lowering of one method has to know of all the others. It is repeated until this stays.
#[derive(Clone, Default, PartialEq)]
pub struct Facts {
    /// The static fields that some code reads or assigns.
    pub statics: BTreeSet<FieldId>,
    /// The classes that can have objects: in an input, or from `new`.
    pub made: BTreeSet<ClassId>,
    /// The types of inputs that may be implemented by code which is no class of the given files.
    pub open: BTreeSet<ClassId>,
    /// Whether an input may hold an object of any class.
    pub takes_objects: bool,
    /// Whether a variable or an array may get a value that its type does not allow.
    pub is_unchecked: bool,
    /// Whether some box is made by its constructor.
    pub has_new_boxes: bool,
    /// What each value can be that the lowering has asked about.
    pub species: BTreeMap<u64, BTreeSet<Species>>,
    /// Whether there is a `try`, the classes that some `catch` names, and the methods that may run inside a `try`.
    pub catches: bool,
    pub caught: BTreeSet<ClassId>,
    pub guarded: BTreeSet<MethodId>,
    /// How many static variables the unit has, and whether one says that a class has been initialised.
    pub static_count: usize,
    pub has_flags: bool,
}

/// A lambda, with the code that it stands in.
#[derive(Clone, Copy)]
pub struct Closure<'w> {
    pub lambda: &'w Lambda,
    pub code: &'w Code,
    pub class: ClassId,
}

/// A static variable of the unit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Global {
    Field(FieldId),
    /// Whether the class has been initialised.
    Flag(ClassId),
}

pub struct Reached<'w> {
    pub world: &'w World,
    /// The whole Java text.
    pub text: &'w str,
    pub unit: Unit,
    pub facts: Facts,
    /// For each method of the unit.
    pub methods: Vec<MethodId>,
    /// For each static variable of the unit.
    pub globals: Vec<Global>,
    /// How many statements the unit has.
    pub statements: usize,
    /// Those that this round or an earlier one has met.
    pub closures: BTreeMap<u32, Closure<'w>>,
    /// A refusal that stands unless a later round knows more.
    pub pending: Option<Diagnostic>,
    closure_records: BTreeMap<u32, usize>,
    method_numbers: BTreeMap<MethodId, usize>,
    global_numbers: BTreeMap<Global, usize>,
    fields: BTreeMap<FieldId, usize>,
    pub records: BTreeMap<ClassId, usize>,
}

impl<'w> Reached<'w> {
    pub fn new(world: &'w World, text: &'w str, facts: Facts, is_main: bool) -> Self {
        let (closures, pending, closure_records) = Default::default();
        let (methods, globals, method_numbers, global_numbers, fields, records) =
            Default::default();
        let unit = Unit { is_main, ..Unit::default() };
        Reached {
            world,
            text,
            unit,
            facts,
            methods,
            globals,
            statements: 0,
            closures,
            pending,
            closure_records,
            method_numbers,
            global_numbers,
            fields,
            records,
        }
    }

    /// Adds to the facts what only the whole unit tells.
    pub fn learn(&mut self) {
        self.unit.own_statics.extend(self.facts.catches.then(|| "Exception_thrown".to_owned()));
        self.facts.static_count = if self.facts.catches { self.unit.statics.len() } else { 0 };
        self.facts.has_flags |= self.facts.catches && self.unit.statics.iter().any(|it| it.is_flag);
        if self.unit.has(|it| matches!(it, Kind::Note(_, Note::Asked(_)))) {
            for (key, species) in Flow::of(&mut self.unit).answers().filter(|it| !it.1.is_empty()) {
                self.facts.species.entry(key).or_default().extend(species);
            }
        }
    }

    /// The record of a lambda has a field for each variable that it captures, and then one for `this`.
    pub fn closure_record(&mut self, number: u32) -> usize {
        *self.closure_records.entry(number).or_insert_with(|| {
            let (Closure { lambda, code, .. }, first) =
                (self.closures[&number], self.unit.fields.len());
            let names = lambda.captured.iter().map(|&it| code.locals[it].name.clone());
            self.unit.fields.extend(names.chain(lambda.uses_this.then(|| "self".to_owned())));
            let (fields, species) =
                ((first..self.unit.fields.len()).collect(), Some(Species::Lambda(number)));
            self.unit.classes.push(Record {
                name: "Lambda".into(),
                fields,
                species,
                span: Span::default(),
            });
            self.unit.classes.len() - 1
        })
    }

    pub fn method(&mut self, method: MethodId) -> usize {
        *self.method_numbers.entry(method).or_insert_with(|| {
            self.methods.push(method);
            self.methods.len() - 1
        })
    }

    pub fn global(&mut self, global: Global) -> usize {
        *self.global_numbers.entry(global).or_insert_with(|| {
            let (class, name) = match global {
                Global::Field(id) => {
                    self.facts.statics.insert(id);
                    (self.world.fields[id].owner, &*self.world.fields[id].name)
                }
                Global::Flag(class) => (class, "initialised"),
            };
            let names = [self.world.classes[class].name.clone(), name.to_owned()];
            self.unit.statics.push(Static { names, is_flag: matches!(global, Global::Flag(_)) });
            self.globals.push(global);
            self.globals.len() - 1
        })
    }

    pub fn field(&mut self, field: FieldId) -> usize {
        *self.fields.entry(field).or_insert_with(|| {
            self.unit.fields.push(self.world.fields[field].name.clone());
            self.unit.fields.len() - 1
        })
    }

    /// The number of a class of the given files, or of a model.
    pub fn record(&mut self, class: ClassId) -> usize {
        if !self.records.contains_key(&class) {
            let own = &self.world.classes[class];
            let source = own.source.as_ref().expect("only a class of the given files has a record");
            let fields = self.world.instance_fields(class).into_iter();
            let fields = fields.map(|field| self.field(field)).collect();
            self.records.insert(class, self.unit.classes.len());
            let span = if class.is_of_models() { Span::default() } else { source.span };
            self.unit.classes.push(Record {
                name: own.name.clone(),
                fields,
                species: Some(Species::Class(class)),
                span,
            });
            let declared =
                self.world.lineage(class).filter_map(|it| self.world.classes[it].source.as_ref());
            self.unit.files.extend(declared.filter(|_| !class.is_of_models()).map(|it| it.file));
        }
        self.records[&class]
    }

    /// The classes of the objects that a reference of this class or interface can lead to.
    pub fn made_below(&self, class: ClassId) -> Vec<ClassId> {
        let concrete = self.world.classes[class].concrete.iter().copied();
        concrete.filter(|it| self.facts.made.contains(it)).collect()
    }
}
