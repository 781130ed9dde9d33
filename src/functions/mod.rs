//! The built-in functions. Each is declared once, in the file of its subject, for every stage to read.

mod arguments;
mod dates;
mod fits;
mod levels;
mod logic;
mod lookups;
mod numbers;
mod shaping;
mod statistics;
mod table;

use serde::ser::{Serialize, SerializeStruct, Serializer};

pub(crate) use arguments::{Arguments, Operands, drop_extremes, high_and_low};
pub(crate) use fits::Curve;
pub(crate) use levels::{Premium, in_months};

use crate::diagnostic::words::{count, did_you_mean};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Hint};
use crate::value::rounding::Direction;
use crate::value::{Fault, Operator, Reckoned, Value};

pub(crate) const TESTS_HINT: &str = "the test is written out: for Excel's SUMIF(group, 2, premium), write sumif(group = 2, premium); likewise countif(claims > 1000)";

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) parameters: &'static [Parameter],
    /// How many of the last parameters may be left out.
    pub(crate) optional: usize,
    pub(crate) summary: &'static str,
    /// A formula, and what `eval` prints for it.
    pub(crate) example: (&'static str, &'static str),
    pub(crate) rule: Rule,
    pub(crate) method: Method,
    pub(crate) response: Response,
    pub(crate) excel: Excel,
    pub(crate) grain: Grain,
    /// The arguments at which the result jumps, and that a workbook must clear of binary noise.
    pub(crate) decisive: &'static [Decisive],
    /// The curve, if it fits one to its first two arguments.
    pub(crate) curve: Option<Curve>,
    /// A warning about arguments that are allowed, but likely a slip.
    pub(crate) caution: Option<fn(&Operands<'_>) -> Option<&'static str>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parameter {
    Value(&'static str),
    Series(&'static str),
    /// A series of yeses and noes.
    Tests,
    /// A series that is matched to the one before it, key by key.
    Matched(&'static str),
    /// A whole number that the layout fixes.
    Count(&'static str),
    /// The name of an axis.
    Axis,
    /// One series, or any number of values and series taken together.
    Pool,
    /// Any number of series with the same keys.
    Factors,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    Compute(fn(&Operands<'_>) -> Result<Reckoned, Fault>),
    Round(Direction),
    /// Evaluates only the branch that is taken.
    Choose,
    /// Shapes a series while the plan is made.
    Shape(Shaping),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shaping {
    Last,
    Latest,
    Next,
    Previous,
    SoFar,
    Onward,
    ExcludeHighLow,
    Position,
    Keys,
}

/// How the result is made from the arguments, for the stages that reason about that and do not just evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Only its response is known, which is always safe to say. The proof then finds fewer digits through it.
    Unstated,
    Sum,
    Average,
    Count,
    Product,
    SumOfProducts,
    GeometricMean,
    Root,
    Logarithm,
    Exponential,
    Absolute,
    Least,
    Greatest,
    Median,
    TrimmedMean,
    Logical,
    /// Of a fit's straight line, or of its logarithms'.
    Slope,
    Intercept,
    Fitted,
    RSquared,
    Forecast,
    Floor,
    Remainder,
    DayOfMonth,
    Deviation,
    WeightedAverage,
    Lookup,
    Interpolation,
    RateLevel,
}

impl Method {
    /// What it gives of no values at all.
    pub(crate) fn identity(self) -> Option<i64> {
        match self {
            Self::Sum | Self::Count | Self::SumOfProducts => Some(0),
            Self::Product => Some(1),
            _ => None,
        }
    }

    /// The operator that takes one more value in.
    pub(crate) fn running_operator(self) -> Option<Operator> {
        match self {
            Self::Sum => Some(Operator::Add),
            Self::Product => Some(Operator::Multiply),
            _ => None,
        }
    }

    /// Whether it caps, floors or picks, so that its result of a sum is not the sum of its results.
    pub(crate) fn has_corners(self) -> bool {
        matches!(
            self,
            Self::Absolute | Self::Least | Self::Greatest | Self::Median | Self::Lookup | Self::Interpolation
        )
    }
}

/// The places that the result can have, from which the workbook tells where it needs no guard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grain {
    /// Nothing is known, which is always safe to say.
    Any,
    /// None: it is a count, a test or a date.
    Whole,
    /// It has the very digits of one of the values.
    Picked,
    /// As many as the value with the most.
    Added,
    /// As many as the factors together.
    Multiplied,
}

/// An argument, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decisive {
    /// Only its whole part counts.
    Whole(usize),
    /// It, or each of its points, is held against a boundary or against other figures.
    Compared(usize),
}

/// How the result moves with the arguments, from which the tie-out finds its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Response {
    /// It rises or falls steadily with each argument.
    Steady,
    /// It never falls when an argument rises.
    Rising,
    Absolute,
    Product,
    SumOfProducts,
    /// It jumps or turns, and the tie-out has bounds of its own for its method.
    Bounded,
    /// A yes or no, from yeses and noes.
    Logical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Excel {
    /// Excel's function of the same name.
    Same,
    /// Excel's function of the same name gives an array, whose first value is meant.
    FirstOfArray,
    /// A formula in which `{0}` and `{1}` stand for the arguments.
    Spelled(&'static str),
    /// It is worked out with the help of rows of the Workings sheet.
    Worked,
    /// It only shapes a series, which the workbook lays out in cells.
    None,
}

impl Function {
    pub(crate) fn all() -> &'static [Self] {
        &table::FUNCTIONS
    }

    pub(crate) fn find(name: &str) -> Option<&'static Self> {
        Self::all().iter().find(|function| function.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self, Diagnostic> {
        Self::find(name).ok_or_else(|| {
            let hint = match name.to_lowercase().as_str() {
                "log" | "log10" => {
                    Some("`ln` is the natural logarithm; for base 10, divide it by ln(10.0)".into())
                }
                "power" => Some("write x ^ y".into()),
                "vlookup" | "hlookup" | "xlookup" | "index" | "match" => {
                    Some("for bands, write lookup(value, keys, results); for one key, write line[key]".into())
                }
                "sumifs" | "countifs" | "averageif" | "averageifs" => Some(
                    "join tests with `and`, as in sumif(claims > 0 and group = 2, premium) / countif(claims > 0 and group = 2)".into(),
                ),
                "avg" | "mean" => Hint::meant(name, ["average"]),
                _ => did_you_mean(name, Self::all().iter().map(|function| function.name)),
            };
            let general = "`tieout functions` lists them; to multiply by a bracket, write `*` before it";
            Diagnostic::error(format!("there is no function `{name}`"))
                .of_kind(DiagnosticKind::UnknownName)
                .help(general)
                .help_if(hint)
        })
    }

    /// The function that a call with so many arguments names.
    pub(crate) fn called(name: &str, arguments: usize) -> Result<&'static Self, Diagnostic> {
        let function = Self::named(name)?;
        let (most, least) = (function.parameters.len(), function.parameters.len() - function.optional);
        let is_open = matches!(function.parameters, [Parameter::Pool | Parameter::Factors]);
        if arguments >= least && (is_open || arguments <= most) {
            return Ok(function);
        }
        let wanted = match most - least {
            _ if is_open => "at least 1 argument".to_owned(),
            0 => count(most, "argument"),
            _ => format!("{least} or {most} arguments"),
        };
        let hint = match function.parameters {
            [Parameter::Tests, ..] => TESTS_HINT.to_owned(),
            _ => format!("write {}, as in {}", function.signature(), function.example.0),
        };
        Err(Diagnostic::error(format!("`{}` takes {wanted}, not {arguments}", function.name)).help(hint))
    }

    pub(crate) fn parameter(&self, index: usize) -> Parameter {
        self.parameters[index.min(self.parameters.len() - 1)]
    }

    /// Whether it takes single values only, and so applies to a series point by point.
    pub(crate) fn is_pointwise(&self) -> bool {
        self.parameters.iter().all(|parameter| matches!(parameter, Parameter::Value(_)))
    }

    /// The result for plain values, whose noise has to be presumed.
    pub(crate) fn apply(&self, arguments: &Arguments<'_>) -> Result<Value, Fault> {
        let values: smallvec::SmallVec<[_; 16]> =
            arguments.values.iter().map(|value| value.map(Reckoned::presumed)).collect();
        Ok(self.reckon(&Operands { values: &values, ends: arguments.ends })?.value())
    }

    /// The result for arguments that are all at hand.
    pub(crate) fn reckon(&self, arguments: &Operands<'_>) -> Result<Reckoned, Fault> {
        match self.rule {
            Rule::Compute(compute) => compute(arguments),
            Rule::Round(direction) => {
                let places = arguments.value(1)?.whole()?.clamp(-40, 40) as i32;
                Ok(arguments.number(0)?.rounded(places, direction)?.into())
            }
            Rule::Choose => arguments.value(if arguments.value(0)?.is_true()? { 1 } else { 2 }),
            Rule::Shape(_) => Err(Fault::NoValues),
        }
    }

    /// `yearfrac(from, to, [basis])`
    pub(crate) fn signature(&self) -> String {
        let names = self.parameters.iter().enumerate().map(|(index, parameter)| {
            let name = match parameter {
                Parameter::Value(name)
                | Parameter::Series(name)
                | Parameter::Matched(name)
                | Parameter::Count(name) => name,
                Parameter::Tests => "test",
                Parameter::Axis => "axis",
                Parameter::Pool => "values, ...",
                Parameter::Factors => "series, ...",
            };
            if index + self.optional < self.parameters.len() { name.to_string() } else { format!("[{name}]") }
        });
        format!("{}({})", self.name, names.collect::<Vec<_>>().join(", "))
    }

    /// Whether it works from the current key, so that its example is a line's formula.
    pub(crate) fn goes_by_key(&self) -> bool {
        matches!(self.rule, Rule::Shape(Shaping::Next | Shaping::Previous | Shaping::SoFar | Shaping::Onward))
    }

    /// Whether it fits a curve by least squares.
    pub(crate) fn is_fit(&self) -> bool {
        self.curve.is_some() || self.method == Method::Forecast
    }

    /// Whether it needs every point of its series, so that their high and low cannot be dropped first.
    pub(crate) fn needs_every_point(&self) -> bool {
        matches!(self.method, Method::Lookup | Method::Interpolation | Method::RateLevel)
            || self.parameters[0] == Parameter::Tests
    }

    pub(crate) fn is_in_excel(&self) -> bool {
        matches!(self.excel, Excel::Same | Excel::FirstOfArray)
    }
}

impl Serialize for Function {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entry = serializer.serialize_struct("Function", 6)?;
        entry.serialize_field("name", self.name)?;
        entry.serialize_field("signature", &self.signature())?;
        entry.serialize_field("summary", self.summary)?;
        entry.serialize_field("example", self.example.0)?;
        entry.serialize_field("result", self.example.1)?;
        entry.serialize_field("in_excel", &self.is_in_excel())?;
        entry.end()
    }
}
