//! The typed tree that the helper writes. Each name is its declaration, each constant its value, and
//! each conversion a node, so nothing is left to infer.

use std::ops::Index;
use std::sync::Arc;

use index_vec::{Idx, IndexVec, define_index_type};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::java::primitive::Primitive;
use crate::language::diagnostic::Diagnostic;
use crate::language::span::Span;

define_index_type! { pub struct TypeId = u32; }
define_index_type! { pub struct ClassId = u32; }
define_index_type! { pub struct FieldId = u32; }
define_index_type! { pub struct MethodId = u32; }
define_index_type! { pub struct LocalId = u32; }

/// The target of a jump, within one [`Code`].
pub type Label = u32;

#[derive(Deserialize)]
pub struct Reply {
    pub worlds: Vec<World>,
    /// For each file that does not parse, its first error.
    pub broken: Vec<Fault>,
}

/// Files that were compiled together, with all that they use of the JDK.
#[derive(Deserialize)]
pub struct World {
    pub types: Table<TypeId, Type>,
    pub classes: Table<ClassId, Class>,
    pub fields: Table<FieldId, Field>,
    pub methods: Table<MethodId, Method>,
    pub entries: Vec<MethodId>,
    #[serde(skip)]
    pub(super) catalogue: Arc<Catalogue>,
}

/// The models are typed apart from the user's files, and what they declare or use is numbered from here.
pub const FIRST_OF_MODELS: usize = 1 << 24;

#[derive(Deserialize)]
#[serde(transparent, bound = "T: Deserialize<'de>")]
pub struct Table<I, T> {
    pub(super) own: Vec<T>,
    #[serde(skip)]
    pub(super) of_models: Arc<Vec<T>>,
    #[serde(skip)]
    index: std::marker::PhantomData<I>,
}

impl<I: Idx, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        let in_models = id.index().checked_sub(FIRST_OF_MODELS);
        in_models.map_or_else(|| &self.own[id.index()], |at| &self.of_models[at])
    }
}

/// The models by their names.
#[derive(Default)]
pub(super) struct Catalogue {
    /// By its own qualified name, and by that of each class that it stands for.
    pub classes: FxHashMap<String, ClassId>,
    pub methods: FxHashMap<ClassId, Vec<MethodId>>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Fault {
    pub span: Span,
    message: String,
    is_from_javac: bool,
}

#[derive(Deserialize)]
pub enum Type {
    Void,
    Null,
    /// Its class is in none of the files.
    Missing,
    Floating,
    Primitive(Primitive),
    Array(TypeId),
    Class(ClassId, Vec<TypeId>),
    /// A type parameter of a class, by its position, with its bound.
    Variable(usize, TypeId),
}

#[derive(Deserialize)]
pub struct Class {
    pub name: String,
    pub qualified: String,
    pub is_interface: bool,
    pub superclass: Option<ClassId>,
    /// The qualified names of itself and of all that it is below. A model is below what it stands for.
    pub supertypes: Vec<String>,
    /// For an enum, the names of its constants.
    pub constants: Option<Vec<String>>,
    /// The classes of the given files that have objects, and are it or below it.
    pub concrete: Vec<ClassId>,
    /// A lambda or a method reference that implements it.
    pub lambda: Option<Span>,
    /// None for a class of a library.
    pub source: Option<Declaration>,
}

#[derive(Deserialize)]
pub struct Declaration {
    pub span: Span,
    pub file: usize,
    pub fields: Vec<FieldId>,
    /// The classes that Java initialises before it.
    pub initialised_after: Vec<ClassId>,
    pub static_initialisers: Vec<Initialiser>,
    pub initialisers: Vec<Initialiser>,
    /// Its methods that the JDK calls unasked, such as `toString`.
    pub callbacks: Vec<MethodId>,
    /// Each method of a library that the given files override for its objects, with what a call runs.
    pub overrides: Vec<(MethodId, MethodId)>,
    /// For a model, the qualified names of the classes that it stands for.
    pub stands_for: Vec<String>,
    /// Whether it is an enum whose constants are more than their ordinals.
    pub is_rich: bool,
    pub missing_superclass: Option<Fault>,
}

#[derive(Deserialize)]
pub struct Initialiser {
    /// None for a block.
    pub field: Option<FieldId>,
    pub reach: Reach,
    pub code: Result<Code, Fault>,
}

/// What an initialiser could do, besides giving its field a value.
#[derive(Clone, Copy, PartialEq, PartialOrd, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Reach {
    Quiet,
    MayThrow,
    /// It may run the user's code, or touch another class.
    Active,
}

#[derive(Deserialize)]
pub struct Field {
    pub name: String,
    pub owner: ClassId,
    pub of: TypeId,
    pub is_static: bool,
    pub is_final: bool,
    /// That of an enum constant is its ordinal.
    pub constant: Option<Kind>,
    pub known: Known,
    pub fault: Option<Fault>,
}

/// What a final field is known to hold.
#[derive(Clone, Deserialize)]
pub enum Known {
    Any,
    Number(i64),
    Text(Vec<u16>),
    /// Some object or array of this type.
    Made(TypeId),
    Items(Vec<Known>),
    /// An array of this length.
    Filled(Box<Known>),
    /// One value, which only a run would tell.
    Computed,
}

#[derive(Deserialize)]
pub struct Method {
    pub name: String,
    pub owner: ClassId,
    pub form: Form,
    pub is_public: bool,
    pub is_private: bool,
    /// Its erased parameter types, such as `int, Object`.
    pub signature: String,
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
    /// That of its name.
    pub span: Option<Span>,
    /// For each class in its owner's [`Class::concrete`], the method that a call runs.
    pub implementations: Vec<(ClassId, MethodId)>,
    pub code: Option<Result<Code, Fault>>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Form {
    Static,
    Instance,
    Constructor,
}

#[derive(Deserialize)]
pub struct Code {
    /// The parameters come first.
    pub locals: IndexVec<LocalId, Local>,
    pub statement: Statement,
    /// The files that declare what it names.
    pub files: Vec<usize>,
}

#[derive(Deserialize)]
pub struct Local {
    pub name: String,
    pub of: TypeId,
    /// Whether something but its declaration assigns it.
    pub is_assigned: bool,
}

#[derive(Deserialize)]
pub struct Statement {
    /// Of a loop or an `if`, only the head.
    pub span: Span,
    pub action: Action,
}

#[derive(Deserialize)]
pub enum Action {
    Block(Vec<Statement>),
    Effect(Expr),
    Declare(LocalId, Option<Expr>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    /// With its guard, its body, and the update of a `for`.
    While(Label, Option<Expr>, Box<Statement>, Vec<Statement>),
    /// `do ... while`
    Repeat(Label, Box<Statement>, Expr),
    /// With what it goes through, and the variable's value in terms of [`Kind::Current`].
    Each(Label, LocalId, Expr, Box<Expr>, Box<Statement>),
    Switch(Switch),
    Labelled(Label, Box<Statement>),
    Break(Label),
    Continue(Label),
    Yield(Label, Expr),
    Return(Option<Expr>),
    Throw(Expr),
    /// With its `catch` clauses, and its `finally`.
    Try(Box<Statement>, Vec<Handler>, Option<Box<Statement>>),
    /// A construct that the helper does not describe, in words.
    Unread(String),
}

#[derive(Deserialize)]
pub struct Handler {
    pub caught: Vec<TypeId>,
    pub variable: LocalId,
    pub statement: Statement,
}

/// A lambda, or the one that a method reference stands for. Its variables are among those of the code around it.
#[derive(Deserialize)]
pub struct Lambda {
    pub number: u32,
    pub interface: ClassId,
    /// The name of the method that it implements.
    pub method: String,
    /// The object before `::`, and the variable that keeps it.
    pub bound: Option<(LocalId, Expr)>,
    pub captured: Vec<LocalId>,
    pub uses_this: bool,
    pub parameters: Vec<LocalId>,
    pub result: TypeId,
    pub statement: Statement,
}

#[derive(Deserialize)]
pub struct Switch {
    pub label: Label,
    pub subject: Expr,
    /// Each falls through to the next, unless it jumps.
    pub cases: Vec<Case>,
}

#[derive(Deserialize)]
pub struct Case {
    pub constants: Vec<Expr>,
    pub is_default: bool,
    pub statements: Vec<Statement>,
}

#[derive(Deserialize)]
pub struct Expr {
    pub span: Span,
    pub of: TypeId,
    pub kind: Box<Kind>,
}

#[derive(Deserialize)]
pub enum Kind {
    /// A boolean is 0 or 1.
    Number(i64),
    Text(Vec<u16>),
    /// A constant of floating point.
    Floating,
    Null,
    This,
    Local(LocalId),
    Static(FieldId),
    Field(Expr, FieldId),
    Length(Expr),
    Item(Expr, Expr),
    /// The value of the first is dropped.
    After(Expr, Expr),
    Unary(Unary, Expr),
    Binary(Binary, Expr, Expr),
    /// `+` on strings. Its operands are not converted.
    Join(Expr, Expr),
    Choice(Expr, Expr, Expr),
    Switch(Switch),
    /// `instanceof`, with the variable that it binds.
    Is(Expr, TypeId, Option<LocalId>),
    Assign(Expr, Expr),
    /// Such as `+=` or `++`: the target, its new value in terms of `Current`, and whether it yields the old one.
    Update(Expr, Expr, bool),
    Current,
    /// From one primitive type to another.
    Convert(Expr),
    Box(Expr),
    Unbox(Expr),
    /// The same value under another type.
    Same(Expr),
    /// A cast that may fail.
    Cast(Expr),
    /// The cast on what comes out of a generic declaration. It can fail only after an `Unchecked`.
    Erased(Expr),
    /// After this, a variable or an array may get a value that its type does not allow.
    Unchecked(Expr),
    Call(Call),
    /// With what the object keeps of its surroundings.
    New(MethodId, Vec<Expr>, Vec<(FieldId, Expr)>),
    Lambda(Lambda),
    /// It fails on `null`.
    Present(Expr),
    /// `this(...)` or `super(...)`
    Construct(MethodId, Vec<Expr>),
    /// A new array, with its first lengths.
    Filled(Vec<Expr>),
    Items(Vec<Expr>),
    Unread(String),
}

#[derive(Deserialize)]
pub struct Call {
    pub method: MethodId,
    pub receiver: Option<Expr>,
    /// It is not, through `super`.
    pub is_dispatched: bool,
    pub arguments: Vec<Expr>,
    /// For `printf`, whether the format takes the arguments, if that is known.
    pub format_fits: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Unary {
    #[serde(rename = "UNARY_PLUS")]
    Plus,
    #[serde(rename = "UNARY_MINUS")]
    Minus,
    BitwiseComplement,
    LogicalComplement,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Binary {
    Plus,
    Minus,
    Multiply,
    Divide,
    Remainder,
    LeftShift,
    RightShift,
    UnsignedRightShift,
    And,
    Or,
    Xor,
    ConditionalAnd,
    ConditionalOr,
    EqualTo,
    NotEqualTo,
    LessThan,
    LessThanEqual,
    GreaterThan,
    GreaterThanEqual,
}

impl From<&Fault> for Diagnostic {
    fn from(fault: &Fault) -> Diagnostic {
        let mut lines = fault.message.lines().map(|line| Vec::from_iter(line.split_whitespace()));
        let cause = lines.next().unwrap_or_default().join(" ");
        let title = if fault.is_from_javac { format!("does not compile: {cause}") } else { cause };
        let notes = lines.map(|words| words.join(" ")).collect();
        Diagnostic { notes, ..Diagnostic::error(title).label(fault.span, "") }
    }
}
