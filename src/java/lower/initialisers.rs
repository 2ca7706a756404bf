//! The moment at which initialisers run.
//!
//! Java initialises a class at its first use. So does the translation, by a flag, unless the moment
//! cannot be seen. Then a `main` does it at its start, and any other entry takes the fields as inputs.

use std::collections::BTreeSet;

use super::body::{BOOLEAN, Body, Frame};
use super::reached::Global;
use crate::java::ir::{Expr, Holds, Kind, Place, Refusal, Root};
use crate::java::javac::{ClassId, Declaration, Initialiser, Reach};
use crate::language::diagnostic::Diagnostic;

impl<'w> Body<'_, 'w> {
    fn declaration(&self, class: ClassId) -> Option<&'w Declaration> {
        self.world.classes[class].source.as_ref()
    }

    pub fn global(&mut self, global: Global, holds: Holds) -> Place {
        Place { root: Root::Static(self.reached.global(global)), steps: vec![], holds }
    }

    pub fn assume_initialised(&mut self, class: ClassId) {
        self.initialised.push(class);
        let earlier = self.declaration(class).into_iter().flat_map(|it| &it.initialised_after);
        earlier.for_each(|&it| self.assume_initialised(it));
    }

    /// Whether no run can tell when the class is initialised. Only a `main` has to see it throw.
    fn is_timeless(&self, class: ClassId) -> bool {
        let most = if self.reached.unit.is_main { Reach::Quiet } else { Reach::MayThrow };
        self.declaration(class).is_none_or(|own| {
            own.missing_superclass.is_none()
                && own.static_initialisers.iter().all(|it| it.reach <= most)
                && own.initialised_after.iter().all(|&it| self.is_timeless(it))
        })
    }

    /// What happens before the first statement of a `main` in this class.
    pub fn start(&mut self, class: ClassId) -> Refusal<()> {
        let (world, statics) = (self.world, self.reached.facts.statics.clone());
        for &field in &statics {
            let of = world.fields[field].of;
            let place = self.global(Global::Field(field), self.holds(of));
            if !place.holds.is_number() {
                self.emit(Kind::Assign(place, Expr::Null));
            }
        }
        let owners = BTreeSet::from_iter(statics.iter().map(|&field| world.fields[field].owner));
        for owner in owners {
            if self.is_timeless(owner) {
                self.initialise_fields(owner)?;
            }
        }
        self.begin(class)
    }

    /// Initialises a class and those above it, with no flag: nothing has run yet.
    fn begin(&mut self, class: ClassId) -> Refusal<()> {
        let Some(own) = self.declaration(class) else { return Ok(()) };
        if self.is_timeless(class) || self.initialised.contains(&class) {
            return Ok(());
        }
        self.initialised.push(class);
        own.initialised_after.iter().try_for_each(|&it| self.begin(it))?;
        self.initialise_fields(class)
    }

    /// A use of the class, which may be its first.
    pub fn touch(&mut self, class: ClassId) -> Refusal<()> {
        let Some(own) = self.declaration(class) else { return Ok(()) };
        if self.is_timeless(class) || self.initialised.contains(&class) {
            return Ok(());
        }
        let (flag, known) = (self.global(Global::Flag(class), BOOLEAN), self.initialised.len());
        self.initialised.push(class);
        let (first_use, ()) = self.apart(|body| {
            body.emit(Kind::Assign(flag.clone(), Expr::number(1)));
            own.initialised_after.iter().try_for_each(|&it| body.touch(it))?;
            body.initialise_fields(class)
        })?;
        self.initialised.truncate(known);
        self.emit(Kind::If(Expr::Read(flag).negated(), [first_use, vec![]]));
        self.within_limit()
    }

    /// A field that nothing reaches needs its value only for what that may do besides.
    fn initialise_fields(&mut self, class: ClassId) -> Refusal<()> {
        let Some(own) = self.declaration(class) else { return Ok(()) };
        own.missing_superclass.as_ref().map_or(Ok(()), |fault| Err(Diagnostic::from(fault)))?;
        self.reached.unit.files.insert(own.file);
        for part in &own.static_initialisers {
            let is_reached = part.field.is_none_or(|it| self.reached.facts.statics.contains(&it));
            if is_reached || part.reach == Reach::Active {
                self.initialiser(class, part)?;
            } else if part.reach == Reach::MayThrow {
                let earlier = self.reached.pending.take();
                let lowered = self.apart(|body| body.initialiser(class, part));
                match std::mem::replace(&mut self.reached.pending, earlier).map_or(lowered, Err) {
                    Ok((statements, ())) => self.out.extend(statements),
                    Err(refusal) if part.code.is_err() => return Err(refusal),
                    Err(refusal) => {
                        self.at = refusal.labels[0].0;
                        self.doubt("this initialiser may throw");
                    }
                }
            }
        }
        Ok(())
    }

    /// Those of the object that is being made, once its superclass's constructor has returned.
    pub fn initialise_object(&mut self) -> Refusal<()> {
        let class = self.frame.class;
        let parts = self.declaration(class).into_iter().flat_map(|it| &it.initialisers);
        parts.into_iter().try_for_each(|part| self.initialiser(class, part))
    }

    fn initialiser(&mut self, class: ClassId, part: &'w Initialiser) -> Refusal<()> {
        let code = part.code.as_ref().map_err(Diagnostic::from)?;
        self.reached.unit.files.extend(&code.files);
        let mut own = Frame::new(class, code);
        own.this.clone_from(&self.frame.this);
        let (frame, span) = (std::mem::replace(&mut self.frame, own), self.span);
        let result = self.statement(&code.statement);
        (self.frame, self.span) = (frame, span);
        result
    }
}
