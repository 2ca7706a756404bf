//! Calls through an interface, or through a type of the library: the analysis of flow says what the receiver can be.

use super::body::{BOOLEAN, Body, NOTHING, Value, refuse};
use crate::java::forms::Species;
use crate::java::ir::{Expr, Holds, Kind, Note, Refusal, Step};
use crate::java::javac::{Class, ClassId, Form, MethodId, Sort};
use crate::language::diagnostic::Diagnostic;

/// The library's types whose methods the caller may supply.
const SUPPLIED: &str =
    "java.lang.Object java.lang.Comparable java.util.Comparator java.lang.Runnable models.Code";
/// The methods that look at the array of their receiver first, and so fail on `null` by themselves.
const LOOKING: &str = "length size isEmpty charAt get add substring";

/// A method that is called.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// The qualified name of the type of the receiver, and that of the one that declares it.
    pub through: &'a str,
    pub owner: &'a str,
    pub name: &'a str,
    pub signature: &'a str,
    /// If the given files declare it.
    pub declared: Option<MethodId>,
    /// None for `void`.
    pub result: Option<Holds>,
    /// Whether the caller fails at once if it yields `null`.
    pub is_needed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Own(MethodId),
    Model(MethodId),
    Lambda(u32),
    /// What javac makes up for a record or an enum.
    MadeUp(ClassId),
    Supplied,
}

impl<'a> Wanted<'a> {
    pub fn of(owner: &'a str, name: &'a str, signature: &'a str, result: Option<Holds>) -> Self {
        Wanted { through: owner, owner, name, signature, declared: None, result, is_needed: false }
    }
}

impl<'w> Body<'_, 'w> {
    /// What the value can be, as far as that is known in this round.
    pub fn species(&mut self, value: &Value, sort: Option<Sort>) -> Vec<Species> {
        let sure = match (&value.known, &value.expr, sort) {
            (_, Expr::Null, _) => return vec![],
            (Some(known), ..) => known.species,
            (_, Expr::Text(_), _) | (.., Some(Sort::String)) => Species::Text,
            (.., Some(Sort::Boxed(of))) => Species::Boxed(of),
            (_, Expr::Boxed(species, _), _) => *species,
            (.., Some(Sort::Enum(class))) => Species::Class(class),
            (.., Some(Sort::Array(_))) => Species::Array,
            _ => {
                self.frame.asked += 1;
                let (key, place) = (self.key(self.frame.asked), self.place(value.clone()));
                self.emit(Kind::Note(place, Note::Asked(key)));
                return self
                    .reached
                    .facts
                    .species
                    .get(&key)
                    .into_iter()
                    .flatten()
                    .copied()
                    .collect();
            }
        };
        vec![sure]
    }

    /// The class or the model that says what it is below, and has its methods.
    fn class_of(&self, species: Species) -> Option<ClassId> {
        match species {
            Species::Class(class) | Species::Untold(class) => Some(class),
            Species::Lambda(number) => Some(self.reached.closures[&number].lambda.interface),
            Species::Boxed(of) => self.world.model(of.box_name()),
            Species::Floating => self.world.model("java.lang.Double"),
            Species::Text => self.world.model("java.lang.String"),
            Species::Array | Species::Foreign => None,
        }
    }

    /// Whether it is an instance of this type, if that can be told.
    pub fn is_below(&self, species: Species, qualified: &str) -> Option<bool> {
        let is_below =
            self.class_of(species).is_some_and(|it| self.world.classes[it].is_below(qualified));
        match species {
            _ if qualified == "java.lang.Object" => Some(true),
            Species::Untold(_) if is_below => Some(true),
            Species::Foreign | Species::Untold(_) => None,
            Species::Floating if matches!(qualified, "java.lang.Double" | "java.lang.Float") => {
                None
            }
            Species::Array => {
                Some(matches!(qualified, "java.lang.Cloneable" | "java.io.Serializable"))
            }
            _ => Some(is_below),
        }
    }

    /// The record, for an object that is one.
    pub fn record_of(&mut self, species: Species) -> Option<usize> {
        match species {
            Species::Lambda(number) => Some(self.reached.closure_record(number)),
            Species::Class(class) if !self.world.is_bare(class) && !self.is_number(species) => {
                Some(self.reached.record(class))
            }
            _ => None,
        }
    }

    /// The receiver is the first operand.
    pub fn dispatch(
        &mut self,
        wanted: Wanted,
        mut operands: Vec<Value>,
        sort: Option<Sort>,
    ) -> Refusal<Value> {
        operands[0] = self.simple(operands[0].clone());
        let all = self.species(&operands[0], sort);
        // A model's casts say nothing, but it calls no method of an array.
        let fits = |&it: &Species| match wanted.through.starts_with("models.") {
            true => it != Species::Array,
            false => self.is_below(it, wanted.through) != Some(false),
        };
        let (fitting, mut groups) = (
            Vec::from_iter(all.iter().copied().filter(fits)),
            Vec::<(Target, Vec<Species>)>::new(),
        );
        for &species in if fitting.is_empty() { &all } else { &fitting } {
            let species = self.as_usual(species, wanted.through);
            match self
                .target(species, wanted)
                .map(|it| (it, groups.iter_mut().find(|group| group.0 == it)))
            {
                Ok((_, Some(group))) => group.1.push(species),
                Ok((target, None)) => groups.push((target, vec![species])),
                Err(refusal) => _ = self.reached.pending.get_or_insert(refusal),
            }
        }
        let is_bare = |it: &Species| self.class_of(*it).is_some_and(|it| self.world.is_bare(it));
        let looks = all.iter().all(is_bare)
            && (self.frame.is_model() || LOOKING.split(' ').any(|it| it == wanted.name));
        if !looks || self.is_guarded() {
            let sort = sort.filter(|_| !self.frame.is_model());
            self.require_object(&operands[0].clone(), sort.unwrap_or(Sort::Missing));
        }
        if let [(target, species)] = &groups[..] {
            return self.run_target(*target, species, wanted, operands);
        }
        // A model is told what its receiver is, or it would reckon with those of the other arms.
        let apart = |(target, species): (Target, Vec<Species>)| match target {
            Target::Model(_) => species.into_iter().map(|it| (target, vec![it])).collect(),
            _ => vec![(target, species)],
        };
        let groups = Vec::from_iter(groups.into_iter().flat_map(apart));
        let operands = Vec::from_iter(operands.into_iter().map(|it| self.simple(it)));
        let (result, receiver) =
            (wanted.result.map(|it| self.temporary(it)), self.place(operands[0].clone()));
        let mut arms = vec![];
        for (target, species) in &groups {
            let records: Option<Vec<_>> = species.iter().map(|&it| self.record_of(it)).collect();
            let test = records.and_then(|all| {
                all.into_iter()
                    .map(|it| Expr::Is(receiver.clone(), it))
                    .reduce(|a, b| a.with("||", b))
            });
            let (statements, ()) = self.apart(|body| {
                let value = body.run_target(*target, species, wanted, operands.clone())?;
                result
                    .iter()
                    .for_each(|it| body.emit(Kind::Assign(it.clone(), value.expr.clone())));
                Ok(())
            })?;
            arms.push((test, statements));
        }
        arms.sort_by_key(|arm| arm.0.is_none());
        let last = arms.pop().map_or_else(|| vec![self.statement_of(Kind::Fail)], |it| it.1);
        let whole = arms.into_iter().rev().fold(last, |rest, (test, statements)| {
            let test = test.unwrap_or_else(|| Expr::undecided("the class of this object"));
            vec![self.statement_of(Kind::If(test, [statements, rest]))]
        });
        self.out.extend(whole);
        Ok(result.map_or(NOTHING, Value::read))
    }

    /// Something foreign that is used as a string, a box or a collection is the usual one.
    fn as_usual(&self, species: Species, through: &str) -> Species {
        let usual = self
            .world
            .model(through)
            .filter(|&it| self.world.is_bare(it) && !through.starts_with("models."));
        usual.filter(|_| species == Species::Foreign).map_or(species, Species::Class)
    }

    fn target(&self, species: Species, wanted: Wanted) -> Refusal<Target> {
        let (world, class) = (self.world, self.class_of(species));
        let modelled = |class: Option<ClassId>| {
            let find =
                |name: &str| world.modelled(class?, (name, wanted.signature), Form::Instance);
            wanted
                .is_needed
                .then(|| find(&format!("{}Present", wanted.name)))
                .flatten()
                .or_else(|| find(wanted.name))
                .map(Target::Model)
        };
        let is_function = wanted.owner.starts_with("java.util.function.")
            && FUNCTIONAL.iter().any(|it| wanted.name.starts_with(it));
        let own = match species {
            Species::Untold(class) => return Err(self.untold(class)),
            Species::Foreign => {
                let is_default = wanted.declared.is_some_and(|it| world.methods[it].code.is_some());
                let is_supplied = is_function
                    || wanted.declared.is_some()
                    || SUPPLIED.split(' ').any(|it| it == wanted.owner);
                let default = modelled(
                    world.model(wanted.owner).filter(|_| wanted.owner == "java.util.Comparator"),
                );
                return default
                    .or(wanted.declared.filter(|_| is_default).map(Target::Own))
                    .or(is_supplied.then_some(Target::Supplied))
                    .ok_or_else(|| self.unmodelled(None, wanted));
            }
            Species::Lambda(number) => {
                let (lambda, is_abstract) = (
                    self.reached.closures[&number].lambda,
                    wanted.declared.is_none_or(|it| world.methods[it].code.is_none()),
                );
                let is_it =
                    wanted.owner == "models.Code" || wanted.name == lambda.method && is_abstract;
                is_it
                    .then_some(Target::Lambda(number))
                    .or(wanted.declared.filter(|_| !is_abstract).map(Target::Own))
            }
            Species::Class(class) if !class.is_of_models() => self.own_target(class, wanted)?,
            _ => modelled(class),
        };
        let is_inherited = matches!(wanted.name, "equals" | "hashCode" | "toString");
        let above = ["java.util.Comparator", "java.lang.Enum"]
            .into_iter()
            .find(|it| self.is_below(species, it) == Some(true));
        own.or_else(|| modelled(world.model(above?)))
            .or_else(|| modelled(world.model("java.lang.Object")).filter(|_| is_inherited))
            .ok_or_else(|| self.unmodelled(class.map(|it| &world.classes[it]), wanted))
    }

    /// For a class or an enum that is no model.
    fn own_target(&self, class: ClassId, wanted: Wanted) -> Refusal<Option<Target>> {
        let (world, own) = (self.world, &self.world.classes[class]);
        self.simple_enum(class)?;
        self.require_superclasses(class)?;
        let overrides = || {
            own.source.iter().flat_map(|it| &it.overrides).map(|it| (&world.methods[it.0], it.1))
        };
        let found = match wanted.declared {
            Some(method) => {
                world.methods[method].implementations.iter().find(|it| it.0 == class).map(|it| it.1)
            }
            None => overrides()
                .find(|(method, _)| match wanted.owner {
                    "models.Code" => {
                        world.classes[method.owner].qualified.starts_with("java.util.function.")
                            && FUNCTIONAL.iter().any(|it| method.name.starts_with(it))
                    }
                    _ => method.name == wanted.name && method.signature == wanted.signature,
                })
                .map(|it| it.1),
        };
        let parent = world
            .lineage(class)
            .map(|it| &world.classes[it])
            .find(|it| it.source.is_none())
            .map_or("", |it| &it.qualified);
        let hashes = wanted.name == "toString" && overrides().any(|it| it.0.name == "hashCode");
        match (found, parent, wanted.name) {
            (Some(method), ..) if self.is_declared(method) => Ok(Some(Target::Own(method))),
            (_, "java.lang.Record", "equals" | "hashCode" | "toString") => {
                Ok(Some(Target::MadeUp(class)))
            }
            (.., "name" | "toString") if own.constants.is_some() => Ok(Some(Target::MadeUp(class))),
            (_, "java.lang.Object", _) if !hashes => Ok(None),
            _ if own.constants.is_some() => Ok(None),
            _ => Err(self.unmodelled(Some(own), wanted)),
        }
    }

    fn untold(&self, class: ClassId) -> Diagnostic {
        let own = &self.world.classes[class];
        let refusal = refuse(
            self.at,
            &format!(
                "an input of the type `{}`, which may run code of these files that cannot be told,",
                own.name
            ),
        );
        let subclass = own
            .concrete
            .first()
            .and_then(|&it| self.world.classes[it].source.as_ref())
            .map(|it| it.span);
        own.lambda
            .or(subclass)
            .into_iter()
            .fold(refusal, |it, span| it.label(span, "it could be this"))
    }

    /// It names the class that the object has, and the overload.
    fn unmodelled(&self, class: Option<&Class>, wanted: Wanted) -> Diagnostic {
        let meant = class.and_then(|it| it.source.as_ref()?.stands_for.first());
        let own = class.map(|it| &it.qualified).filter(|it| !it.starts_with("models."));
        let name =
            meant.or(own).map_or(wanted.through, |it| it).rsplit('.').next().unwrap_or_default();
        match self.frame.is_model() {
            true => refuse(
                self.at,
                &format!("this call of the library, on an object of the class `{name}`,"),
            ),
            false => refuse(
                self.at,
                &format!("the method `{name}.{}({})`", wanted.name, wanted.signature),
            ),
        }
    }

    fn run_target(
        &mut self,
        target: Target,
        species: &[Species],
        wanted: Wanted,
        mut operands: Vec<Value>,
    ) -> Refusal<Value> {
        if let ([only], None) = (species, &operands[0].known) {
            operands[0] = operands[0].clone().knowing(*only, vec![]);
        }
        let value = match target {
            Target::Own(method) => self.invoke(&[(method, vec![])], operands, wanted.result)?,
            Target::Model(method) => {
                let is_hashed = |it: &Species| self.is_below(*it, "models.Hashed") == Some(true);
                self.reached.unit.relies.on_hashes |=
                    self.world.methods[method].name == "place" && species.iter().any(is_hashed);
                self.inline(method, operands)?
            }
            Target::Lambda(number) => self.apply(number, operands)?,
            Target::MadeUp(class) => self.made_up(class, wanted.name, operands)?,
            Target::Supplied => {
                let name = if wanted.owner == "models.Code" { "function" } else { wanted.name };
                self.reached.unit.relies.on_callbacks.insert(name.to_owned());
                operands.into_iter().for_each(|it| self.discard(it));
                self.emit(Kind::Charge(Expr::number(1)));
                self.doubt("what the caller's code does is not known");
                let value = Value::new(
                    Expr::Opaque("what the caller's code yields".into(), true),
                    Holds::Shared,
                );
                match wanted.result {
                    Some(holds) if holds.is_number() => value,
                    _ => Value { known: None, ..self.tagged(value, Species::Foreign) },
                }
            }
        };
        Ok(match wanted.result {
            Some(holds) => value.held(holds),
            None => {
                self.discard(value);
                NOTHING
            }
        })
    }

    /// The name of a constant, or `equals`, `hashCode` or `toString` of a record.
    fn made_up(&mut self, class: ClassId, name: &str, operands: Vec<Value>) -> Refusal<Value> {
        let (world, own) = (self.world, self.place(operands[0].clone()));
        if let Some(constants) = &world.classes[class].constants {
            let names =
                Expr::Items(constants.iter().map(|it| Expr::text(it.encode_utf16())).collect());
            let (names, ordinal) = (
                self.copy(Value::new(names, Holds::Fixed)),
                self.unbox(Value::read(own), Holds::Whole),
            );
            return Ok(Value::read(names.then(Step::Item(ordinal.expr), Holds::Fixed)));
        }
        let (record, other) =
            (self.reached.record(class), operands.get(1).map(|it| self.place(it.clone())));
        let same =
            other.as_ref().map(|it| self.copy(Value::new(Expr::Is(it.clone(), record), BOOLEAN)));
        let mut text = Value::new(
            Expr::text(format!("{}[", world.classes[class].name).encode_utf16()),
            Holds::Fixed,
        );
        for (at, id) in world.instance_fields(class).into_iter().enumerate() {
            let (field, number) = (&world.fields[id], self.reached.field(id));
            let (sort, holds) = (world.sort(field.of), self.holds(field.of));
            let read = |object: &crate::java::ir::Place| {
                Value::read(object.clone().then(Step::Field(number), holds))
            };
            if let Some((other, same)) = other.as_ref().zip(same.clone()) {
                let (statements, ()) = self.apart(|body| {
                    let equal = match sort {
                        Sort::Primitive(_) => read(&own).expr.with("==", read(other).expr),
                        Sort::Floating => Expr::undecided("floating point"),
                        _ => {
                            body.model(
                                "java.util.Objects",
                                ("equals", "Object, Object"),
                                vec![read(&own), read(other)],
                            )?
                            .expr
                        }
                    };
                    body.emit(Kind::Assign(same.clone(), equal));
                    Ok(())
                })?;
                self.emit(Kind::If(Expr::Read(same), [statements, vec![]]));
            } else if name == "toString" {
                let label = format!("{}{}=", if at > 0 { ", " } else { "" }, field.name);
                let part = self.as_text(read(&own), sort)?;
                text = self.simple(Value::new(
                    text.expr.with("++", Expr::text(label.encode_utf16())).with("++", part),
                    Holds::Fixed,
                ));
            } else if !holds.is_number() {
                self.model("java.util.Objects", ("hashCode", "Object"), vec![read(&own)])
                    .map(|it| self.discard(it))?;
            }
        }
        Ok(match same {
            Some(same) => Value::read(same),
            None if name == "toString" => {
                self.new_text(text.expr.with("++", Expr::text([u16::from(b']')])))
            }
            None => Value::new(Expr::opaque("a hash code"), Holds::Whole),
        })
    }
}

/// How the name of the one abstract method starts, in the interfaces of `java.util.function`.
const FUNCTIONAL: [&str; 4] = ["apply", "test", "accept", "get"];
