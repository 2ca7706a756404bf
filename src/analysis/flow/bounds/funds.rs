//! What the funds of an account come to, as a value for the search and as a bound for Coq.

use std::collections::BTreeMap;

use super::accounts::{Account, Accounting, Books, Fund};
use super::potential::{Bound, Counter};
use super::quantities::Quantity;
use super::table::BoundTable;
use crate::analysis::flow::ids::AccountId;
use crate::analysis::flow::logic::Form;
use crate::arithmetic::linear::Int;
use crate::arithmetic::polynomial::{Claim, Hint, Node, Poly, prove, simplify};

impl BoundTable<'_, '_> {
    pub fn books(&self) -> Books<'_> {
        Books { system: self.system, potentials: &self.potentials, accounts: &self.accounts }
    }

    /// The value of a fund, at the inputs that the search thinks of.
    pub fn worth(&self, fund: Fund) -> Int {
        match fund {
            Fund::Outer(counter) => self.count(counter),
            Fund::Earlier(id) => self.accounts[id].1.value.clone(),
        }
    }

    /// The same for the bound that an account gives.
    pub fn comes_to(&self, account: &Account) -> Int {
        let funds = account.funds.iter().map(|(&fund, times)| self.worth(fund) * self.value(times));
        let times = match &account.accounting {
            Accounting::Paying => Int::ONE,
            Accounting::Levels(depth) => self.count(*depth),
            Accounting::Branching(..) => self.astronomical(),
        };
        funds.sum::<Int>() * times
    }

    /// `all_funds` of `Accounts.v`, symbol for symbol.
    pub fn all_funds(&self, funds: &BTreeMap<Fund, Form>) -> Poly {
        funds.iter().rev().fold(Poly::zero(), |rest, (fund, times)| {
            let most = match fund {
                Fund::Outer(counter) => self.most_gains(*counter),
                Fund::Earlier(id) => self.accounts[*id].1.poly.clone(),
            };
            Poly::new(Node::Add(Poly::new(Node::Mul(self.upper_bound(times), most)), rest))
        })
    }

    /// The variable for a power that is at least `max(2, fan)^depth`, with the hints for both.
    fn power(&self, depth: Counter, fan: &Form) -> Option<(u32, [Hint; 2])> {
        let base = Poly::new(Node::Max(Poly::constant(2u8), self.upper_bound(fan)));
        let computed = [base, self.most_gains(depth)];
        let [base, exponent] = computed.each_ref().map(simplify);
        let [wide, deep] = computed;
        let hints =
            [prove(&Claim::new(wide, base.clone()))?, prove(&Claim::new(deep, exponent.clone()))?];
        let power = match base.node() {
            Node::Const(number) => Quantity::Power(number.clone(), exponent),
            _ => Quantity::Binary(base, exponent),
        };
        Some((self.quantities.as_ref()?.borrow_mut().variable(power), hints))
    }

    /// Enters an account. None if its bound cannot be written.
    pub fn open(&mut self, mut account: Account) -> Option<AccountId> {
        let funds = self.all_funds(&account.funds);
        let computed = match &mut account.accounting {
            Accounting::Paying => funds,
            Accounting::Levels(depth) => Poly::new(Node::Mul(self.most_gains(*depth), funds)),
            Accounting::Branching(depth, fan, power) => {
                let (variable, _) = power.insert(self.power(*depth, fan)?);
                Poly::new(Node::Mul(Poly::var(*variable), funds))
            }
        };
        let bound = Bound { is_named: false, ..self.shortened(computed, self.comes_to(&account)) };
        Some(self.accounts.push((account, bound)))
    }
}
