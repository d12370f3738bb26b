//! Parses text to postfix steps.
//!
//! ```text
//! comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
//! sum        = term {("+" | "-") term}
//! term       = signed {("*" | "/") signed}
//! signed     = ("+" | "-") signed | atom [("^" | "**") signed]
//! atom       = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
//! ```

use super::error::{Cause, ExpressionError, MAX_DEPTH, MAX_LENGTH};
use super::names::{self, Arity};
use super::operation::{Binary, Unary};
use super::scope::Scope;
use super::tape::Step;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{map_res, opt, recognize, value};
use nom::{IResult, Parser};

/// A cause, and the text from its place onwards.
struct Fault<'a>(Cause, &'a str);

type Parsed<'a> = Result<(), Fault<'a>>;

/// With the names of values that it uses, known or not.
pub(super) fn postfix(text: &str, scope: Scope<'_>) -> Result<(Vec<Step>, Vec<String>), ExpressionError> {
    let mut reader =
        Reader { text, scope, rest: text.trim_start(), depth: 0, steps: Vec::new(), names: Vec::new() };
    match reader.whole() {
        Ok(()) => Ok((reader.steps, reader.names)),
        Err(Fault(cause, rest)) => {
            Err(ExpressionError { text: text.to_owned(), offset: text.len() - rest.len(), cause })
        }
    }
}

/// One token decides every choice, so the reader never backtracks and emits steps as it goes.
struct Reader<'a> {
    text: &'a str,
    scope: Scope<'a>,
    /// Never starts with white space.
    rest: &'a str,
    depth: usize,
    steps: Vec<Step>,
    names: Vec<String>,
}

impl<'a> Reader<'a> {
    fn whole(&mut self) -> Parsed<'a> {
        if let Some((limit, _)) = self.text.char_indices().nth(MAX_LENGTH) {
            return Err(Fault(Cause::TooLong, &self.text[limit..]));
        }
        if self.rest.is_empty() {
            return Err(Fault(Cause::Empty, self.rest));
        }
        self.comparison()?;
        self.leftover().map_or(Ok(()), Err)
    }

    fn accept<T>(&mut self, mut token: impl Parser<&'a str, Output = T, Error = ()>) -> Option<T> {
        let (rest, output) = token.parse(self.rest).ok()?;
        self.rest = rest.trim_start();
        Some(output)
    }

    fn comparison(&mut self) -> Parsed<'a> {
        self.sum()?;
        if let Some(operation) = self.accept(comparator) {
            self.sum()?;
            self.steps.push(Step::Binary(operation));
            if comparator(self.rest).is_ok() {
                return Err(Fault(Cause::ChainedComparison, self.rest));
            }
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed<'a> {
        self.chain([('+', Binary::Add), ('-', Binary::Subtract)], Self::term)
    }

    fn term(&mut self) -> Parsed<'a> {
        self.chain([('*', Binary::Multiply), ('/', Binary::Divide)], Self::signed)
    }

    /// Operands joined from the left by either of two operators.
    fn chain(&mut self, operators: [(char, Binary); 2], operand: fn(&mut Self) -> Parsed<'a>) -> Parsed<'a> {
        operand(self)?;
        let operator = || alt(operators.map(|(symbol, meaning)| value(meaning, char(symbol))));
        while let Some(operation) = self.accept(operator()) {
            operand(self)?;
            self.steps.push(Step::Binary(operation));
        }
        Ok(())
    }

    /// Every cycle of the grammar passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed<'a> {
        if self.depth > MAX_DEPTH {
            return Err(Fault(Cause::TooDeep, self.rest));
        }
        self.depth += 1;
        if let Some(sign) = self.accept(one_of("+-")) {
            self.signed()?;
            if sign == '-' {
                self.steps.push(Step::Unary(Unary::Negate));
            }
        } else {
            self.atom()?;
            if self.accept(alt((tag("^"), tag("**")))).is_some() {
                self.signed()?;
                self.steps.push(Step::Binary(Binary::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed<'a> {
        let start = self.rest;
        if let Some(number) = self.accept(number) {
            if number.is_infinite() {
                return Err(Fault(Cause::NumberTooLarge, start));
            }
            self.steps.push(Step::Number(number));
            Ok(())
        } else if let Some(name) = self.accept(name) {
            self.named(name, start)
        } else if self.accept(char('(')).is_some() {
            self.comparison()?;
            self.close(start)
        } else {
            let cause = match start.chars().next() {
                Some(found) if !"*/^<>),".contains(found) => Cause::Unexpected(found),
                _ => Cause::MissingValue,
            };
            Err(Fault(cause, start))
        }
    }

    fn named(&mut self, name: &str, start: &'a str) -> Parsed<'a> {
        let is_called = self.rest.starts_with('(');
        if let Some(step) = self.scope.value(name, is_called).map_err(|cause| Fault(cause, start))? {
            self.steps.push(step);
            self.names.push(name.to_owned());
            return Ok(());
        }
        let (name, bracket) = (name.to_owned(), self.rest);
        let called = self.accept(char('(')).is_some();
        let function = match names::function(&name) {
            Some(function) if called => function,
            Some(_) => return Err(Fault(Cause::NotCalled { name }, start)),
            None => {
                return Err(Fault(
                    Cause::UnknownName { name, called, parameters: self.scope.parameters() },
                    start,
                ));
            }
        };
        let (given, decimal_comma) = self.arguments()?;
        self.close(bracket)?;
        let applications = match (Arity::of(function), decimal_comma) {
            (Arity::Exactly(wanted), _) if given == wanted => 1,
            (Arity::TwoOrMore, _) if given >= 2 => given - 1,
            (Arity::Exactly(wanted), Some(comma)) if given > wanted => {
                return Err(Fault(Cause::DecimalComma, comma));
            }
            (arity, _) => return Err(Fault(Cause::ArgumentCount { name, arity, given }, start)),
        };
        self.steps.extend(std::iter::repeat_n(function, applications));
        Ok(())
    }

    /// Returns their count, and the first comma that may have been meant as a decimal point.
    fn arguments(&mut self) -> Result<(usize, Option<&'a str>), Fault<'a>> {
        let (mut count, mut decimal_comma) = (0, None);
        loop {
            self.comparison()?;
            count += 1;
            if self.at_decimal_comma() {
                decimal_comma.get_or_insert(self.rest);
            }
            if self.accept(char(',')).is_none() {
                return Ok((count, decimal_comma));
            }
        }
    }

    fn close(&mut self, opening: &'a str) -> Parsed<'a> {
        match self.accept(char(')')) {
            Some(_) => Ok(()),
            None => Err(self.leftover().unwrap_or(Fault(Cause::Unclosed, opening))),
        }
    }

    /// Why the text that follows a complete expression, if there is any, cannot continue it.
    fn leftover(&self) -> Option<Fault<'a>> {
        let cause = match self.rest.chars().next()? {
            ')' => Cause::Unopened,
            ',' if self.at_decimal_comma() => Cause::DecimalComma,
            c if c == '(' || c.is_alphabetic() || c.is_ascii_digit() => Cause::MissingOperator,
            c => Cause::Unexpected(c),
        };
        Some(Fault(cause, self.rest))
    }

    /// Not between numbers that have a point already, as in `4.2,3.9`: those are a list.
    fn at_decimal_comma(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let before = &self.text[..self.text.len() - self.rest.len()];
        let is_fraction =
            |after: &str| after.starts_with(is_digit) && !after.trim_start_matches(is_digit).starts_with('.');
        before.ends_with(is_digit)
            && !before.trim_end_matches(is_digit).ends_with('.')
            && self.rest.strip_prefix(',').is_some_and(is_fraction)
    }
}

/// Unlike nom's own `double`, it takes no sign or `inf`, and leaves the `e` of `2e` unread.
fn number(input: &str) -> IResult<&str, f64, ()> {
    let mantissa = alt((
        // Not `digit0`: at the end of the input it makes nom 8.0's `recognize` drop the digits.
        recognize((digit1, opt((char('.'), opt(digit1))))),
        recognize((char('.'), digit1)),
    ));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    map_res(recognize((mantissa, opt(exponent))), str::parse).parse(input)
}

fn name(input: &str) -> IResult<&str, &str, ()> {
    let continues = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    recognize((satisfy(char::is_alphabetic), take_while(continues))).parse(input)
}

fn comparator(input: &str) -> IResult<&str, Binary, ()> {
    alt((
        value(Binary::LessOrEqual, tag("<=")),
        value(Binary::GreaterOrEqual, tag(">=")),
        value(Binary::Equal, tag("==")),
        value(Binary::NotEqual, tag("!=")),
        value(Binary::Less, tag("<")),
        value(Binary::Greater, tag(">")),
    ))
    .parse(input)
}
