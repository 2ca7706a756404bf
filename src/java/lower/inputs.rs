//! From the declared types of the inputs and the outputs to their forms, and so to the classes that an input can hold.

use std::collections::BTreeMap;

use super::reached::{Global, Reached};
use crate::java::forms::{Form, FormId, Known, Slot, Species};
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
            let sort = self.reached.world.sort_of_class(method.owner);
            Slot { form: self.of_sort(sort, &[]), known: Known::NotNull }
        });
        let each =
            method.parameters.iter().map(|&of| Slot { form: self.form(of), known: Known::Any });
        own.into_iter().chain(each).collect()
    }

    pub fn global(&mut self, global: Global) -> Slot {
        match global {
            Global::Field(field) => self.field(field, &[]),
            Global::Flag(_) => Slot {
                form: self.add(Form::Primitive(Primitive::Boolean), None),
                known: Known::Any,
            },
        }
    }

    pub fn form(&mut self, of: TypeId) -> FormId {
        let instance = self.instance(of, &[], 0);
        self.of_instance(&instance)
    }

    fn add(&mut self, form: Form, species: Option<Species>) -> FormId {
        if form.can_be_zero() && self.are_given {
            self.reached.unit.null_class();
        }
        self.reached.unit.forms.species.push(species);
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
        if let Sort::Enum(class) | Sort::Chooser(class) | Sort::Class(class) = sort {
            self.admit(class);
        }
        let (form, species) = match sort {
            Sort::Primitive(primitive) => (Form::Primitive(primitive), None),
            // Any integer stands for one.
            Sort::Floating => (Form::Primitive(Primitive::Long), None),
            Sort::Boxed(primitive) => (Form::Boxed(primitive), Some(Species::Boxed(primitive))),
            Sort::Enum(class) => (
                Form::Enum(world.classes[class].constants.as_ref().map_or(0, Vec::len)),
                Some(Species::Class(class)),
            ),
            Sort::Chooser(class) => (Form::Enum(1), Some(Species::Untold(class))),
            Sort::String => (Form::Text, Some(Species::Text)),
            Sort::Array(_) => (Form::Array(self.argument(arguments, 0)), Some(Species::Array)),
            Sort::Class(class) => return self.object(class, arguments),
            Sort::Library(class) => return self.of_library(class, arguments),
            Sort::Void | Sort::Null | Sort::Missing => (Form::Other, Some(Species::Foreign)),
        };
        self.add(form, species)
    }

    fn argument(&mut self, arguments: &[Instance], at: usize) -> FormId {
        match arguments.get(at) {
            Some(argument) => self.of_instance(argument),
            None => self.other(),
        }
    }

    /// A collection is an array of its items, and a map one of its entries.
    fn of_library(&mut self, class: ClassId, arguments: &[Instance]) -> FormId {
        let (world, own) = (self.reached.world, &self.reached.world.classes[class]);
        let Some(id) = world.model(&own.qualified) else { return self.other() };
        let (model, entry) = (&world.classes[id], world.model("java.util.Map.Entry"));
        let (form, species) = match entry {
            _ if model.is_below("java.lang.Double") => {
                (Form::Boxed(Primitive::Long), Species::Floating)
            }
            _ if model.is_below("java.lang.String") => (Form::Text, Species::Text),
            _ if model.is_below("models.Chars") => (Form::Text, Species::Class(id)),
            Some(entry) if entry == id || model.is_below("models.Keyed") => {
                let slots = Vec::from(
                    [0, 1].map(|at| Slot { form: self.argument(arguments, at), known: Known::Any }),
                );
                let row = Form::Object(vec![(self.reached.record(entry), slots)]);
                (
                    if entry == id { row } else { Form::Array(self.add(row, None)) },
                    Species::Class(id),
                )
            }
            _ if world.is_bare(id) => {
                (Form::Array(self.argument(arguments, 0)), Species::Class(id))
            }
            _ => return self.other(),
        };
        let usual = model.source.iter().flat_map(|it| it.stands_for.first()?.rsplit('.').next());
        let usual = usual
            .filter(|_| self.are_given && own.is_interface && world.is_bare(id))
            .map(|it| [own.name.clone(), it.to_owned()]);
        self.reached.unit.forms.usual.extend(usual);
        // An input could be of a subclass of the user's, unless it is known only by its interface.
        let is_untold = !own.is_interface && !own.concrete.is_empty();
        let form = self.add(form, Some(if is_untold { Species::Untold(class) } else { species }));
        self.reached.unit.forms.constrained.extend(
            (model.is_below("models.Table") || model.is_below("models.Ordered")).then_some(form),
        );
        form
    }

    fn other(&mut self) -> FormId {
        self.reached.facts.takes_objects |= self.are_given;
        self.add(Form::Other, Some(Species::Foreign))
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
        let constant =
            world.classes[class].concrete.iter().any(|&it| world.classes[it].constants.is_some());
        let is_open = self.reached.facts.open.contains(&class).then_some(Species::Foreign);
        let form =
            self.add(Form::Other, if constant { Some(Species::Untold(class)) } else { is_open });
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
        let (world, field) = (self.reached.world, &self.reached.world.fields[field]);
        let instance = self.instance(field.of, given, 0);
        let instance = match field.known {
            javac::Known::Made(made)
                if world.class_of(made).is_some_and(|it| world.classes[it].source.is_none()) =>
            {
                self.instance(made, given, 0)
            }
            _ => instance,
        };
        let form = self.of_instance(&instance);
        self.suspect(form, &instance);
        Slot { form, known: self.known(&field.known) }
    }

    /// The class's own code fills a field, so a lambda or a comparator of the given files may be what it runs.
    fn suspect(&mut self, form: FormId, instance: &Instance) {
        let (world, forms) = (self.reached.world, &mut self.reached.unit.forms);
        if let Some(class) = world.class_of(instance.of) {
            let own = &world.classes[class];
            let is_function = own.is_interface
                && (own.lambda.is_some()
                    || own.qualified == "java.util.Comparator" && world.has_comparators());
            let is_sorted = world
                .model(&own.qualified)
                .is_some_and(|it| world.classes[it].is_below("models.Ordered"));
            if is_function || is_sorted && world.has_comparators() {
                forms.species[form] = Some(Species::Untold(class));
            }
        }
        if let (Form::Array(item), [only]) = (forms.all[form].clone(), &instance.arguments[..]) {
            self.suspect(item, only);
        }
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
