use proptest::prelude::*;

use super::*;

/// The tree's shape, with each scalar's text and place.
fn described(node: &Node) -> String {
    match node {
        Node::Scalar(text) => format!("{:?} at {:?}", text.as_str(), text.span.range()),
        Node::List(list) => format!("{:?}", list.1.iter().map(described).collect::<Vec<_>>()),
        Node::Map(map) => {
            map.1.iter().map(|(key, value)| format!("{{{key}: {}}}", described(value))).collect()
        }
    }
}

/// Asserts that the fast path declines or gives just what the parser gives, and says whether it was taken.
#[track_caller]
fn takes_fast_path(text: &str) -> bool {
    let (file, cuts) = (SourceFile::new("test", text), plain_rows::cuts(text));
    let outcome = |(tree, messages): (Option<Node>, Messages)| {
        (tree.as_ref().map(described), messages.into_error().to_string())
    };
    let fast = outcome(parse_text(&file, &plain_rows::without(text, &cuts), &cuts));
    let is_taken = !cuts.is_empty() && fast.0.is_some();
    if is_taken {
        assert_eq!(fast, outcome(parse_text(&file, text, &[])), "{text}");
    }
    is_taken
}

#[test]
fn plain_rows_are_the_parsers_for_every_character_in_every_place() {
    let characters = || ('\0'..='\u{a0}').chain(['é', '\u{2028}', '\u{feff}', '“']);
    let items = characters().flat_map(|c| {
        [
            format!("{c}"),
            format!("{c}a"),
            format!("a{c}"),
            format!("a{c}b"),
            format!("a {c} b"),
            format!("(1) {c}"),
            format!("a{c}{c}"),
        ]
    });
    let words = [
        "null", "Null", "NULL", "true", "False", "nan", "inf", "e3", "x 1,250", "a  ", "a ---", "a ...",
        "(1,250)",
    ];
    let mut taken = 0;
    for item in items.chain(words.map(str::to_owned)) {
        // The first row and the last are the parser's own, and those beside them are the edges of the cut.
        for place in [0, 1, 17, 34, 35] {
            let row =
                |row: usize| if row == place { format!("  - {item}\n") } else { format!("  - x{row} = 1\n") };
            taken +=
                usize::from(takes_fast_path(&format!("lines:\n{}", (0..36).map(row).collect::<String>())));
        }
    }
    assert!(taken > 3000, "{taken}");
}

#[test]
fn plain_rows_are_taken_from_their_least_length_at_any_indent() {
    for (length, indent, end) in
        (0..40).flat_map(|length| [(length, 0, ""), (length, 3, "z: 0.50\n"), (length, 70, "# end")])
    {
        let rows: String = (0..length).map(|row| format!("{}- ({row}) = 2\n", " ".repeat(indent))).collect();
        assert_eq!(takes_fast_path(&format!("k:\n{rows}{end}")), length >= 16, "{length} rows");
    }
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn plain_rows_are_the_parsers_in_any_surroundings(
        parts in prop::collection::vec((0..14_usize, "[(a-z][ -~]{0,8}", 0..3_usize, 0..14_usize, 14..22_usize), 1..4),
    ) {
        const BEFORE: [&str; 14] = ["", "k:\n", "k:\n", "k: &a\n", "k: |\n", "k: >\n", "k: \"\n", "k: [\n", "k: plain\n", "- plain\n", "k:\n- 1.50\n", "k:\n  - x: 1\n", "k: '\n", "é: 1\nk:\n"];
        const AFTER: [&str; 14] = ["", "", "", "      goes on\n", "\"\n", "]\n", "z: *a\n", "  - 0.50\n", "  - >\n    folded\n", "z:\n", "# note\n", "  - é\n", "'\n", "---\n"];
        let part = |(number, (before, item, indent, after, length)): (usize, &(usize, String, usize, usize, usize))| {
            let rows: String = (0..*length).map(|row| format!("{}- {item}{}\n", "  ".repeat(*indent), " 1".repeat(row % 2))).collect();
            format!("{}{rows}{}", BEFORE[*before].replace('k', &format!("k{number}")), AFTER[*after])
        };
        takes_fast_path(&parts.iter().enumerate().map(part).collect::<String>());
    }
}

fn read(text: &str) -> Result<Node, String> {
    let mut messages = Messages::default();
    parse(&SourceFile::new("test", text), &mut messages).ok_or_else(|| messages.into_error().to_string())
}

#[test]
fn brackets_in_text_are_not_nesting() {
    for item in [
        "- label: Band - [1, 2)\n",
        "- label: Band ? [1, 2) {3\n  note: x\n",
        "- Band:[1, 2)\n",
        "- \"a\\\" [1, 2)\"\n",
        "- 'it''s: [1, 2)'\n",
        "- \"two rows\n  [1, 2)\"\n",
        "- note: >\n    [1, 2)\n\n    see: [3, 4)\n",
        "- note: bands\n    [1, 2)\n",
        "- {label: \"[1, 2)\", it's: '{'}\n",
        "- x  # [1, 2)\n",
    ] {
        assert!(matches!(read(&item.repeat(100)), Ok(Node::List(list)) if list.1.len() == 100), "{item}");
    }
}

#[test]
fn deep_brackets_are_found_wherever_they_may_open() {
    for before in [
        "",
        "k: ",
        "- - ",
        "k: &a ",
        "k: !t ",
        "--- ",
        "\"k\": ",
        "a: text\nb:\n  ",
        "- a: |\n    x\n  b: ",
        "k: [it's, ",
        "{\"k\":",
        "? ",
    ] {
        for opener in ["[", "{a: ", "[\n "] {
            let file = SourceFile::new("test", format!("{before}{}", opener.repeat(70)));
            assert!(nesting::check(&file).is_err(), "{before}{opener}");
        }
    }
}

/// Each scalar's text, and the row that it is said to stand in.
fn rows(node: &Node) -> Vec<String> {
    match node {
        Node::Scalar(text) => vec![format!("{}@{}", text.as_str().trim(), text.span.location().line)],
        Node::List(list) => list.1.iter().flat_map(rows).collect(),
        Node::Map(map) => map.1.iter().flat_map(|(_, value)| rows(value)).collect(),
    }
}

#[test]
fn what_an_alias_repeats_is_placed_at_its_anchor() {
    for (text, expected) in [
        ("a: &x\n  - k: >\n      p\n      q\nb: *x\nc: >\n  r\n  s\n", "p q@3 p q@3 r s@7"),
        ("a: &x >\n  p\n  q\nb:\n  - *x\n  - \"r\\ts\"\n  - *x\n", "p q@2 p q@2 r\ts@6 p q@2"),
        ("a: &x 'p''q'\nb: [[*x, 0.50],\n  'r''s', *x]\n", "p'q@1 p'q@1 0.50@2 r's@3 p'q@1"),
        (
            "a: &x 'p''q'\nb: &y\n  - *x\n  - 'r''s'\nc: *y\nd: &x 't''u'\ne: *x\n",
            "p'q@1 p'q@1 r's@4 p'q@1 r's@4 t'u@6 t'u@6",
        ),
        (
            "a: &x {k: 1, j: 2}\nb: &y {j: 3, i: 4}\nc:\n  <<: [*x, *y]\n  k: 5\n",
            "1@1 2@1 3@2 4@2 2@1 4@2 5@5",
        ),
    ] {
        assert_eq!(rows(&read(text).unwrap()).join(" "), expected);
    }
}
