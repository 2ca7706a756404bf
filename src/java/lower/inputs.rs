//! From the declared types of the inputs and the outputs to their forms, and so to the classes that an input can hold.

use std::collections::BTreeMap;

use super::reached::{Global, Reached};
use crate::java::forms::{Form, FormId, Known, Slot};
use crate::java::javac::{self, ClassId, FieldId, MethodId, Sort, Type, TypeId};
use crate::java::primitive::Primitive;

/// Type arguments that are nested deeper count as `Object`. A class can nest its own without end.
const NESTING: usize = 5;

/// A type, with what each type parameter in it stands for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Instance {
    of: TypeId,
    arguments: Vec<Instance>,
}

pub struct Survey<'r, 'w> {
    reached: &'r mut Reached<'w>,
    /// Whether the values come from the caller, and may so have any class of their types.
    are_given: bool,
    objects: BTreeMap<(ClassId, Vec<Instance>), FormId>,
}

impl<'r, 'w> Survey<'r, 'w> {
    pub fn new(reached: &'r mut Reached<'w>, are_given: bool) -> Self {
        Survey { reached, are_given, objects: BTreeMap::new() }
    }

    /// `self`, if the method has one, and then its parameters.
    pub fn parameters(&mut self, entry: MethodId) -> Vec<Slot> {
        let method = &self.reached.world.methods[entry];
        let own = (method.form != javac::Form::Static).then(|| {
            let sort = self.reached.world.sort_of_class(method.owner, None);
            Slot { form: self.of_sort(sort, &[]), known: Known::NotNull }
        });
        let each =
            method.parameters.iter().map(|&of| Slot { form: self.form(of), known: Known::Any });
        own.into_iter().chain(each).collect()
    }

    pub fn global(&mut self, global: Global) -> Slot {
        match global {
            Global::Field(field) => self.field(field, &[]),
            Global::Flag(_) => {
                Slot { form: self.add(Form::Primitive(Primitive::Boolean)), known: Known::Any }
            }
        }
    }

    pub fn form(&mut self, of: TypeId) -> FormId {
        let instance = self.instance(of, &[], 0);
        self.of_instance(&instance)
    }

    fn add(&mut self, form: Form) -> FormId {
        self.reached.unit.forms.all.push(form)
    }

    fn instance(&self, of: TypeId, given: &[Instance], depth: usize) -> Instance {
        let inner = match &self.reached.world.types[of] {
            Type::Variable(position, bound) => {
                let meant = given.get(*position).map(|it| it.cut(NESTING - depth.min(NESTING)));
                return meant.unwrap_or(Instance { of: *bound, arguments: vec![] });
            }
            Type::Array(item) => std::slice::from_ref(item),
            Type::Class(_, arguments) => arguments,
            _ => &[],
        };
        Instance {
            of,
            arguments: inner.iter().map(|&it| self.instance(it, given, depth + 1)).collect(),
        }
    }

    fn of_instance(&mut self, instance: &Instance) -> FormId {
        self.of_sort(self.reached.world.sort(instance.of), &instance.arguments)
    }

    fn of_sort(&mut self, sort: Sort, arguments: &[Instance]) -> FormId {
        let world = self.reached.world;
        if let Sort::Enum(class)
        | Sort::Chooser(class)
        | Sort::List(class, _)
        | Sort::Class(class) = sort
        {
            self.admit(class);
        }
        let form = match sort {
            Sort::Primitive(primitive) => Form::Primitive(primitive),
            Sort::Boxed(primitive) => Form::Boxed(primitive),
            Sort::Enum(class) => {
                Form::Enum(world.classes[class].constants.as_ref().map_or(0, Vec::len))
            }
            Sort::Chooser(_) => Form::Enum(1),
            Sort::String => Form::Text,
            Sort::Array(_) | Sort::List(..) => Form::Array(match arguments.first() {
                Some(item) => self.of_instance(item),
                None => self.other(),
            }),
            Sort::Class(class) => return self.object(class, arguments),
            Sort::Library(_) => return self.other(),
            Sort::Void | Sort::Null | Sort::Unmodelled => Form::Other,
        };
        self.reached.unit.forms.takes_lists |= self.are_given && matches!(sort, Sort::List(..));
        if form.is_number() && self.are_given {
            self.reached.unit.null_class();
        }
        self.add(form)
    }

    fn other(&mut self) -> FormId {
        self.reached.facts.takes_objects |= self.are_given;
        self.add(Form::Other)
    }

    /// An input may hold an object of this class or interface.
    pub fn admit(&mut self, class: ClassId) {
        let own = &self.reached.world.classes[class];
        if self.are_given {
            self.reached.facts.made.extend(&own.concrete);
            self.reached.unit.files.extend(own.source.iter().map(|it| it.file));
            if own.source.is_some() && (own.concrete.is_empty() || own.lambda.is_some()) {
                self.reached.facts.open.insert(class);
            }
        }
    }

    fn object(&mut self, class: ClassId, arguments: &[Instance]) -> FormId {
        let (world, key) = (self.reached.world, (class, arguments.to_vec()));
        if let Some(&form) = self.objects.get(&key) {
            return form;
        }
        let form = self.add(Form::Other);
        self.objects.insert(key, form);
        let mut classes = self.reached.made_below(class);
        classes.retain(|&it| world.classes[it].constants.is_none());
        let each = classes.into_iter().map(|concrete| {
            let record = self.reached.record(concrete);
            let fields = world.instance_fields(concrete).into_iter().map(|field| {
                let given = if world.fields[field].owner == class { arguments } else { &[] };
                crate::language::limits::deep(|| self.field(field, given))
            });
            (record, fields.collect())
        });
        let classes = each.collect();
        self.reached.unit.forms.all[form] = Form::Object(classes);
        form
    }

    fn field(&mut self, field: FieldId, given: &[Instance]) -> Slot {
        let field = &self.reached.world.fields[field];
        let instance = self.instance(field.of, given, 0);
        Slot { form: self.of_instance(&instance), known: self.known(&field.known) }
    }

    fn known(&mut self, known: &javac::Known) -> Known {
        match known {
            javac::Known::Any => Known::Any,
            javac::Known::Number(number) => Known::Number(*number),
            javac::Known::Text(units) => {
                Known::Items(units.iter().map(|&it| Known::Number(it.into())).collect())
            }
            javac::Known::Items(items) => {
                Known::Items(items.iter().map(|it| self.known(it)).collect())
            }
            javac::Known::Filled(length) => match **length {
                javac::Known::Number(length) => {
                    usize::try_from(length).map_or(Known::Computed, Known::Length)
                }
                _ => Known::Computed,
            },
            javac::Known::Made(of) => match self.reached.world.sort(*of) {
                Sort::Class(class) => self
                    .reached
                    .records
                    .get(&class)
                    .map_or(Known::Computed, |&it| Known::Record(it)),
                _ => Known::NotNull,
            },
            javac::Known::Computed => Known::Computed,
        }
    }
}

impl Instance {
    fn cut(&self, depth: usize) -> Instance {
        let inner = self.arguments.iter().filter(|_| depth > 0).map(|it| it.cut(depth - 1));
        Instance { of: self.of, arguments: inner.collect() }
    }
}
