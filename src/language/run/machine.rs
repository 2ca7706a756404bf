//! Runs a program, with the results of `step` in `coq/Trusted/Semantics.v`.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::choices::Choices;
use super::code::{Code, Instruction, Operand};
use super::error::{Fault, RunError};
use super::evaluate::Effects;
use super::operators::Yielded;
use super::value::{Value, live_bytes};
use super::watcher::{Use, Watcher};
use crate::language::program::{Call, ClassId, MethodId, Program, Receiver, SelectorId};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// A command or a round of a loop is a step. Building objects and long sums count for more.
    pub steps: u64,
    /// The most that the objects built by the run may take at one time.
    pub memory_bytes: usize,
}

impl Limits {
    pub const DEFAULT_STEPS: u64 = 100_000_000;
    pub const DEFAULT_MEMORY_BYTES: usize = 512 << 20;

    pub const fn steps(steps: u64) -> Self {
        Self { steps, memory_bytes: Self::DEFAULT_MEMORY_BYTES }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::steps(Self::DEFAULT_STEPS)
    }
}

/// A run, finished or not.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The final value of each attribute of `main`, or why the run stopped.
    pub result: Result<Vec<Value>, RunError>,
    /// The rounds begun, and the calls that reached a declared method.
    pub time: u64,
    /// The sum of the charges.
    pub charges: BigUint,
    pub steps: u64,
}

impl Outcome {
    pub fn cost(&self) -> BigUint {
        &self.charges + self.time
    }
}

/// A program made ready for any number of runs.
pub struct Machine<'p> {
    program: &'p Program,
    code: Code<'p>,
    dispatch: FxHashMap<(ClassId, SelectorId), MethodId>,
}

/// A running method.
struct Frame<'p> {
    method: MethodId,
    call: &'p Call,
    /// The receiver as the call found it.
    receiver: Value,
    /// The address of the call.
    from: usize,
    caller_base: usize,
}

struct Run<'m, 'p, W> {
    machine: &'m Machine<'p>,
    effects: Effects<'m, W>,
    /// The variables of `main` and of each running method.
    stack: Vec<Value>,
    /// Where the variables of the innermost one start.
    base: usize,
    frames: Vec<Frame<'p>>,
    /// The rounds left in each running `loop`.
    rounds: Vec<u64>,
    address: usize,
    time: u64,
    charges: BigUint,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program) -> Self {
        let methods = program.methods.iter().zip(0..);
        let dispatch = methods.map(|(m, id)| ((m.class, m.selector), MethodId(id))).collect();
        Self { program, code: Code::new(program), dispatch }
    }

    pub(crate) fn program(&self) -> &'p Program {
        self.program
    }

    /// The length of the program, as a measure of what one pass over it costs.
    pub(crate) fn length(&self) -> u64 {
        self.code.instructions.len() as u64
    }

    /// The method `selector` of this class.
    pub fn lookup(&self, class: ClassId, selector: SelectorId) -> Option<MethodId> {
        self.dispatch.get(&(class, selector)).copied()
    }

    /// Runs `main` with these values of `any`. Attributes beyond the end of `inputs` start as `Eps`,
    /// and so do outputs.
    pub fn run(&self, inputs: Vec<Value>, choices: &mut Choices, limits: Limits) -> Outcome {
        self.watch(inputs, choices, limits, &mut ())
    }

    pub(super) fn watch<W: Watcher>(
        &self,
        mut stack: Vec<Value>,
        choices: &mut Choices,
        limits: Limits,
        watcher: &mut W,
    ) -> Outcome {
        let main = &self.program.main;
        let mut steps = 0;
        stack.truncate(self.program.inputs().len());
        stack.iter().for_each(|input| watcher.stored(input, &mut steps));
        stack.resize(main.variables.len(), Value::EPS);
        let (frames, rounds, effects) =
            (Vec::new(), Vec::new(), Effects { watcher, choices, steps });
        let mut run = Run {
            machine: self,
            effects,
            stack,
            base: 0,
            frames,
            rounds,
            address: 0,
            time: 0,
            charges: BigUint::ZERO,
        };
        let result = match run.finish(limits) {
            Ok(()) => {
                run.stack.truncate(main.attributes);
                Ok(run.stack)
            }
            Err(fault) => {
                let spans = &self.code.spans;
                let calls = run.frames.iter().rev().map(|f| (f.method, spans[f.from])).collect();
                Err(RunError { fault, span: spans[run.address], calls })
            }
        };
        Outcome { result, time: run.time, charges: run.charges, steps: run.effects.steps }
    }
}

impl<'p, W: Watcher> Run<'_, 'p, W> {
    fn finish(&mut self, limits: Limits) -> Result<(), Box<Fault>> {
        let instructions = &self.machine.code.instructions;
        let most_bytes = live_bytes().saturating_add(limits.memory_bytes);
        loop {
            let instruction = &instructions[self.address];
            if self.effects.steps >= limits.steps && !matches!(instruction, Instruction::Halt) {
                return Err(Fault::OutOfSteps { limit: limits.steps }.into());
            }
            if live_bytes() > most_bytes {
                return Err(Fault::OutOfMemory { limit_bytes: limits.memory_bytes }.into());
            }
            let next = self.address + 1;
            self.address = match instruction {
                Instruction::Assign(x, operand) => {
                    let value = self.evaluate(operand)?;
                    self.store(*x, value);
                    next
                }
                Instruction::Store(x, path, value) => {
                    self.effects.store(*x, path, value, &mut self.stack[self.base..])?;
                    next
                }
                Instruction::Call(..) if self.stack_bytes() > limits.memory_bytes => {
                    return Err(Fault::OutOfMemory { limit_bytes: limits.memory_bytes }.into());
                }
                Instruction::Call(call, arguments) => self.call(call, arguments)?,
                Instruction::Sum { receiver, argument, call } => {
                    let small = self.stack[self.base + receiver]
                        .small_sum(argument.peek(&self.stack[self.base..]));
                    match small {
                        Some(sum) => {
                            self.store(*receiver, sum.into());
                            if let Some(x) = call.result {
                                self.store(x.0 as usize, sum.into());
                            }
                            next
                        }
                        None => self.call(call, std::slice::from_ref(argument))?,
                    }
                }
                Instruction::If { guard, no, end } => match self.truth(guard, Use::IfGuard)? {
                    Some(true) => next,
                    Some(false) => *no,
                    None => *end,
                },
                Instruction::While { guard, end } => match self.truth(guard, Use::WhileGuard)? {
                    Some(true) => self.round(next),
                    _ => *end,
                },
                Instruction::Jump(target) => *target,
                Instruction::Loop { counter, end } => {
                    let counter = self.stack[self.base + counter].clone();
                    // No run has the steps for more rounds than the capped size.
                    match self.effects.used(counter, Use::Counter).capped_size() {
                        0 => *end,
                        rounds => {
                            self.rounds.push(rounds);
                            self.round(next)
                        }
                    }
                }
                Instruction::Again(start) => match self.rounds.last_mut() {
                    Some(rounds @ 2..) => {
                        *rounds -= 1;
                        self.round(*start)
                    }
                    _ => {
                        self.rounds.pop();
                        next
                    }
                },
                Instruction::Break(end) => {
                    self.rounds.pop();
                    *end
                }
                Instruction::Return(operand, loops) => {
                    self.rounds.truncate(self.rounds.len() - loops);
                    self.leave(operand)?
                }
                Instruction::Charge(amount) => {
                    let amount = self.evaluate(amount)?;
                    let number = amount.as_integer().ok_or(Fault::NoInteger(amount))?;
                    self.charges += number.to_biguint().unwrap_or_default();
                    next
                }
                Instruction::Fail => return Err(Fault::Failed.into()),
                Instruction::Halt => return Ok(()),
            };
            self.effects.steps += 1;
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, operand: &Operand) -> Yielded {
        self.effects.evaluate(operand, &self.stack[self.base..])
    }

    #[inline(always)]
    fn truth(&mut self, guard: &Operand, purpose: Use) -> Yielded<Option<bool>> {
        Ok(self.effects.evaluate_for(guard, &self.stack[self.base..], purpose)?.truth())
    }

    /// What the calls that are under way take.
    fn stack_bytes(&self) -> usize {
        size_of_val(&self.stack[..]) + size_of_val(&self.frames[..])
    }

    /// A round begins at this address.
    #[inline(always)]
    fn round(&mut self, address: usize) -> usize {
        self.time += 1;
        address
    }

    #[inline(always)]
    fn store(&mut self, x: usize, value: Value) {
        self.effects.watcher.stored(&value, &mut self.effects.steps);
        self.stack[self.base + x] = value;
    }

    /// The object that `before` has become in the running method.
    fn this(&mut self, method: MethodId, before: Value) -> Value {
        let method = self.machine.program.method(method);
        let fields = &self.stack[self.base..][..method.body.attributes];
        match (method.class, fields) {
            _ if before.still_has(fields) => before,
            (ClassId::S, [field]) => field.successor(),
            (class, _) => {
                self.effects.steps += 2;
                Value::object(class, fields.to_vec())
            }
        }
    }

    /// Returns the next address.
    fn call(&mut self, call: &'p Call, arguments: &[Operand]) -> Result<usize, Box<Fault>> {
        // The arguments wait above the stack, since they are evaluated before the receiver is looked at.
        let top = self.stack.len();
        for argument in arguments {
            let value = self.evaluate(argument)?;
            self.stack.push(value);
        }
        let receiver = match call.receiver {
            Receiver::Var(x) => self.stack[self.base + x.0 as usize].clone(),
            Receiver::This => {
                let frame = self.frames.last().expect("only a method has `this`");
                self.this(frame.method, frame.receiver.clone())
            }
        };
        let caller = self.frames.last().map(|frame| frame.method);
        let receiver = self.effects.used(receiver, Use::Receiver(call, caller));
        let (class, selector) = (receiver.class(), call.selector);
        if let Some(only) = call.only.as_ref().filter(|only| !only.contains(&class)) {
            return Err(Fault::NotDeclared { receiver, selector, only: only.clone() }.into());
        }
        let method = match call.targets.as_slice() {
            [] => None,
            &[only] if self.machine.program.method(only).class == class => Some(only),
            _ => self.machine.lookup(class, selector),
        };
        match method {
            Some(method) => Ok(self.enter(method, call, receiver, top)),
            None if call.builtin && ClassId::NUMERALS.contains(&class) => {
                let argument = self.stack.pop().unwrap_or_default();
                let argument = self.effects.used(argument, Use::Summand(&receiver));
                let receiver = self.effects.used(receiver, Use::Summand(&argument));
                let Some(sum) = receiver.add(&argument, &mut self.effects.steps) else {
                    return Err(Fault::NotNumerals { receiver, argument }.into());
                };
                self.store_back(call, sum.clone(), sum);
                Ok(self.address + 1)
            }
            None => Err(Fault::NoMethod { receiver, selector }.into()),
        }
    }

    fn enter(&mut self, id: MethodId, call: &'p Call, receiver: Value, base: usize) -> usize {
        let method = self.machine.program.method(id);
        let (variables, arguments) = (method.body.variables.len(), self.stack.len() - base);
        for value in &self.stack[base..] {
            self.effects.watcher.stored(value, &mut self.effects.steps);
        }
        receiver.push_fields(&mut self.stack);
        for i in (0..arguments).rev() {
            for j in 0..method.body.attributes {
                self.stack.swap(base + i + j, base + i + j + 1);
            }
        }
        self.time += 1;
        while self.stack.len() < base + variables {
            self.stack.push(Value::EPS);
        }
        // The call will store there, and until then the frame alone may hold the object.
        if let Receiver::Var(x) = call.receiver {
            self.stack[self.base + x.0 as usize] = Value::EPS;
        }
        self.effects.steps += variables as u64 / 4 + 2 * receiver.copy_steps();
        let (from, caller_base) = (self.address, self.base);
        self.frames.push(Frame { method: id, call, receiver, from, caller_base });
        self.base = base;
        self.machine.code.entries[id.0 as usize]
    }

    fn leave(&mut self, returns: &Operand) -> Yielded<usize> {
        let result = self.evaluate(returns)?;
        let mut frame = self.frames.pop().expect("only a method returns");
        let attributes = self.machine.program.method(frame.method).body.attributes;
        if !frame.receiver.reuse(&mut self.stack[self.base..][..attributes]) {
            frame.receiver = self.this(frame.method, frame.receiver);
        }
        self.stack.truncate(self.base);
        self.base = frame.caller_base;
        self.store_back(frame.call, frame.receiver, result);
        Ok(frame.from + 1)
    }

    /// The result is stored last, so it wins.
    #[inline(always)]
    fn store_back(&mut self, call: &Call, receiver: Value, result: Value) {
        match call.receiver {
            Receiver::Var(x) => self.store(x.0 as usize, receiver),
            Receiver::This => {
                let top = self.stack.len();
                receiver.push_fields(&mut self.stack);
                for x in (0..self.stack.len() - top).rev() {
                    let field = self.stack.pop().unwrap_or_default();
                    self.store(x, field);
                }
            }
        }
        if let Some(x) = call.result {
            self.store(x.0 as usize, result);
        }
    }
}
