//! Java's static types, as far as the translation needs them.

use num_bigint::BigInt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Primitive(Primitive),
    Boxed(Primitive),
    Enum(usize),
    String,
    Array(Box<Type>),
    List(Box<Type>),
    /// A class of the program, with its type arguments.
    Class(usize, Vec<Type>),
    /// A type variable, with its bound.
    Variable(String, Box<Type>),
    Object,
    /// A `Random`, or with `false` a `Scanner`.
    Chooser(bool),
    Null,
    Void,
}

pub const BOOLEAN: Type = Type::Primitive(Primitive::Boolean);
pub const INT: Type = Type::Primitive(Primitive::Int);

/// Each with its name, and that of its box.
pub const PRIMITIVES: [(Primitive, &str, &str); 6] = [
    (Primitive::Boolean, "boolean", "Boolean"),
    (Primitive::Byte, "byte", "Byte"),
    (Primitive::Short, "short", "Short"),
    (Primitive::Char, "char", "Character"),
    (Primitive::Int, "int", "Integer"),
    (Primitive::Long, "long", "Long"),
];

impl Primitive {
    pub fn name(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    pub fn bits(self) -> u32 {
        [1, 8, 16, 16, 32, 64][self as usize]
    }

    pub fn least(self) -> BigInt {
        if matches!(self, Primitive::Boolean | Primitive::Char) {
            BigInt::ZERO
        } else {
            -(BigInt::from(1) << (self.bits() - 1))
        }
    }

    pub fn greatest(self) -> BigInt {
        self.least() + (BigInt::from(1) << self.bits()) - 1
    }

    /// The value of this type with the same lowest bits.
    pub fn wrap(self, number: BigInt) -> BigInt {
        ((number - self.least()) & ((BigInt::from(1) << self.bits()) - 1)) + self.least()
    }

    pub fn widens_to(self, other: Primitive) -> bool {
        self == other
            || self != Primitive::Boolean
                && other.least() <= self.least()
                && self.greatest() <= other.greatest()
    }
}

impl Type {
    /// Its own, or that in its box.
    pub fn primitive(&self) -> Option<Primitive> {
        match self.bound() {
            Type::Primitive(it) | Type::Boxed(it) => Some(*it),
            _ => None,
        }
    }

    pub fn bound(&self) -> &Type {
        if let Type::Variable(_, bound) = self { bound.bound() } else { self }
    }

    /// Whether a value of it is an integer, which cannot be told from `null`.
    pub fn is_number(&self) -> bool {
        matches!(
            self.bound(),
            Type::Primitive(_) | Type::Boxed(_) | Type::Enum(_) | Type::Chooser(_)
        )
    }

    /// Whether a value of it may be, or hold, something that can be changed.
    pub fn is_shared(&self) -> bool {
        matches!(self.bound(), Type::Array(_) | Type::List(_) | Type::Class(..) | Type::Object)
    }

    /// With type variables replaced.
    pub fn with(&self, arguments: &[(String, Type)]) -> Type {
        match self {
            Type::Variable(name, _) => {
                arguments.iter().find(|it| it.0 == *name).map_or(self, |it| &it.1).clone()
            }
            Type::Array(item) => Type::Array(item.with(arguments).into()),
            Type::List(item) => Type::List(item.with(arguments).into()),
            Type::Class(class, own) => {
                Type::Class(*class, own.iter().map(|it| it.with(arguments)).collect())
            }
            _ => self.clone(),
        }
    }

    pub fn erased(&self) -> Type {
        match self.bound() {
            Type::Array(item) => Type::Array(item.erased().into()),
            Type::List(_) => Type::List(Type::Object.into()),
            Type::Class(class, _) => Type::Class(*class, vec![]),
            other => other.clone(),
        }
    }

    /// Adds what the type variables in it stand for, where it is given this type.
    pub fn infer(&self, given: &Type, found: &mut Vec<(String, Type)>) {
        match (self, given) {
            (Type::Variable(..), Type::Null) => {}
            (Type::Variable(name, _), _) => {
                let given =
                    if let Type::Primitive(it) = given { Type::Boxed(*it) } else { given.clone() };
                match found.iter_mut().find(|it| it.0 == *name) {
                    Some(earlier) if earlier.1 != given => earlier.1 = self.erased(),
                    Some(_) => {}
                    None => found.push((name.clone(), given)),
                }
            }
            (Type::Array(own), Type::Array(other)) | (Type::List(own), Type::List(other)) => {
                own.infer(other, found)
            }
            (Type::Class(class, own), Type::Class(same, others)) if class == same => {
                own.iter().zip(others).for_each(|(a, b)| a.infer(b, found))
            }
            _ => {}
        }
    }
}
