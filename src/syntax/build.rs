//! Builds the tree from pest's flat parse: precedence, literals and references.

use std::iter::Peekable;

use smallvec::SmallVec;

use super::tokens::Node;
use super::{Call, Chain, Expr, ExprKind, Key, KeyRange, Name, Reference, Rule, Selector};
use crate::diagnostic::{Built, Diagnostic};
use crate::source::{Extent, Text};
use crate::value::{Operator, Precedence, Value, calendar, spelling};

pub(super) struct Builder<'t> {
    pub(super) text: &'t Text,
    formula: &'t str,
}

/// An operand with the signs and brackets around it, and the operator before it.
pub(super) struct Operand {
    pub(super) operator: Option<Operator>,
    pub(super) minus_signs: usize,
    pub(super) expr: Expr,
    pub(super) extent: Extent,
}

type Operands = SmallVec<[Operand; 3]>;

fn operator(symbol: &str) -> Operator {
    match symbol {
        "*" | "×" | "∗" | "·" | "⋅" => Operator::Multiply,
        "/" | "÷" | "∕" => Operator::Divide,
        "+" => Operator::Add,
        "^" => Operator::Power,
        "=" => Operator::Equal,
        "<" => Operator::Less,
        ">" => Operator::Greater,
        "<=" | "≤" => Operator::LessOrEqual,
        ">=" | "≥" => Operator::GreaterOrEqual,
        "<>" | "≠" => Operator::NotEqual,
        word if word.eq_ignore_ascii_case("and") => Operator::And,
        word if word.eq_ignore_ascii_case("or") => Operator::Or,
        _ => Operator::Subtract,
    }
}

impl<'t> Builder<'t> {
    pub(super) fn new(text: &'t Text) -> Self {
        Self { text, formula: text.as_str() }
    }

    pub(super) fn written(&self, node: Node<'_>) -> &'t str {
        &self.formula[node.extent.range()]
    }

    fn name(&self, node: Node<'_>) -> Name {
        let text = self.written(node);
        if text.starts_with('(') && text.bytes().any(|byte| byte == b' ' || byte.is_ascii_uppercase()) {
            text.replace(' ', "").to_lowercase().into()
        } else {
            text.into()
        }
    }

    pub(super) fn next<'i>(&self, parts: &mut impl Iterator<Item = Node<'i>>) -> Built<Node<'i>> {
        parts.next().ok_or_else(|| Diagnostic::error("this formula is incomplete").at(self.text))
    }

    pub(super) fn target(&self, node: Node<'_>) -> Built<Reference> {
        let mut parts = node.children;
        let first = self.reference(self.next(&mut parts)?)?;
        parts.try_fold(first, |first, last| self.run_of_lines(first, self.reference(last)?))
    }

    pub(super) fn expression(&self, node: Node<'_>) -> Built<Expr> {
        self.run(node.children)
    }

    fn run<'i>(&self, mut parts: impl Iterator<Item = Node<'i>>) -> Built<Expr> {
        let mut operands = Operands::new();
        let (mut before, mut minus_signs, mut first_sign) = (None, 0, None);
        while let Some(node) = parts.next() {
            match node.rule {
                Rule::operator if self.written(node) == ".." => {
                    let last = self.primary(self.next(&mut parts)?);
                    self.extend_to(operands.last_mut(), last.ok(), node.extent)?;
                }
                Rule::operator => before = Some(operator(self.written(node))),
                Rule::minus => {
                    (minus_signs, first_sign) = (minus_signs + 1, first_sign.or(Some(node.extent)))
                }
                _ => {
                    let extent = node.extent;
                    let extent = first_sign.take().unwrap_or(extent).to(extent);
                    operands.push(Operand {
                        operator: before,
                        minus_signs,
                        expr: self.primary(node)?,
                        extent,
                    });
                    minus_signs = 0;
                }
            }
        }
        if operands.len() == 1 {
            return Ok(operands.swap_remove(0).signed());
        }
        self.refuse_ambiguity(&operands)?;
        Ok(self.climb(&mut operands.into_iter().peekable(), Precedence::Or)?.0)
    }

    /// Turns the reference just read into the start of a run of lines.
    fn extend_to(&self, first: Option<&mut Operand>, last: Option<Expr>, dots: Extent) -> Built<()> {
        if let (Some(operand), Some(Expr { kind: ExprKind::Reference(last), extent })) = (first, last)
            && let ExprKind::Reference(first) = &mut operand.expr.kind
        {
            **first = self.run_of_lines((**first).clone(), *last)?;
            (operand.expr.extent, operand.extent) = (first.extent, operand.extent.to(extent));
            return Ok(());
        }
        let hint = "write (1a)..(1d) for a run of lines, or line[2020 .. 2023] for a run of keys";
        Err(self.text.error(dots, "`..` stands between two lines here").help(hint))
    }

    fn run_of_lines(&self, first: Reference, last: Reference) -> Built<Reference> {
        let extent = first.extent.to(last.extent);
        let repeats_keys = first
            .selectors
            .iter()
            .map(ToString::to_string)
            .eq(last.selectors.iter().map(ToString::to_string));
        if first.through.is_some()
            || !(first.selectors.is_empty() || repeats_keys)
            || last.page.is_some() && last.page != first.page
        {
            let hint =
                "name the page once, before the run, and the keys once, after it: page.(1a)..(1d)[key]";
            return Err(self
                .text
                .error(extent, "a run of lines has two ends, on one page and with the same keys")
                .help(hint));
        }
        Ok(Reference { through: Some(last.line.as_str().into()), selectors: last.selectors, extent, ..first })
    }

    /// Gathers the operands that operators of at least `floor` join. Also gives their extent with brackets.
    fn climb(
        &self,
        operands: &mut Peekable<impl Iterator<Item = Operand>>,
        floor: Precedence,
    ) -> Built<(Expr, Extent)> {
        let first =
            operands.next().ok_or_else(|| Diagnostic::error("this formula is incomplete").at(self.text))?;
        let (mut extent, mut left) = (first.extent, first.signed());
        let next =
            |operands: &mut Peekable<_>| operands.peek().and_then(|operand: &Operand| operand.operator);
        while let Some(level) = next(operands).map(Operator::precedence).filter(|&level| level >= floor) {
            let mut chain = Chain { first: left, rest: SmallVec::new() };
            while let Some(operator) = next(operands).filter(|operator| operator.precedence() == level) {
                let (right, right_extent) = self.climb(operands, level.tighter())?;
                extent = extent.to(right_extent);
                chain.rest.push((operator, right));
            }
            if let (Precedence::Comparison, [(first, middle), (second, last), ..]) = (level, &chain.rest[..])
            {
                let hint = format!(
                    "write {} {} {middle} and {middle} {} {last}",
                    chain.first,
                    first.symbol(),
                    second.symbol()
                );
                return Err(self.text.error(extent, "a comparison has two sides only").help(hint));
            }
            left = Expr { kind: ExprKind::Chain(Box::new(chain)), extent };
        }
        Ok((left, extent))
    }

    fn primary(&self, node: Node<'_>) -> Built<Expr> {
        let extent = node.extent;
        let kind = match node.rule {
            Rule::number => ExprKind::Literal(self.number(extent)?),
            Rule::date => ExprKind::Literal(self.date(extent)?),
            Rule::reference if self.written(node).eq_ignore_ascii_case("true") => {
                ExprKind::Literal(Value::truth(true))
            }
            Rule::reference if self.written(node).eq_ignore_ascii_case("false") => {
                ExprKind::Literal(Value::truth(false))
            }
            Rule::reference => ExprKind::Reference(Box::new(self.reference(node)?)),
            Rule::group => return self.expression(self.next(&mut { node.children })?),
            Rule::series => {
                self.refuse_thousands(node.children)?;
                ExprKind::Series(node.children.map(|item| self.expression(item)).collect::<Built<_>>()?)
            }
            Rule::call => {
                let mut parts = node.children;
                let mut call = Call { name: self.name(self.next(&mut parts)?), arguments: SmallVec::new() };
                self.refuse_thousands(parts)?;
                for argument in parts {
                    call.arguments.push(self.expression(argument)?);
                }
                ExprKind::Call(Box::new(call))
            }
            _ => return Err(self.text.error(extent, "a figure is missing here")),
        };
        Ok(Expr { kind, extent })
    }

    fn number(&self, extent: Extent) -> Built<Value> {
        let text = &self.formula[extent.range()];
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let plain = spelling::decimal(whole, fraction, 0).map(Value::Number);
        plain.or_else(|| Some(spelling::read(text, spelling::Convention::default())?.value)).ok_or_else(
            || {
                self.text.error(
                    extent,
                    "this number cannot be held exactly: the limit is 28 digits and 28 decimal places",
                )
            },
        )
    }

    fn date(&self, extent: Extent) -> Built<Value> {
        let text = self.text.at(extent);
        let parts: Vec<i64> =
            text.split(|c: char| !c.is_ascii_digit()).filter_map(|part| part.parse().ok()).collect();
        let date = <[i64; 3]>::try_from(parts)
            .ok()
            .and_then(|[year, month, day]| calendar::valid_date(year, month, day));
        date.map(Value::Date).ok_or_else(|| {
            let hint = "write a date as year-month-day, from 1900 on; to subtract, put spaces around the minus signs";
            self.text.error(extent, format!("there is no date {text}")).help(hint)
        })
    }

    fn reference(&self, node: Node<'_>) -> Built<Reference> {
        let extent = node.extent;
        let mut parts = node.children;
        let (mut page, mut line, mut selectors) = (None, self.name(self.next(&mut parts)?), Vec::new());
        for part in parts {
            match part.rule {
                Rule::selector => selectors.push(self.selector(part)?),
                _ => {
                    let last = std::mem::replace(&mut line, self.name(part));
                    page = Some(page.map_or_else(
                        || last.as_str().into(),
                        |page: Box<str>| format!("{page}.{last}").into(),
                    ));
                }
            }
        }
        Ok(Reference { page, line, through: None, selectors: selectors.into(), extent })
    }

    fn selector(&self, node: Node<'_>) -> Built<Selector> {
        let extent = node.extent;
        let mut parts = node.children.peekable();
        let axis = parts.next_if(|part| part.rule == Rule::name).map(|axis| self.name(axis));
        Ok(Selector { axis, keys: parts.map(|part| self.keys(part)).collect::<Built<_>>()?, extent })
    }

    pub(super) fn keys(&self, node: Node<'_>) -> Built<KeyRange> {
        let extent = node.extent;
        let mut ends = Vec::new();
        for part in node.children {
            if part.rule == Rule::expression {
                let parts: Vec<_> = part.children.collect();
                ends.extend(
                    parts
                        .split(|part| part.rule == Rule::operator && self.written(*part) == "..")
                        .filter_map(|end| {
                            let extent = end.first()?.extent.to(end.last()?.extent);
                            Some(Key {
                                words: self.text.at(extent).into(),
                                expr: self.run(end.iter().copied()).ok(),
                                extent,
                            })
                        }),
                );
            } else if part.rule != Rule::EOI {
                let text = self.written(part);
                let words =
                    if part.rule == Rule::quoted_key { &text[1..text.len() - 1] } else { text.trim() };
                ends.push(Key { words: words.into(), expr: None, extent: part.extent });
            }
        }
        let mut ends = ends.into_iter();
        match (ends.next(), ends.next(), ends.next()) {
            (Some(from), to, None) => Ok(KeyRange { from, to }),
            _ => {
                Err(self.text.error(extent, "a run of keys has two ends").help("write it as `first .. last`"))
            }
        }
    }
}

impl Operand {
    fn signed(self) -> Expr {
        match self.minus_signs % 2 {
            0 => self.expr,
            _ => Expr { kind: ExprKind::Negate(Box::new(self.expr)), extent: self.extent },
        }
    }
}
