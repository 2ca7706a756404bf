//! One outermost loop: its weight, and a lemma for each obligation.

use super::COMPUTED;
use super::thetas::Thetas;
use crate::analysis::weights::outermost::{Absorption, TIME, Update, Weighed, place, slot};
use crate::arithmetic::polynomial::Poly;
use crate::certificate::Certificate;
use crate::certificate::frame::Front;
use crate::certificate::layout::{
    Doc, apply, concat, definition, fill, list, parens, proved, text,
};
use crate::certificate::lemma::hint;
use crate::certificate::names::sizes;
use crate::certificate::statements::{deep, numbered, shallow, shallow_argument};

/// The Coq names for one loop.
pub struct Section {
    pub weighting: String,
    /// Its lemmas together, as a `proved_weight`.
    pub lemmas: String,
}

/// Adds the weight of one loop and its lemmas.
pub fn section(certificate: &mut Certificate, thetas: &mut Thetas, weighed: &Weighed) -> Section {
    let Weighed { outermost, absorptions, .. } = weighed;
    let (command, place) = (outermost.command, place(outermost.command));
    certificate.group(
        Front::Obligations,
        &format!(
            "The loop at line {}: its weight as data, and the subterm property.",
            command.line
        ),
    );
    for update in &outermost.updates {
        thetas.define_for(certificate, update.command);
    }
    certificate.group(Front::Chosen, &format!("The weight of the loop at line {}.", command.line));
    let writer = Writer::define(certificate, weighed, &place);
    let (weighting, subterm) = (&writer.weighting, writer.subterm(certificate, &place));
    let cite = |(update, absorption)| {
        let lemma = writer.update(certificate, thetas, update, absorption);
        let lemma = text(format!("(fun _ => {lemma})"));
        apply("(one_update", [text(weighting), writer.pair(update), lemma])
    };
    let cited: Vec<Doc> = outermost.updates.iter().zip(absorptions).map(cite).collect();
    let last = text(format!("(no_more_updates {weighting}){}", ")".repeat(cited.len())));
    let cited = concat(cited.into_iter().chain([last]).map(|line| Doc::hardline().append(line)));
    let lemmas = certificate.names.fresh(&format!("lemmas_{place}"));
    let head = text(format!("weight_lemmas {weighting} (fun _ => {subterm})"));
    certificate.data(definition(&lemmas, head.append(cited)));
    Section { weighting: writer.weighting, lemmas }
}

struct Writer<'a> {
    weighed: &'a Weighed<'a>,
    /// The weight as a function on `N`, and as a `weighting`.
    function: String,
    weighting: String,
    /// The variables of the weight in the order of the quantifiers, with their names.
    binders: Vec<(u32, String)>,
}

impl<'a> Writer<'a> {
    fn define(certificate: &mut Certificate, weighed: &'a Weighed<'a>, place: &str) -> Self {
        let Weighed { outermost, weight, .. } = weighed;
        let names = &mut certificate.names;
        let time = weight.parameters.iter().any(|given| given[0] == TIME).then_some(TIME);
        let variables = time.into_iter().chain(outermost.variables.iter().copied().map(slot));
        let writer = Writer {
            weighed,
            binders: variables.map(|x| (x, names.binder(&outermost.name(x)))).collect(),
            function: names.fresh(&format!("weight_{place}")),
            weighting: names.fresh(&format!("weighting_{place}")),
        };
        let parameters: Vec<_> = weight.parameters.iter().map(|xs| writer.binder(xs[0])).collect();
        let head = format!("{} {}", writer.function, sizes(&parameters));
        certificate.in_front(
            Front::Chosen,
            definition(head.trim_end(), shallow(&weight.written, &|x| writer.binder(x))),
        );
        let fields = [
            text(outermost.ticks().to_string()),
            list(writer.binders.iter().map(|(x, _)| text(format!("{}%positive", x + 1)))),
            deep(&weight.whole(), &numbered),
        ];
        certificate.in_front(
            Front::Obligations,
            definition(&writer.weighting, apply("Weighting", fields)),
        );
        writer
    }

    fn binder(&self, x: u32) -> String {
        // The attributes come first and in order, so most variables are at their own index.
        let near = self.binders.iter().skip((x as usize).saturating_sub(1)).chain(&self.binders);
        { near }.find(|(y, _)| *y == x).expect("a variable of the loop").1.clone()
    }

    /// The weight applied to its variables, with `value` in the place of `changed`.
    fn applied(&self, changed: u32, value: &str) -> Doc {
        let name = |x| if x == changed { value.to_owned() } else { self.binder(x) };
        apply(&self.function, self.weighed.weight.arguments().map(|q| shallow_argument(&q, &name)))
    }

    fn statement(&self, left: Doc, right: Doc) -> Doc {
        let inequality = left.append(" <=").append(Doc::line()).append(right).group();
        let binders: Vec<_> = self.binders.iter().map(|(_, name)| name.clone()).collect();
        match sizes(&binders) {
            all if all.is_empty() => inequality,
            all => fill([text(format!("forall {all},")), inequality], ""),
        }
    }

    fn subterm(&self, certificate: &mut Certificate, place: &str) -> String {
        let all = self.weighed.outermost.variables.iter().map(|&x| Poly::var(slot(x)));
        let largest = shallow(&Poly::maximum(all), &|x| self.binder(x));
        let statement = self.statement(largest, self.applied(u32::MAX, ""));
        let arguments =
            [text(&self.weighting), parens(hint(&self.weighed.subterm)), text(COMPUTED)];
        let name = certificate.names.fresh(&format!("subterm_{place}"));
        certificate.in_front(
            Front::Obligations,
            proved("Lemma", &name, statement, apply("subterm_lemma", arguments)),
        );
        name
    }

    fn pair(&self, update: &Update) -> Doc {
        parens(
            text(format!("{}%positive, ", update.target.0 + 1))
                .append(deep(&update.value, &numbered)),
        )
    }

    fn update(
        &self,
        certificate: &mut Certificate,
        thetas: &Thetas,
        update: &Update,
        absorption: &Absorption,
    ) -> String {
        let outermost = &self.weighed.outermost;
        let value = thetas.applied(update.command, &|x| self.binder(slot(x)));
        let later = match outermost.ticks() {
            true => self.applied(TIME, &format!("{} + 1", self.binder(TIME))),
            false => self.applied(u32::MAX, ""),
        };
        let statement = self.statement(self.applied(slot(update.target), &value), later);
        let above = absorption.above.as_ref().map(|q| parens(apply("Some", [deep(q, &numbered)])));
        let arguments = [
            text(&self.weighting),
            self.pair(update),
            above.unwrap_or_else(|| text("None")),
            parens(hint(&absorption.hint)),
            text(COMPUTED),
        ];
        let name = certificate.names.fresh(&outermost.lemma_name(update));
        let target = outermost.name(slot(update.target));
        certificate.group(
            Front::Obligations,
            &format!("Line {}: the update of {target}.", update.command.line),
        );
        certificate.in_front(
            Front::Obligations,
            proved("Lemma", &name, statement, apply("update_lemma", arguments)),
        );
        name
    }
}
