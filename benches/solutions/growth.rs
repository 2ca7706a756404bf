//! How fast an order grows when everything in it is a power of one variable. It reads ours, and labels in LaTeX.

/// The powers of the variable and of its logarithm. The first is infinite for an exponential.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Growth(f64, f64);

const CONSTANT: Growth = Growth(0.0, 0.0);
const EXPONENTIAL: Growth = Growth(f64::INFINITY, 0.0);
const FUNCTIONS: [&str; 4] = ["log", "sqrt", "max", "min"];

impl Growth {
    /// That of an order of ours, with the power that each measure stands for.
    pub fn of_order(order: &str, power: &dyn Fn(&str) -> f64) -> Option<Growth> {
        let measure = |text: &str| {
            let rest = text.strip_prefix("nodes(").unwrap_or(text);
            let path = rest.find(|c| " +*^),".contains(c)).unwrap_or(rest.len());
            let length = if rest.len() < text.len() { "nodes()".len() + path } else { path };
            Some((power(text.get(..length)?), length))
        };
        Reader { rest: order, variable: &measure }.whole()
    }

    /// That of a label such as `O(n \log n)`. Two letters are a product, and a longer word is one name.
    pub fn of_label(label: &str) -> Option<Growth> {
        let mut text = label.replace("\\times", "*").replace("\\cdot", "*");
        for markup in
            ["\\left", "\\right", "\\textit", "\\text", "\\mathrm", "\\mathcal", "\\", " "]
        {
            text = text.replace(markup, "");
        }
        let text = text.replace('{', "(").replace('}', ")");
        let powers = text.split('^').skip(1).map(|it| it.strip_prefix('(').unwrap_or(it));
        if text.contains('!') || { powers }.any(|it| it.starts_with(char::is_alphabetic)) {
            return Some(EXPONENTIAL);
        }
        let word = |text: &str| {
            let is_over = |&(at, c): &(usize, char)| {
                !c.is_ascii_alphabetic() || FUNCTIONS.iter().any(|it| text[at..].starts_with(it))
            };
            let length = text.char_indices().find(is_over).map_or(text.len(), |it| it.0);
            let is_name = !text[length..].starts_with(|c: char| c.is_ascii_digit());
            (length > 0 && is_name).then_some((if length == 2 { 2.0 } else { 1.0 }, length))
        };
        let rest = text.strip_prefix('O').filter(|it| !it.contains("frac"))?;
        Reader { rest, variable: &word }.whole()
    }

    fn raised(self, n: f64) -> Growth {
        Growth(self.0 * n, self.1 * n)
    }

    fn max(self, other: Growth) -> Growth {
        if self < other { other } else { self }
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// The power and the length of the variable that a text starts with.
    variable: &'a dyn Fn(&str) -> Option<(f64, usize)>,
}

impl Reader<'_> {
    fn whole(mut self) -> Option<Growth> {
        let growth = self.sum().filter(|_| self.rest.is_empty())?;
        Some(if growth.0.is_finite() { growth } else { EXPONENTIAL })
    }

    fn eat(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Option<Growth> {
        let mut growth = self.product()?;
        while self.eat("+") {
            growth = growth.max(self.product()?);
        }
        Some(growth)
    }

    fn product(&mut self) -> Option<Growth> {
        let mut growth = self.power()?;
        while self.eat("*") || self.rest.starts_with(|c: char| c == '(' || c.is_alphabetic()) {
            let factor = self.power()?;
            growth = Growth(growth.0 + factor.0, growth.1 + factor.1);
        }
        Some(growth)
    }

    fn power(&mut self) -> Option<Growth> {
        let base = self.atom()?;
        if !self.eat("^") {
            return Some(base);
        }
        let before = self.rest;
        let exponent = self.atom()?;
        let written = before[..before.len() - self.rest.len()].trim_matches(['(', ')']);
        if exponent == CONSTANT {
            Some(base.raised(written.parse().ok()?))
        } else {
            Some(EXPONENTIAL)
        }
    }

    fn atom(&mut self) -> Option<Growth> {
        if self.eat("(") {
            return self.sum().filter(|_| self.eat(")"));
        }
        let digits =
            self.rest.len() - self.rest.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let (power, length) = match (self.variable)(self.rest) {
            _ if digits > 0 => (0.0, digits),
            Some(found) if !self.is_call() => found,
            _ => return self.call(),
        };
        self.rest = &self.rest[length..];
        Some(Growth(power, 0.0))
    }

    fn is_call(&self) -> bool {
        FUNCTIONS.iter().filter_map(|it| self.rest.strip_prefix(it)).any(|it| it.starts_with('('))
    }

    fn call(&mut self) -> Option<Growth> {
        match FUNCTIONS.into_iter().find(|name| self.eat(name))? {
            "log" => Some(if self.atom()?.0 > 0.0 { Growth(0.0, 1.0) } else { CONSTANT }),
            "sqrt" => Some(self.atom()?.raised(0.5)),
            name => {
                let mut growth = self.eat("(").then(|| self.sum())??;
                while self.eat(",") {
                    let other = self.sum()?;
                    if (growth < other) == (name == "max") {
                        growth = other;
                    }
                }
                self.eat(")").then_some(growth)
            }
        }
    }
}
