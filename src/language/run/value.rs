//! Objects. They are immutable and shared, so a copy costs nothing, and no operation recurses.

use std::cell::Cell;
use std::rc::Rc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::program::ClassId;

/// An object. A unary numeral is always stored as its count, however it was built.
#[derive(Clone)]
pub struct Value(pub(super) Repr);

#[derive(Clone)]
pub(super) enum Repr {
    Small(u64),
    /// A unary numeral above `u64::MAX`.
    Big(Rc<Big>),
    /// A negative integer, by its size.
    Negative(u64),
    BigNegative(Rc<Big>),
    /// An object, or an array if its class is [`ARRAY`].
    Node(Rc<Node>),
    /// A part of an input that `explore` has yet to choose. It never leaves that module.
    Open(u64),
}

/// What [`Value::class`] says of an array and of a negative integer. No program has these classes.
pub(crate) const ARRAY: ClassId = ClassId(u32::MAX);
pub(super) const NEGATIVE: ClassId = ClassId(u32::MAX - 1);

pub(super) struct Big(pub BigUint);

pub(super) struct Node {
    pub class: ClassId,
    /// If this is a binary numeral, the least of 2 and the number that it spells.
    pub binary: Option<u8>,
    /// The size, or `u64::MAX` if it is at least that.
    size: u64,
    pub fields: Box<[Value]>,
}

thread_local! {
    static LIVE_BYTES: Cell<usize> = const { Cell::new(0) };
}

/// The memory that this thread's objects take, the allocator's share included.
#[inline]
pub(super) fn live_bytes() -> usize {
    LIVE_BYTES.get()
}

impl Big {
    fn bytes(&self) -> usize {
        // An addition may leave twice the room that its result needs.
        80 + (self.0.bits() / 4) as usize
    }
}

impl Drop for Big {
    fn drop(&mut self) {
        LIVE_BYTES.set(LIVE_BYTES.get() - self.bytes());
    }
}

impl Node {
    fn bytes(fields: usize) -> usize {
        80 + fields * size_of::<Value>()
    }

    #[inline]
    fn own_size(class: ClassId, fields: &[Value]) -> u64 {
        if class == ARRAY { fields.len() as u64 } else { u64::from(!fields.is_empty()) }
    }

    #[inline]
    fn size_with(class: ClassId, fields: &[Value]) -> u64 {
        fields.iter().fold(Node::own_size(class, fields), |size, field| {
            size.saturating_add(field.capped_size())
        })
    }

    /// Moves the children that nothing else holds to `orphans`, and lets go of the others.
    fn release(&mut self, orphans: &mut Vec<Node>) {
        for field in &mut self.fields {
            if let Repr::Node(child) = std::mem::replace(&mut field.0, Repr::Small(0))
                && let Some(orphan) = Rc::into_inner(child)
            {
                orphans.push(orphan);
            }
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        LIVE_BYTES.set(LIVE_BYTES.get() - Node::bytes(self.fields.len()));
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release(&mut orphans);
        }
    }
}

impl From<u64> for Value {
    /// The unary numeral.
    fn from(count: u64) -> Self {
        Value(Repr::Small(count))
    }
}

impl Default for Value {
    fn default() -> Self {
        Value::EPS
    }
}

impl Value {
    pub const EPS: Value = Value(Repr::Small(0));

    pub fn unary(count: BigUint) -> Value {
        count.to_u64().map(Value::from).unwrap_or_else(|| {
            let big = Big(count);
            LIVE_BYTES.set(LIVE_BYTES.get() + big.bytes());
            Value(Repr::Big(Rc::new(big)))
        })
    }

    pub fn integer(number: BigInt) -> Value {
        let (sign, size) = number.into_parts();
        match Value::unary(size) {
            size if sign == Sign::Minus => size.negated().unwrap_or_default(),
            size => size,
        }
    }

    pub fn array(items: Vec<Value>) -> Value {
        Value::node(ARRAY, items.into())
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        match &self.0 {
            Repr::Negative(size) => Some(-BigInt::from(*size)),
            Repr::BigNegative(big) => Some(-BigInt::from(big.0.clone())),
            _ => self.as_unary().map(BigInt::from),
        }
    }

    pub fn as_array(&self) -> Option<&[Value]> {
        match &self.0 {
            Repr::Node(node) if node.class == ARRAY => Some(&node.fields),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn negated(&self) -> Option<Value> {
        Some(Value(match &self.0 {
            Repr::Small(0) => Repr::Small(0),
            Repr::Small(size) => Repr::Negative(*size),
            Repr::Negative(size) => Repr::Small(*size),
            Repr::Big(big) => Repr::BigNegative(big.clone()),
            Repr::BigNegative(big) => Repr::Big(big.clone()),
            Repr::Node(_) | Repr::Open(_) => return None,
        }))
    }

    /// Puts `part` at this position of an object or an array, and yields what was there. Nothing is
    /// copied unless something else holds the value too.
    pub(crate) fn exchange(&mut self, position: usize, mut part: Value, steps: &mut u64) -> Value {
        if let Repr::Node(node) = &mut self.0
            && let Some(node) = Rc::get_mut(node)
            && !ClassId::NUMERALS.contains(&node.class)
            && node.size < u64::MAX
        {
            node.size = (node.size - node.fields[position].capped_size())
                .saturating_add(part.capped_size());
            return std::mem::replace(&mut node.fields[position], part);
        }
        let mut fields = vec![];
        self.push_fields(&mut fields);
        std::mem::swap(&mut fields[position], &mut part);
        *steps += 2 + fields.len() as u64 / 4;
        *self = Value::object(self.class(), fields);
        part
    }

    /// The binary numeral with these digits, lowest first.
    pub fn binary(digits: &[bool]) -> Value {
        Value::EPS.below(digits)
    }

    fn below(self, digits: &[bool]) -> Value {
        digits.iter().rev().fold(self, |rest, &digit| {
            Value::node(if digit { ClassId::ONE } else { ClassId::ZERO }, Box::new([rest]))
        })
    }

    /// `new class(fields)`, with as many fields as the class has attributes.
    pub fn object(class: ClassId, fields: Vec<Value>) -> Value {
        match (class, fields.as_slice()) {
            (ClassId::EPS, _) => Value::EPS,
            (ClassId::S, [field]) => field.successor(),
            _ => Value::node(class, fields.into()),
        }
    }

    /// `new S(self)`.
    #[inline]
    pub(super) fn successor(&self) -> Value {
        match &self.0 {
            Repr::Small(count) if *count < u64::MAX => Value::from(count + 1),
            _ => match self.as_unary() {
                Some(count) => Value::unary(count + 1u32),
                None => Value::node(ClassId::S, Box::new([self.clone()])),
            },
        }
    }

    /// Takes over these values of its attributes, if nothing else holds the object and it is no
    /// numeral. The old values are left in their place.
    #[inline]
    pub(super) fn reuse(&mut self, fields: &mut [Value]) -> bool {
        let Repr::Node(node) = &mut self.0 else { return false };
        let plain = |node: &&mut Node| !ClassId::NUMERALS.contains(&node.class);
        let Some(node) = Rc::get_mut(node).filter(plain) else { return false };
        node.size = Node::size_with(node.class, fields);
        node.fields.iter_mut().zip(fields).for_each(|(old, new)| std::mem::swap(old, new));
        true
    }

    fn node(class: ClassId, fields: Box<[Value]>) -> Value {
        let size = Node::size_with(class, &fields);
        let binary = match (class, &*fields) {
            (ClassId::ZERO | ClassId::ONE, [rest]) => {
                rest.capped_binary().map(|rest| (2 * rest + u8::from(class == ClassId::ONE)).min(2))
            }
            _ => None,
        };
        LIVE_BYTES.set(LIVE_BYTES.get() + Node::bytes(fields.len()));
        Value(Repr::Node(Rc::new(Node { class, binary, size, fields })))
    }

    #[inline]
    pub fn class(&self) -> ClassId {
        match &self.0 {
            Repr::Small(0) | Repr::Open(_) => ClassId::EPS,
            Repr::Small(_) | Repr::Big(_) => ClassId::S,
            Repr::Negative(_) | Repr::BigNegative(_) => NEGATIVE,
            Repr::Node(node) => node.class,
        }
    }

    /// Appends the values of the object's attributes.
    #[inline]
    pub fn push_fields(&self, onto: &mut Vec<Value>) {
        match &self.0 {
            Repr::Small(0) | Repr::Open(_) | Repr::Negative(_) | Repr::BigNegative(_) => {}
            Repr::Small(count) => onto.push(Value::from(count - 1)),
            Repr::Big(big) => onto.push(Value::unary(&big.0 - 1u32)),
            Repr::Node(node) => node.fields.iter().for_each(|field| onto.push(field.clone())),
        }
    }

    /// Whether these are the very values in the object's attributes. False may mean "cannot tell".
    #[inline]
    pub(super) fn still_has(&self, fields: &[Value]) -> bool {
        let Repr::Node(node) = &self.0 else { return false };
        node.fields.iter().zip(fields).all(|(old, new)| match (&old.0, &new.0) {
            (Repr::Small(a), Repr::Small(b)) | (Repr::Open(a), Repr::Open(b)) => a == b,
            (Repr::Node(a), Repr::Node(b)) => Rc::ptr_eq(a, b),
            _ => false,
        })
    }

    /// The count, if this is a unary numeral.
    pub fn as_unary(&self) -> Option<BigUint> {
        match &self.0 {
            Repr::Small(count) => Some((*count).into()),
            Repr::Big(big) => Some(big.0.clone()),
            _ => None,
        }
    }

    pub(super) fn capped_binary(&self) -> Option<u8> {
        match &self.0 {
            Repr::Small(0) => Some(0),
            Repr::Node(node) => node.binary,
            _ => None,
        }
    }

    /// `true` if the object encodes 1, `false` if it encodes 0.
    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match &self.0 {
            Repr::Small(count @ (0 | 1)) => Some(*count == 1),
            _ => self.capped_binary().filter(|&number| number < 2).map(|number| number == 1),
        }
    }

    /// The lowest digit of a binary numeral and the digits above it; `None` for `Eps`.
    pub(super) fn split_digit(&self) -> Option<(bool, &Value)> {
        match &self.0 {
            Repr::Node(node) => Some((node.class == ClassId::ONE, &node.fields[0])),
            _ => None,
        }
    }

    /// The built-in `add`, which needs two unary or two binary numerals.
    /// Work beyond one step is added to `steps`.
    #[inline]
    pub(crate) fn add(&self, other: &Value, steps: &mut u64) -> Option<Value> {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => Some(match a.checked_add(*b) {
                Some(sum) => Value::from(sum),
                None => Value::unary(BigUint::from(*a) + *b),
            }),
            _ => self.add_long(other, steps),
        }
    }

    /// The sum, if both are unary numerals and it fits a word.
    #[inline(always)]
    pub(super) fn small_sum(&self, other: Option<&Value>) -> Option<u64> {
        match (&self.0, &other?.0) {
            (Repr::Small(a), Repr::Small(b)) => a.checked_add(*b),
            _ => None,
        }
    }

    fn add_long(&self, other: &Value, steps: &mut u64) -> Option<Value> {
        let sum = match (&self.0, &other.0) {
            (Repr::Big(a), Repr::Big(b)) => Value::unary(&a.0 + &b.0),
            (Repr::Big(a), Repr::Small(b)) | (Repr::Small(b), Repr::Big(a)) => {
                Value::unary(&a.0 + *b)
            }
            _ => {
                self.capped_binary().and(other.capped_binary())?;
                return Some(self.add_binary(other, steps));
            }
        };
        *steps += sum.copy_steps();
        Some(sum)
    }

    /// The digits above the shorter operand and the last carry are shared, not copied.
    fn add_binary(&self, other: &Value, steps: &mut u64) -> Value {
        let (mut left, mut right, mut carry) = (self, other, false);
        let mut digits = Vec::new();
        let rest = loop {
            let (a, b) = (left.split_digit(), right.split_digit());
            if !carry && (a.is_none() || b.is_none()) {
                break if a.is_none() { right } else { left };
            }
            let (a, b) = (a.unwrap_or((false, left)), b.unwrap_or((false, right)));
            digits.push(a.0 ^ b.0 ^ carry);
            carry = if a.0 == b.0 { a.0 } else { carry };
            (left, right) = (a.1, b.1);
        };
        *steps += 2 + 3 * digits.len() as u64;
        rest.clone().below(&digits)
    }

    /// What it costs, in steps, to make a numeral as long as this one.
    #[inline]
    pub(super) fn copy_steps(&self) -> u64 {
        match &self.0 {
            Repr::Big(big) | Repr::BigNegative(big) => 2 + big.0.bits() / 1024,
            _ => 0,
        }
    }

    /// The size, or `u64::MAX` if it is at least that. Takes constant time.
    #[inline]
    pub fn capped_size(&self) -> u64 {
        match &self.0 {
            Repr::Small(count) | Repr::Negative(count) => *count,
            Repr::Big(_) | Repr::BigNegative(_) => u64::MAX,
            Repr::Node(node) => node.size,
            Repr::Open(_) => 0,
        }
    }

    /// The number of nodes that have at least one child, where an array counts one for each item.
    pub fn size(&self) -> BigUint {
        self.size_counting(&mut 0)
    }

    fn huge_node(&self) -> Option<&Rc<Node>> {
        match &self.0 {
            Repr::Node(node) if node.size == u64::MAX => Some(node),
            _ => None,
        }
    }

    /// Each node whose size is not cached is visited once, after all its parents, with the
    /// number of paths that lead to it. The work is added to `steps`.
    pub(super) fn size_counting(&self, steps: &mut u64) -> BigUint {
        let plain = |value: &Value| {
            value.as_integer().map_or_else(|| value.capped_size().into(), |z| z.into_parts().1)
        };
        let Some(root) = self.huge_node() else { return plain(self) };
        let mut waiting: FxHashMap<*const Node, (usize, BigUint)> = FxHashMap::default();
        let mut unseen = vec![root];
        while let Some(node) = unseen.pop() {
            for child in node.fields.iter().filter_map(Value::huge_node) {
                let parents = &mut waiting.entry(Rc::as_ptr(child)).or_default().0;
                *parents += 1;
                if *parents == 1 {
                    unseen.push(child);
                }
            }
        }
        let mut size = BigUint::default();
        let mut ready = vec![(root, BigUint::from(1u32))];
        while let Some((node, paths)) = ready.pop() {
            *steps += (8 + paths.bits() / 1024) * node.fields.len() as u64;
            size += &paths * Node::own_size(node.class, &node.fields);
            for field in &node.fields {
                let Some(child) = field.huge_node() else {
                    size += &paths * plain(field);
                    continue;
                };
                let (parents, sum) = waiting.entry(Rc::as_ptr(child)).or_default();
                *parents -= 1;
                *sum += &paths;
                if *parents == 0 {
                    ready.push((child, std::mem::take(sum)));
                }
            }
        }
        size
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let mut compared = FxHashSet::default();
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            match (&left.0, &right.0) {
                (Repr::Small(a), Repr::Small(b)) | (Repr::Open(a), Repr::Open(b)) if a == b => {}
                (Repr::Negative(a), Repr::Negative(b)) if a == b => {}
                (Repr::Big(a), Repr::Big(b)) | (Repr::BigNegative(a), Repr::BigNegative(b))
                    if a.0 == b.0 => {}
                (Repr::Node(a), Repr::Node(b))
                    if (a.class, a.size, a.fields.len()) == (b.class, b.size, b.fields.len()) =>
                {
                    if !Rc::ptr_eq(a, b) && compared.insert((Rc::as_ptr(a), Rc::as_ptr(b))) {
                        pending.extend(a.fields.iter().zip(&b.fields));
                    }
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Value {}

#[cfg(test)]
mod tests {
    use super::*;

    const PAIR: ClassId = ClassId(4);

    fn full_tree(depth: u32) -> Value {
        (0..depth).fold(Value::from(1), |tree, _| Value::object(PAIR, vec![tree.clone(), tree]))
    }

    #[test]
    fn unary_numerals_are_canonical_across_the_word_size() {
        assert_eq!(Value::object(ClassId::S, vec![3.into()]), 4.into());
        let big = Value::from(u64::MAX).successor();
        assert_eq!(big.size(), BigUint::from(1u32) << 64);
        let mut fields = Vec::new();
        big.push_fields(&mut fields);
        assert_eq!(fields, [u64::MAX.into()]);
    }

    #[test]
    fn shared_trees_are_measured_and_compared_without_unfolding() {
        assert_eq!(full_tree(500).size(), (BigUint::from(1u32) << 501) - 1u32);
        assert_eq!(full_tree(500), full_tree(500));
        assert_ne!(full_tree(500), full_tree(501));
    }

    #[test]
    fn a_million_cells_are_dropped_and_their_memory_returned() {
        let before = live_bytes();
        drop(full_tree(1_000_000));
        assert_eq!(live_bytes(), before);
    }

    #[test]
    fn binary_sums_have_the_right_value_and_length() {
        let numeral = |number: u32, length: u32| {
            Value::binary(&(0..length).map(|i| number >> i & 1 == 1).collect::<Vec<_>>())
        };
        let all = || (0..4).flat_map(|length| (0..1 << length).map(move |number| (number, length)));
        for ((a, a_length), (b, b_length)) in all().flat_map(|a| all().map(move |b| (a, b))) {
            let longer = u32::max(a_length, b_length);
            let sum = numeral(a, a_length).add(&numeral(b, b_length), &mut 0);
            assert_eq!(sum, Some(numeral(a + b, longer + ((a + b) >> longer))));
        }
        assert_eq!(numeral(1, 1).add(&1.into(), &mut 0), None);
    }
}
