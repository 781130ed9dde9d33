//! The fields of `exhibit.yaml`. Their doc comments are the descriptions in `tieout schema`.

use std::borrow::Cow;
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use super::fields::{FromYaml, Named, fields, known_fields, schema};
use super::{Flag, List, Node, Prose, Text, format_version, templates, yaml};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Messages, SourceFile, Span};

fields! {
    /// A Tieout exhibit: the layout and formulas of one filing.
    #[schemars(title = "Tieout exhibit")]
    struct ExhibitSpec as "an exhibit" {
        /// The version of the file format. It is 1, also when left out.
        format: Text,
        /// The exhibit's title. Like every label, it can show {params} and {figures} in braces.
        title: Prose,
        /// Where the filing stands, such as Draft, Amended or Superseded.
        status: Prose,
        /// Paragraphs printed under the title.
        notes: List<Prose>,
        /// What is printed at the top of every sheet of paper.
        header: MarginSpec,
        /// What is printed at the foot of every sheet of paper.
        footer: MarginSpec,
        /// Whole numbers and dates that fix the layout, such as the latest policy year.
        params: Named<Text>,
        /// The keys that lines can have, such as policy years, and named parts of them.
        axes: Named<AxisEntry>,
        /// Decimal places kept of each result, unless its table or line says otherwise; or `none`.
        round: Text,
        /// Other exhibits whose figures its formulas read, each under a name: `premium: ../on-level`.
        uses: Named<Text>,
        /// Tables or lines that are written once and used several times.
        templates: Named<TemplateSpec>,
        /// The pages, by name. Each is a list of tables.
        pages: Named<List<TableEntry>>,
        /// The lines of an exhibit that has a single table, in place of `pages`.
        lines: List<LineEntry>,
    }
}

fields! {
    /// An axis, or with `of` a named part of one.
    struct AxisSpec as "an axis" {
        /// The keys: a list, or a range such as `latest - 12 .. latest`.
        keys: KeysSpec,
        /// The name of one more key, which holds a total or an average.
        total: Text,
        /// The heading printed over the keys, such as Policy Year.
        title: Prose,
        /// How each key is printed, such as "{points} pt".
        label: Prose,
        /// A CSV file or workbook with a row for each key. Without it or `keys`, an input's file gives them.
        file: Text,
        /// The sheet of that workbook.
        sheet: Text,
        /// The heading of the column of keys, if it is not the axis's name or title.
        column: Text,
        /// The heading of the column of words to print beside each key, if it is not name, label or description.
        labels: Text,
        /// The axis whose keys these keys group, as a column of its file says.
        groups: Text,
        /// The axis that this is a part of.
        of: Text,
        /// Keys that the part leaves out.
        except: KeysSpec,
        /// How many of the latest keys the part keeps.
        last: Text,
    }
}

fields! {
    /// A table of lines.
    struct TableSpec as "a table" {
        /// The heading over the table.
        title: Prose,
        /// A smaller heading under the title.
        subtitle: Prose,
        /// The axis whose keys run across, with the lines running down.
        columns: Text,
        /// The axis whose keys run down, with the lines running across.
        rows: Text,
        /// Decimal places kept of each result in this table; or `none`.
        round: Text,
        /// The display format of this table's lines, such as 0.0%.
        show: Text,
        /// The data file of this table's inputs that have keys.
        file: Text,
        /// The sheet of that workbook.
        sheet: Text,
        /// The lines: each a formula, or a set of fields.
        lines: List<LineEntry>,
        /// Footnotes printed under the table.
        notes: List<Prose>,
        /// Charts to draw beside the table.
        chart: List<ChartSpec>,
        /// Keeps all its lines off the printed page.
        hidden: Flag,
        /// Parts of the header that differ on this table's page.
        header: MarginSpec,
        /// Parts of the footer that differ on this table's page.
        footer: MarginSpec,
    }
}

fields! {
    /// A header or footer. Its rows can show {page} and {pages} of paper, {sheet} and {sheets} of the exhibit, {title}, {status} and figures.
    #[derive(Clone)]
    struct MarginSpec as "a header or footer" {
        /// The rows on the left.
        left: List<Prose>,
        /// The rows in the middle.
        center: List<Prose>,
        /// The rows on the right.
        right: List<Prose>,
    }
}

fields! {
    /// A line of the exhibit, or with only `require` a condition that must hold.
    struct LineSpec as "a line" {
        /// The words printed beside the figures. They can show {params} and {figures} in braces.
        label: Prose,
        /// A name that stays the same from year to year, whatever the line's number.
        name: Text,
        /// The equation, such as `(5a) = (3b) / (1.0 - (4a))`, or a list of them for different keys.
        formula: List<Text>,
        /// Declares given figures, with their keys: `(4a)` or `(3a)[Indemnity, Medical]`.
        input: Text,
        /// The input's figure, or its figures by key, for an exhibit without an inputs file.
        value: Node,
        /// A CSV file or workbook that holds the input's figures. With two axes, only the cells that it fills exist.
        file: Text,
        /// The sheet of that workbook.
        sheet: Text,
        /// The heading of the input's column there, if it is not the line's id, name or label.
        column: Text,
        /// An inputs file may give any of its figures in place of the formula's, with a reason.
        selectable: Flag,
        /// The lowest and the highest that its figures may be, such as `0 .. 1`. Either may be left out.
        between: Text,
        /// Repeats a run of lines such as `(1a)..(1d)`, one for each key of this axis.
        each: Text,
        /// Makes the line one figure in this column, where it also reads the other lines.
        under: Text,
        /// How the total cell is found: `sum`, `average`, or `input` when it is given.
        total: Text,
        /// Keys that print as N/A, and the neutral value that formulas use: `(1)[2009] = 1`.
        not_applicable: Text,
        /// Decimal places kept, which later lines then use; or `none`.
        round: Text,
        /// The display format, such as 0.0000, 0.0%, $#,##0 or m/d/yyyy. It never changes the value.
        show: Text,
        /// Words to print in place of its formula, or `nothing`.
        prints: Prose,
        /// Keeps a working line off the printed page.
        hidden: Flag,
        /// Makes a result stand out.
        emphasis: Flag,
        /// Printed formulas show this figure in place of its name, and its row moves to the page's foot.
        inline: Flag,
        /// True if the input hides no digits, as with a selection; false if even a figure such as 2 or 5% was rounded.
        exact: Flag,
        /// Where the input comes from. `implied` marks one that was read off the filing's own results.
        source: Prose,
        /// A footnote to the line.
        note: Prose,
        /// The line whose figures become this input's when `tieout new` starts the next filing.
        rolls_from: Text,
        /// What must hold, such as `0 < (4a) and (4a) < 1`. If it does not, the run stops.
        require: List<Text>,
        /// What to tell the user when `require` or `between` does not hold.
        message: Prose,
    }
}

fields! {
    /// A drawing of some lines, or of a trend fit with the points that it drops.
    struct ChartSpec as "a chart" {
        /// A figure whose formula holds the fit.
        fit: Text,
        /// The lines to draw, each along one axis, such as `severity` or `claims[2020]`.
        lines: List<Text>,
        /// More of them, to draw as bars.
        bars: List<Text>,
        /// The heading over the chart.
        title: Prose,
        /// The label of the horizontal axis. It defaults to the title of the points' axis.
        x: Prose,
        /// The label of the vertical axis. It defaults to the label of the line.
        y: Prose,
    }
}

fields! {
    /// Tables or lines in which $name or ${name} stands for a parameter.
    struct TemplateSpec as "a template" {
        /// The names of its parameters.
        takes: List<Text>,
        /// Its tables, for use in a page.
        #[schemars(with = "Option<List<TableEntry>>")]
        tables: Body,
        /// Its lines, for use in a table.
        #[schemars(with = "Option<List<LineEntry>>")]
        lines: Body,
    }
}

fields! {
    /// A template's tables or lines, in this place.
    struct UseSpec as "a use of a template" {
        /// The template's name.
        r#use: Text,
        /// A value for each of its parameters.
        with: Named<Body>,
    }
}

/// Anything at all, which is read only once it is in its place.
#[derive(Debug)]
pub(crate) struct Body(pub(crate) Node);

impl FromYaml for Body {
    fn read(node: Node, _: &str, _: &mut Messages) -> Option<Self> {
        Some(Self(node))
    }
}
schema!(Body, |_| {});

#[derive(Debug)]
pub(crate) struct TableEntry(pub(crate) TableSpec);

impl FromYaml for TableEntry {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        TableSpec::read(node, field, messages).map(Self)
    }
}
schema!(TableEntry, |generator| { "anyOf": [generator.subschema_for::<TableSpec>(), generator.subschema_for::<UseSpec>()] });

#[derive(Debug)]
pub(crate) enum KeysSpec {
    /// Ranges and whole numbers, which may use params.
    Computed(Text),
    Listed(Vec<Text>),
}

impl FromYaml for KeysSpec {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        match node {
            Node::List(_) => List::read(node, field, messages).map(|list| Self::Listed(list.0)),
            _ => Text::read(node, field, messages).map(Self::Computed),
        }
    }
}
schema!(KeysSpec, |generator| { "anyOf": [generator.subschema_for::<List<Text>>()] });

/// An axis, which may be written as its keys alone.
#[derive(Debug)]
pub(crate) struct AxisEntry(pub(crate) AxisSpec);

impl FromYaml for AxisEntry {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        match node {
            Node::Map(_) => AxisSpec::read(node, field, messages).map(Self),
            _ if node.is_blank() => Some(Self(AxisSpec::default())),
            _ => Some(Self(AxisSpec {
                keys: Some(KeysSpec::read(node, field, messages)?),
                ..AxisSpec::default()
            })),
        }
    }
}
schema!(AxisEntry, |generator| { "anyOf": [generator.subschema_for::<KeysSpec>(), generator.subschema_for::<AxisSpec>()] });

#[derive(Debug)]
pub(crate) enum LineEntry {
    Formula(Text),
    Fields(Box<(Span, LineSpec)>),
}

impl FromYaml for LineEntry {
    fn read(node: Node, field: &str, messages: &mut Messages) -> Option<Self> {
        match node {
            Node::Scalar(_) => Text::read(node, field, messages).map(Self::Formula),
            _ => {
                let span = node.entries().first().map_or(node.span(), |(key, _)| &key.span).clone();
                let mut own = Messages::default();
                let spec = LineSpec::read(node, field, &mut own);
                // A line that has lost its formula to a reported mistake needs no second message.
                let spec =
                    spec.filter(|spec| spec.formula.is_some() || spec.input.is_some() || !own.has_errors());
                messages.append(own);
                spec.map(|spec| Self::Fields(Box::new((span, spec))))
            }
        }
    }
}
schema!(LineEntry, |generator| {
    "anyOf": [{ "type": "string", "description": "A formula." }, generator.subschema_for::<LineSpec>(), generator.subschema_for::<UseSpec>()]
});

impl ExhibitSpec {
    pub(crate) fn parse(file: &Arc<SourceFile>, messages: &mut Messages) -> Option<Self> {
        let tree = yaml::parse(file, messages)?;
        messages.within(DiagnosticKind::Field, |messages| Self::of_tree(tree, file, messages))
    }

    fn of_tree(mut tree: Node, file: &Arc<SourceFile>, messages: &mut Messages) -> Option<Self> {
        if let Some(version) = tree.get("format") {
            messages.keep(format_version(version))?;
        }
        templates::write_out(&mut tree, messages)?;
        let had_errors = messages.has_errors();
        let spec = if tree.is_blank() { Self::default() } else { Self::read(tree, "exhibit", messages)? };
        let problem = match (&spec.pages, &spec.lines) {
            (Some(_), Some(_)) => "an exhibit has either `pages` or `lines`, not both",
            (None, None) if messages.has_errors() && !had_errors => return None,
            (None, None) => "this exhibit has no lines",
            _ => return Some(spec),
        };
        let hint = "list formulas and inputs under `lines:`, or tables of them under `pages:`";
        messages.push(Diagnostic::error(problem).at(file.span(0..0)).help(hint));
        None
    }

    /// The JSON Schema of `exhibit.yaml`, in the draft that editors support best.
    pub(crate) fn schema() -> String {
        let schema =
            schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<Self>();
        format!("{:#}\n", schema.as_value())
    }
}
