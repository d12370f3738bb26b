//! Formulas in `x` and `y`: parsed to postfix, compiled to a tape, run over batches of points.

mod error;
mod evaluate;
mod function;
mod interval;
mod names;
mod operation;
mod parse;
mod parts;
mod scope;
mod tape;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

pub use error::ExpressionError;
use function::Function;
pub(crate) use scope::{Scope, Values};
use tape::{Step, Tape};

/// A function of position, written as ordinary mathematics.
///
/// ```
/// use kondra_io::Expression;
///
/// let exact: Expression = "r^(2/3) * sin(2*theta/3)".parse()?;
/// assert_eq!(exact.to_string(), "r^(2/3) * sin(2*theta/3)");
/// # Ok::<(), kondra_io::ExpressionError>(())
/// ```
///
/// | kind | spelling |
/// |---|---|
/// | numbers | `2`, `0.5`, `.5`, `1e-3`, `pi`, `e` |
/// | position | `x`, `y`, `r`, and `theta` from 0 to 2 pi |
/// | operators, loosest first | `<` `<=` `>` `>=` `==` `!=`, which give 1 or 0; `+` `-`; `*` `/`; a sign; `^` or `**` |
/// | one argument | `sin` `cos` `tan` `asin` `acos` `atan` `sinh` `cosh` `tanh` `asinh` `acosh` `atanh` `exp` `ln` `log` `log10` `log2` `sqrt` `cbrt` `abs` `sign` `floor` `ceil` `erf` `erfc` |
/// | several | `atan2(y, x)`, `pow(a, b)`, `hypot(a, b)`, `min(a, b, ...)`, `max(a, b, ...)`, `if(condition, a, b)` |
///
/// `-2^2` is -4, `2^3^2` is 512 and `log` is the natural logarithm. An expression may have
/// 10,000 characters and 64 levels of nesting. It gives the same bits on every target.
#[derive(Clone)]
pub struct Expression {
    text: String,
    /// Zero if there is a function.
    tape: Tape,
    function: Option<Function>,
    /// The names in it, until they are bound, and its line in a problem file.
    names: Vec<String>,
    line: Option<usize>,
}

impl Expression {
    /// A function of x and y. Threads call it at once, and also a little outside the domain.
    ///
    /// Unlike a formula it can only be sampled, so a feature that falls between the samples goes unseen.
    ///
    /// ```
    /// use kondra_io::{Expression, Job, Model};
    ///
    /// let square = Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// let job = Job::new(square).dirichlet("all", 0.0).source(None, Expression::from_fn(|x, y| x * y));
    /// assert!((job.accuracy(1e-4).solve()?.flux("all").unwrap() + 0.25).abs() < 1e-5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_fn(function: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::from_batches(move |x, y, values| {
            values.iter_mut().zip(x.iter().zip(y)).for_each(|(value, (&x, &y))| *value = function(x, y));
        })
    }

    /// Likewise, for a function that takes many x and y at a time, and fills in their values.
    pub fn from_batches(function: impl Fn(&[f64], &[f64], &mut [f64]) + Send + Sync + 'static) -> Self {
        Self {
            text: "a function".into(),
            function: Some(Function(std::sync::Arc::new(function))),
            ..0.0.into()
        }
    }

    /// A formula that may have parameters. It means nothing until it is [bound](Self::bound).
    pub(crate) fn open(text: &str, line: Option<usize>) -> Result<Self, ExpressionError> {
        // In `sin x`, the brackets are likelier to be missing than an operator after a parameter.
        let likelier =
            |error| text.parse::<Self>().err().filter(ExpressionError::lacks_brackets).unwrap_or(error);
        let (steps, names) = parse::postfix(text, Scope::Open).map_err(likelier)?;
        Ok(Self { text: text.to_owned(), tape: Tape::compile(&steps), function: None, names, line })
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    pub(crate) fn bound(&self, scope: Scope<'_>) -> Result<Self, ExpressionError> {
        if self.names.is_empty() { Ok(self.clone()) } else { Self::within(&self.text, scope) }
    }

    fn within(text: &str, scope: Scope<'_>) -> Result<Self, ExpressionError> {
        Ok(Self::of(text.to_owned(), Tape::compile(&parse::postfix(text, scope)?.0)))
    }

    fn of(text: String, tape: Tape) -> Self {
        Self { text, tape, function: None, names: Vec::new(), line: None }
    }

    /// The value, if it is plainly the same everywhere. It need not be finite: `1/0` is not.
    pub(crate) fn constant(&self) -> Option<f64> {
        self.tape.constant().filter(|_| self.function.is_none())
    }

    /// The value at one point. On the positive x axis, `y = -0.0` makes `theta` 2 pi.
    pub(crate) fn eval(&self, x: f64, y: f64) -> f64 {
        let mut value = [0.0];
        self.eval_many(&[x], &[y], &mut value);
        value[0]
    }

    /// The values at many points. The slices have one length.
    pub(crate) fn eval_many(&self, x: &[f64], y: &[f64], out: &mut [f64]) {
        match &self.function {
            Some(function) => function.0(x, y, out),
            None => evaluate::values(&self.tape, x, y, out),
        }
    }

    /// Bounds on the value in the box with these least and greatest coordinates.
    pub(crate) fn enclosure(&self, [low, high]: [[f64; 2]; 2]) -> [f64; 2] {
        match &self.function {
            Some(function) => function.range([low, high]),
            None => interval::enclosure(&self.tape, [low[0], high[0]], [low[1], high[1]]),
        }
    }

    /// The values and both partial derivatives at many points. The slices have one length.
    pub(crate) fn eval_with_gradient_many(
        &self,
        x: &[f64],
        y: &[f64],
        value: &mut [f64],
        dx: &mut [f64],
        dy: &mut [f64],
    ) {
        let Some(function) = &self.function else {
            return evaluate::values_and_gradients(&self.tape, x, y, [value, dx, dy]);
        };
        function.0(x, y, value);
        function.derivative(0, [x, y], dx);
        function.derivative(1, [x, y], dy);
    }
}

impl FromStr for Expression {
    type Err = ExpressionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::within(text, Scope::Field(&Values::new()))
    }
}

impl From<f64> for Expression {
    fn from(value: f64) -> Self {
        let text = if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
            format!("{value}")
        } else {
            format!("{value:e}")
        };
        Self::of(text, Tape::compile(&[Step::Number(value)]))
    }
}

/// The text as it was written.
impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.text).finish()
    }
}
