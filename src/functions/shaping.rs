//! The functions that pick, number or shift a series. The plan carries them out.

use super::Parameter::{Axis, Count, Series, Value as One};
use super::Rule::Shape;
use super::table::USUAL;
use super::{Excel, Function, Shaping};

const SHAPING: Function = Function { parameters: &[Series("series")], excel: Excel::None, ..USUAL };

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        name: "last",
        parameters: &[Series("series"), Count("n")],
        summary: "The last n points of a series, with their keys. n is a number, a param or a key.",
        example: ("sum(last({1, 2, 3, 4}, 2))", "7"),
        rule: Shape(Shaping::Last),
        ..SHAPING
    },
    Function {
        name: "latest",
        parameters: &[Series("series"), Count("n")],
        optional: 1,
        summary: "The last n points, or all if there are fewer. Without n, the last point alone: of a triangle's rows, the latest diagonal.",
        example: ("average(latest({1, 2, 6}, 5)) + latest({1, 2, 6})", "9"),
        rule: Shape(Shaping::Latest),
        ..SHAPING
    },
    Function {
        name: "next",
        parameters: &[One("figure"), Axis],
        optional: 1,
        summary: "The figure at the next key of an axis, by default its line's last. A line that uses it has only the keys at which all its operands exist.",
        example: ("next(x) / x", "2, 3"),
        rule: Shape(Shaping::Next),
        ..SHAPING
    },
    Function {
        name: "previous",
        parameters: &[One("figure"), Axis],
        optional: 1,
        summary: "The same, at the key before.",
        example: ("x - previous(x)", "10, 40"),
        rule: Shape(Shaping::Previous),
        ..SHAPING
    },
    Function {
        name: "so_far",
        summary: "The points up to and including the current key, for a running sum.",
        example: ("sum(so_far(x))", "10, 30, 90"),
        rule: Shape(Shaping::SoFar),
        ..SHAPING
    },
    Function {
        name: "onward",
        summary: "The points from the current key on, for a cumulative factor. Past the last there are none, whose product is 1.",
        example: ("product(onward(x))", "12000, 1200, 60"),
        rule: Shape(Shaping::Onward),
        ..SHAPING
    },
    Function {
        name: "exclude_high_low",
        parameters: &[Series("series"), Count("least")],
        optional: 1,
        summary: "The series without its highest and its lowest point. Of equal points the earliest goes. The rest keep their keys, and so their x. With `least`, a series of fewer points is kept whole.",
        example: ("average(exclude_high_low({9, 2, 4, 1}))", "3"),
        rule: Shape(Shaping::ExcludeHighLow),
        ..SHAPING
    },
    Function {
        name: "position",
        summary: "Numbers the points of a series from 1, whatever their keys.",
        example: ("sum(position({0.69, 0.61, 0.57}))", "6"),
        rule: Shape(Shaping::Position),
        ..SHAPING
    },
    Function {
        name: "keys",
        summary: "The keys of a series as numbers, such as its policy years. A series in braces has the keys 1, 2, 3 and so on.",
        example: ("sum(keys(last({0.69, 0.61, 0.57}, 2)))", "5"),
        rule: Shape(Shaping::Keys),
        ..SHAPING
    },
];
