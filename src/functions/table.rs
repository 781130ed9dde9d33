//! Every built-in function, gathered from the file of its subject.

use std::sync::LazyLock;

use super::Parameter::Pool;
use super::Rule::Choose;
use super::{
    Excel, Function, Grain, Method, Response, dates, fits, levels, logic, lookups, numbers, shaping,
    statistics,
};

/// What most functions have in common.
pub(super) const USUAL: Function = Function {
    name: "",
    parameters: &[Pool],
    optional: 0,
    summary: "",
    example: ("", ""),
    rule: Choose,
    method: Method::Unstated,
    response: Response::Rising,
    excel: Excel::Same,
    grain: Grain::Any,
    decisive: &[],
    curve: None,
    caution: None,
};
pub(super) const STEADY: Function = Function { response: Response::Steady, ..USUAL };

pub(super) static FUNCTIONS: LazyLock<Vec<Function>> = LazyLock::new(|| {
    [
        numbers::FUNCTIONS,
        statistics::FUNCTIONS,
        logic::FUNCTIONS,
        dates::FUNCTIONS,
        fits::FUNCTIONS,
        lookups::FUNCTIONS,
        levels::FUNCTIONS,
        shaping::FUNCTIONS,
    ]
    .concat()
});
