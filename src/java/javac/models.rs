//! The typed models, and the one among their methods that stands for a method of the JDK.

use std::sync::Arc;

use super::tree::{
    Catalogue, Class, ClassId, FIRST_OF_MODELS, Field, Form, Method, MethodId, Reply, Type, World,
};
use crate::language::diagnostic::Diagnostic;

/// The types of the models' parameters that stand for several of the JDK's.
const STANDING: [(&str, &str); 4] = [
    ("Items", "Collection List Set SortedSet Iterable"),
    ("Keyed", "Map SortedMap"),
    ("Chars", "CharSequence String StringBuilder StringBuffer"),
    ("long", "int short byte"),
];

/// The endings of the names of the functional interfaces, for all of which `Code` stands.
const FUNCTIONS: [&str; 6] =
    ["Runnable", "Function", "Operator", "Predicate", "Consumer", "Supplier"];

pub struct Models {
    types: Arc<Vec<Type>>,
    classes: Arc<Vec<Class>>,
    fields: Arc<Vec<Field>>,
    methods: Arc<Vec<Method>>,
    catalogue: Arc<Catalogue>,
}

impl Models {
    pub fn new(mut reply: Reply) -> Result<Models, String> {
        let refuse = |fault| format!("a model {}", Diagnostic::from(fault).title);
        reply.broken.first().map_or(Ok(()), |fault| Err(refuse(fault)))?;
        let world = reply.worlds.pop().ok_or("there are no models")?;
        let mut catalogue = Catalogue::default();
        for (at, class) in (FIRST_OF_MODELS..).zip(&world.classes.own) {
            let names = class.source.iter().flat_map(|it| {
                it.stands_for.iter().filter(|_| !class.is_interface).chain([&class.qualified])
            });
            catalogue.classes.extend(names.map(|name| (name.clone(), ClassId::new(at))));
        }
        for (at, method) in (FIRST_OF_MODELS..).zip(&world.methods.own) {
            catalogue.methods.entry(method.owner).or_default().push(MethodId::new(at));
        }
        Ok(Models {
            types: world.types.own.into(),
            classes: world.classes.own.into(),
            fields: world.fields.own.into(),
            methods: world.methods.own.into(),
            catalogue: catalogue.into(),
        })
    }

    pub fn join(&self, world: &mut World) {
        world.types.of_models = self.types.clone();
        world.classes.of_models = self.classes.clone();
        world.fields.of_models = self.fields.clone();
        world.methods.of_models = self.methods.clone();
        world.catalogue = self.catalogue.clone();
    }
}

fn stands_for(own: &str, wanted: &str) -> bool {
    match own {
        "Any" => true,
        "Any[]" => wanted.ends_with("[]"),
        "Code" => FUNCTIONS.iter().any(|it| wanted.ends_with(it)),
        _ => STANDING.iter().any(|it| it.0 == own && it.1.split(' ').any(|it| it == wanted)),
    }
}

impl World {
    /// The model of this name, or that for the JDK's class of this name.
    pub fn model(&self, qualified: &str) -> Option<ClassId> {
        self.catalogue.classes.get(qualified).copied()
    }

    pub fn is_model(&self, class: ClassId) -> bool {
        class.is_of_models() && self.classes[class].source.is_some()
    }

    /// Whether an object of this model is just an array.
    pub fn is_bare(&self, class: ClassId) -> bool {
        self.classes[class].is_below("models.Bare")
    }

    /// The method of a model that has this name and takes these types. One that names the very types comes first.
    pub fn modelled(
        &self,
        class: ClassId,
        (name, signature): (&str, &str),
        form: Form,
    ) -> Option<MethodId> {
        let interfaces =
            self.classes[class].supertypes.iter().filter(|it| it.starts_with("models."));
        let owners = self.lineage(class).chain(interfaces.filter_map(|it| self.model(it)));
        let all = owners.filter_map(|it| self.catalogue.methods.get(&it)).flatten().copied();
        let named = Vec::from_iter(all.filter(|&it| {
            let method = &self.methods[it];
            method.name == name && method.form == form && method.code.is_some()
        }));
        let wanted = Vec::from_iter(signature.split_terminator(", "));
        let misfits = |method: MethodId| {
            let own = Vec::from_iter(self.methods[method].signature.split_terminator(", "));
            let others = Vec::from_iter(own.iter().zip(&wanted).filter(|it| it.0 != it.1));
            let fits = own.len() == wanted.len() && others.iter().all(|it| stands_for(it.0, it.1));
            fits.then(|| others.iter().map(|it| 1 + usize::from(*it.0 == "Any")).sum::<usize>())
        };
        named
            .into_iter()
            .filter_map(|it| Some((misfits(it)?, it)))
            .min_by_key(|it| it.0)
            .map(|it| it.1)
    }
}
