//! Puts the leaves together where there are too many to take one by one.

use rust_decimal::Decimal;

use super::leaves::Leaf;
use super::{CauseKind, Grouping};
use crate::eval::Results;
use crate::model::Map;
use crate::value::arithmetic::add;

/// Causes by name, each the positions of its leaves.
pub(super) type Groups = Map<String, Vec<usize>>;

/// Puts the leaves into at most `most` causes, as finely as that allows.
pub(super) fn group(
    new: &Results,
    leaves: &[Leaf],
    most: usize,
    outcome: &mut impl FnMut(Vec<usize>) -> Option<Decimal>,
) -> (Grouping, Groups) {
    let model = new.model();
    let by = |name: &dyn Fn(&Leaf) -> String| {
        let mut groups = Groups::default();
        leaves.iter().enumerate().for_each(|(index, leaf)| groups.entry(name(leaf)).or_default().push(index));
        groups.sort_unstable_keys();
        groups
    };
    let line = |leaf: &Leaf| model.line_reference(model[leaf.new].line);
    let figures = by(&|leaf| {
        if matches!(leaf.kind, CauseKind::Method | CauseKind::Keys) {
            line(leaf)
        } else {
            model.reference(leaf.new)
        }
    });
    let (mut lines, pages) =
        (by(&line), by(&|leaf| model.page_name(model[leaf.new].line).unwrap_or("params").to_owned()));
    if figures.len() <= most {
        return (Grouping::None, figures);
    } else if lines.len() <= most {
        return (Grouping::Line, lines);
    } else if (2..=most).contains(&pages.len()) && model.pages.len() > 1 {
        return (Grouping::Page, pages);
    }
    let base = outcome(Vec::new());
    lines.sort_by_cached_key(|_, members| {
        std::cmp::Reverse(
            outcome(members.clone())
                .zip(base)
                .and_then(|(alone, base)| add(alone, -base).ok())
                .map(|effect| effect.abs()),
        )
    });
    let rest = lines.split_off(most - 1);
    lines.insert(format!("{} other lines", rest.len()), rest.into_values().flatten().collect());
    (Grouping::Largest, lines)
}
