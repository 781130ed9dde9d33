//! Sums over computed series and over groups, as one formula on whole ranges.
//!
//! Points that are spelled alike, but for addresses that step along, are one expression on ranges.
//! SUMPRODUCT takes such an expression without being an array formula.

use super::Writer;
use super::addresses::{Address, Stretch, Way};
use super::anchors::{SLOT, parted};
use super::binary::{Drift, Peers, Spelled};
use super::formula::{Site, Taken};
use super::headings::{GROUP_COLUMN, Key, as_number};
use super::keys::is_literal;
use crate::functions::Method;
use crate::plan::{Applied, Series, Term, TermKind};
use crate::value::Precedence;

/// The functions that work on each cell of a range. The first two have a result for any figure.
const BY_CELL: [&str; 11] =
    ["ROUND", "ABS", "ROUNDUP", "ROUNDDOWN", "INT", "SQRT", "LN", "EXP", "YEAR", "MONTH", "DAY"];

/// An expression on ranges.
struct Factor {
    text: String,
    ranges: Vec<Stretch>,
    /// It is one range and no more.
    is_bare: bool,
}

/// Whether a pattern works on ranges. `in_part` says that they also hold figures that are not wanted.
fn suits_ranges(pattern: &str, in_part: bool) -> bool {
    let allowed = if in_part { &BY_CELL[..2] } else { &BY_CELL };
    let mut before_brackets = pattern.split('(').rev().skip(1);
    let is_allowed = |before: &str| {
        let name = before.rsplit(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        name.is_empty() || name == "DATE" || allowed.contains(&name)
    };
    before_brackets.all(is_allowed)
        && !pattern.contains([':', '{'])
        && !(in_part && pattern.contains(['/', '^']))
}

impl Writer<'_> {
    /// A sum, a mean or a count whose series are not simply ranges, if it can be written on ranges.
    pub(super) fn over_ranges(
        &mut self,
        call: &Applied,
        peers: Option<Peers>,
        site: Site<'_>,
    ) -> Option<Spelled> {
        let method = call.function.method;
        // Inside SUMPRODUCT these too take an expression on ranges.
        let is_wrapped = matches!(
            method,
            Method::Product
                | Method::Least
                | Method::Greatest
                | Method::Median
                | Method::GeometricMean
                | Method::Deviation
        );
        match method {
            Method::Sum | Method::Average | Method::Count if call.arguments.len() == 1 => {}
            Method::SumOfProducts | Method::WeightedAverage => {}
            _ if is_wrapped && call.arguments.len() == 1 => {}
            _ => return None,
        }
        let all = call.arguments.iter().map(|own| own.as_series().filter(|series| !series.drops_extremes));
        let all = all.collect::<Option<Vec<_>>>()?;
        let group = self.group(all[0], site).filter(|_| !is_wrapped);
        let is_plain = |series: &&Series| {
            series.points.iter().all(|point| match point.kind {
                TermKind::Cell(cell) => self.as_it_stands(cell).is_some(),
                _ => matches!(point.kind, TermKind::Key(_) | TermKind::Literal(_)),
            })
        };
        if group.is_none() && (all.iter().all(is_plain) || method == Method::Count) {
            return None;
        }
        let (mut factors, mut drifts) = (Vec::new(), Vec::new());
        for series in all {
            let points: Vec<_> = series.points.iter().collect();
            let (own, points) = self.factors(&points, group.map(|_| series), site)?;
            factors.push(own);
            drifts.push(points);
        }
        let ranges = || factors.iter().flatten().flat_map(|factor| &factor.ranges);
        let lead = *ranges().next()?;
        if ranges().any(|range| range.runs_down() != lead.runs_down()) {
            return None;
        }
        let mask = match group {
            Some(group) => Some(self.mask(group, lead, site)?),
            None => None,
        };
        let sum = |arguments: &[Vec<Factor>]| {
            let factors: Vec<_> = arguments.iter().flatten().collect();
            let texts = factors.iter().map(|factor| factor.text.clone());
            match (&mask, &factors[..]) {
                (Some((range, key, true)), []) => format!("COUNTIF({range},{key})"),
                (Some((range, key, true)), [only]) if only.is_bare => {
                    format!("SUMIF({range},{key},{})", only.text)
                }
                (None, []) => format!("COUNT({})", lead.name(&self.addresses, site.sheet)),
                (None, [only]) if only.is_bare => format!("SUM({})", only.text),
                _ => {
                    let test = mask.iter().map(|(range, key, _)| format!("--({range}={key})"));
                    format!("SUMPRODUCT({})", test.chain(texts).collect::<Vec<_>>().join(","))
                }
            }
        };
        let text = match method {
            _ if is_wrapped => {
                let product: Vec<_> = factors[0].iter().map(|factor| factor.text.as_str()).collect();
                format!("SUMPRODUCT({}({}))", call.function.name.to_uppercase(), product.join("*"))
            }
            Method::Count => sum(&[]),
            Method::Average => format!("{}/{}", sum(&factors), sum(&[])),
            Method::WeightedAverage => format!("{}/{}", sum(&factors), sum(&factors[1..])),
            _ => sum(&factors),
        };
        Some(Spelled::call(call, text, &drifts, peers))
    }

    /// The arguments of a SUMPRODUCT that counts how many of the tests hold.
    pub(super) fn tests_on_ranges(&mut self, tests: &[&Term], site: Site<'_>) -> Option<String> {
        let (factors, _) = self.factors(tests, None, site)?;
        let mut ways = factors.iter().flat_map(|factor| &factor.ranges).map(|range| range.runs_down());
        let first = ways.next()?;
        let is_sound =
            ways.all(|way| way == first) && factors.iter().all(|factor| factor.text.starts_with("--("));
        is_sound.then(|| factors.iter().map(|factor| factor.text.as_str()).collect::<Vec<_>>().join(","))
    }

    /// The figure's heading, if that is the group whose members the series holds.
    fn group(&self, series: &Series, site: Site<'_>) -> Option<Key> {
        self.addresses.headings.of(self.addresses[site.figure?]).find(|own| {
            self.results.model().frame[own.axis].groups.as_ref().is_some_and(|groups| {
                Some(groups.axis) == series.axis && groups.members.get(own.key as usize) == Some(&series.keys)
            })
        })
    }

    /// The column of groups beside a range, the cell of the one that is wanted, and whether SUMIF can match them.
    fn mask(&mut self, group: Key, beside: Stretch, site: Site<'_>) -> Option<(String, String, bool)> {
        let [first, last] = [beside.first, beside.last].map(|at| {
            self.addresses
                .headings
                .at(Address { column: GROUP_COLUMN, ..at })
                .filter(|own| own.axis == group.axis)
        });
        let axis = &self.results.model().frame[group.axis];
        // SUMIF reads a number, a sign or a wildcard in its text for what it is.
        let is_plain = |key: u32| {
            let label = axis.key_label(key);
            let is_word = label.starts_with(char::is_alphabetic)
                && !["true", "false"].contains(&&*label.to_lowercase());
            as_number(axis, key).is_some() || is_word && is_literal(label)
        };
        let labels: foldhash::HashSet<_> =
            axis.plain_keys().map(|key| axis.key_label(key).to_lowercase()).collect();
        let range =
            Stretch { first: first?.at, last: last.filter(|_| labels.len() == axis.plain_keys().len())?.at };
        Some((
            self.read_headings(range, site),
            self.read_heading(group.at, site),
            axis.plain_keys().all(is_plain),
        ))
    }

    /// Points as the factors of a SUMPRODUCT, and each one's drift. If they are the `members` of a group,
    /// the ranges hold the whole axis.
    fn factors(
        &mut self,
        points: &[&Term],
        members: Option<&Series>,
        site: Site<'_>,
    ) -> Option<(Vec<Factor>, Vec<Drift>)> {
        let site = Site { is_point: true, ..site };
        let (mut columns, mut drifts) = (Vec::<Vec<String>>::new(), Vec::new());
        for &point in points {
            let parts = match &point.kind {
                TermKind::Chain(chain) if chain.precedence() == Precedence::And => chain.operands().collect(),
                _ => vec![point],
            };
            columns.resize(parts.len().max(columns.len()), Vec::new());
            for (column, &part) in columns.iter_mut().zip(&parts) {
                let own = self.spell(part, site)?;
                drifts.extend((parts.len() == 1).then(|| own.clone().number(site.stake).drift));
                column.push(
                    own.as_factor().or_else(|| (parts.len() == 1).then(|| own.number(site.stake).text))?,
                );
            }
            if parts.len() > 1 {
                drifts.push(self.point(point, Taken::AsItIs, site)?.drift);
            }
        }
        let factor =
            |texts: &Vec<String>| self.factor(texts, members, site).filter(|_| texts.len() == points.len());
        Some((columns.iter().map(factor).collect::<Option<_>>()?, drifts))
    }

    fn factor(&self, texts: &[String], members: Option<&Series>, site: Site<'_>) -> Option<Factor> {
        let parts: Vec<_> = texts.iter().map(|text| parted(text)).collect();
        let pattern = &parts.first()?.0;
        if !suits_ranges(pattern, members.is_some()) || parts.iter().any(|(own, _)| own != pattern) {
            return None;
        }
        let (mut text, mut ranges, slots) = (String::new(), Vec::new(), parts[0].1.len());
        for (slot, before) in pattern.split(SLOT).enumerate() {
            text += before;
            if slot == slots {
                break;
            }
            let sheet = match before.strip_suffix("'!").and_then(|open| open.rsplit_once('\'')) {
                Some((_, name)) => self.addresses.sheets.iter().position(|own| own == name)?,
                None => site.sheet,
            };
            let cells: Vec<_> = parts
                .iter()
                .map(|(_, own)| Address { sheet, row: own[slot].0, column: own[slot].1 })
                .collect();
            let range = match members {
                Some(members) => self.whole_axis(&cells, members),
                // The first cell of a running sum is written as the rest are.
                None => Stretch::of(&cells).filter(|_| cells.len() > 1 || self.has_keys(cells[0])),
            };
            text += &match range {
                Some(range) => range.name(&self.addresses, sheet),
                None if cells.iter().all(|&cell| cell == cells[0]) => {
                    self.addresses.name(cells[0], Some(sheet))
                }
                None => return None,
            };
            ranges.extend(range);
        }
        let is_bare = pattern.rsplit("'!").next() == Some("\0")
            && slots == 1
            && (pattern.len() == 1 || pattern.starts_with('\''));
        (!ranges.is_empty()).then_some(Factor { text, ranges, is_bare })
    }

    fn has_keys(&self, at: Address) -> bool {
        self.figure_at(at).is_some_and(|cell| !self.results.model().line_of(cell).shape.is_single())
    }

    /// The column that holds a line's figure for every key, if `cells` are those of the members.
    fn whole_axis(&self, cells: &[Address], members: &Series) -> Option<Stretch> {
        let (model, axis) = (self.results.model(), members.axis?);
        let figure = |at: Address| {
            let cell = self.figure_at(at)?;
            Some((model[cell].line, model.position(cell).get(axis)?))
        };
        let (line, keys) = (figure(cells[0])?.0, model.frame[axis].plain_keys());
        let first = cells[0].moved(Way::Down, -i64::from(members.keys[0]))?;
        let last = first.moved(Way::Down, i64::from(keys.end) - 1)?;
        let is_in_place = |(&at, &key): (&Address, &u32)| {
            first.moved(Way::Down, key.into()) == Some(at) && figure(at) == Some((line, key))
        };
        let ends = [(&first, &0), (&last, &(keys.end - 1))];
        cells.iter().zip(&members.keys).chain(ends).all(is_in_place).then_some(Stretch { first, last })
    }
}
