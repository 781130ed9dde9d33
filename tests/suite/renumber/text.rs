//! What is rewritten in the exhibit file. Each case marks a place that must change as `«old→new»`.

use super::refused;
use crate::support::Desk;

/// The text before and after.
pub(super) fn sides(marked: &str) -> [String; 2] {
    [0, 1]
        .map(|side| marked.split(['«', '»']).map(|part| part.split('→').nth(side).unwrap_or(part)).collect())
}

/// Gives the warnings.
#[track_caller]
fn rewrites(asked: &str, marked: &str) -> String {
    let (desk, [before, after]) = (Desk::new(), sides(marked));
    let output = desk.write("x.yaml", before).type_in(&format!("renumber x.yaml {asked}"));
    assert_eq!((output.status, desk.read("x.yaml")), (0, after), "{}", output.err);
    output.err
}

#[test]
fn every_kind_of_reference_moves_and_nothing_else() {
    let warnings = rewrites(
        "--make-room 1",
        r#"title: "Up {(«2→3»):0.0}, not {other.(1)}"
axes: {n: 1 .. 3, kind: ["(1)", "(2)"]}
pages:
  main:
    - subtitle: '{(«2→3»)} it''s {{braces}}'
      chart: {fit: («4→5»), title: "{(«2→3»)}"}
      lines:
        - {input: "(«1→2»)[n]", value: {1: 2, 2: 3, 3: 5}, rolls_from: («3A→4A»)}
        - input: ( «2→3» )
          value: (1)
          require: [(«2→3») < 0, "(«2→3») \u003c («1→2»)[1]"]
          message: "{(«2→3»)}"
        - formula:
            - («3a→4a»)[1 .. 2] = («1→2») + other.(1)
            - («3a→4a»)[3] = if(true, 1, («2→3»))
        - formula: >-
            («4→5») = slope((«1→2»), keys((«1→2»))) +
              main.(«2→3»)
        - {formula: "(«5→6»)[n] = 2", not_applicable: "(«5→6»)[2] = 1"}
        - word[kind] = sum((«2→3»)..(«2→3»))
  other:
    lines:
      - (1) = main.(«2→3») + sum(main.(«1→2»)[1 .. 2])
      - (2) = (1)
"#,
    );
    assert!(warnings.matches("warning").count() == 2 && warnings.contains("x.yaml:2:"), "{warnings}");
}

#[test]
fn words_names_and_params_are_renamed() {
    rewrites(
        "rate=level Total=all stable=steady ratio=share latest=last_year (3)=third word=(9)",
        "params: {«latest→last_year»: 2020, next: «latest→last_year» + 1}
axes:
  year: {keys: «latest→last_year» - 1 .. «latest→last_year», total: Total, label: '{year} of {«latest→last_year»}'}
pages:
  a:
    columns: year
    lines:
      - {label: 'The rate is {«rate→level»}', input: «rate→level», value: 2}
      - «Total→all» = «rate→level» * 2
      - {name: «stable→steady», formula: '(1)[year] = «Total→all»', total: sum}
      - {name: «ratio→share», each: year, formula: '(2a)..(2b) = (1)[«latest→last_year»]'}
      - {formula: '«(3)→third» = (1)[Total] + «ratio_2→share_2»', under: Total}
      - «word→(9)» = «(3)→third»
  b:
    lines:
      - rated = a.«rate→level» + «stable→steady»[«latest→last_year»] + «ratio_1→share_1» + a.«word→(9)»
",
    );
}

#[test]
fn a_new_word_may_not_hide_another_line() {
    let desk = Desk::new();
    let pages = |last: &str| {
        format!(
            "pages:\n  a:\n    lines: [{{name: far, formula: (1) = 2}}]\n  b:\n    lines: [near = 2, {last}]\n"
        )
    };
    refused(
        desk.write("x.yaml", pages("x = far")),
        "renumber x.yaml near=far",
        "b.x would no longer be the same figure",
    );
    refused(
        desk.write("x.yaml", pages("{label: '{far}', formula: x = 1}")),
        "renumber x.yaml near=far",
        "would then read another line",
    );
}

#[test]
fn a_run_keeps_its_lines_across_a_gap_and_is_joined_again() {
    let marked = "lines:\n  - (1) = 1\n  - («2→3») = 20\n  - («3→4») = 300\n  - total = sum(«(1) .. (3)→{(1) .. (1), (3) .. (4)}») + sum((«2→3»)..(«3→4»))\n";
    assert!(rewrites("--make-room 2", marked).contains("if a new line belongs in it"));
    let (desk, [before, after]) = (Desk::new(), sides(marked));
    assert_eq!(desk.write("x.yaml", after).type_in("eval x.yaml total").ok(), "641\n");
    desk.type_in("renumber x.yaml --close-gaps").ok();
    assert_eq!(desk.read("x.yaml"), before);
}

#[test]
fn a_number_among_words_moves_only_if_it_is_surely_the_line() {
    let warnings = rewrites(
        "--make-room 1",
        "pages:
  main:
    notes:
      - Lines («1→2») and («2→3») are rounded. See Col. («2→3»), and («3a→4a»).
      - Trended, («1→2») x («2→3»)
      - As column (1) of the trend page, or trend.(2), under Section 12(1).
      - There are two causes, (1) weather and (2) law.
      - From Exhibit 7, line (2).
      - Line (3) is in two parts.
    lines:
      - {input: («1→2»), value: 1, source: Line (1)}
      - («2→3») = («1→2»)  # twice (2)
      - («3a→4a») = («2→3»)
  trend:
    notes: [Line (1) is not line («1→2») of the main page., Compare main.(«2→3»).]
    lines:
      - (1) = 1
      - {formula: (2) = main.(«1→2»), prints: 'Page 12.1, line («1→2»)', note: 'Page 12.1, line (2)'}
",
    );
    let places: Vec<_> =
        warnings.lines().filter_map(|row| row.strip_prefix("x.yaml:")?.split(": ").next()).collect();
    assert_eq!(places, ["7:31", "7:47", "8:30", "9:14", "11:45", "12:28", "15:18", "18:89"], "{warnings}");
    assert!(warnings.contains("if it means the line of `main`, write (3)"));
}

const SHARED: &str = "templates:
  t:
    takes: [part, base]
    lines:
      - {name: '${part}_«first→start»', formula: («1→2») = $base, note: See line («1→2»).}
      - &twice {formula: («2→3») = («1→2») * 2}
pages:
  a:
    lines: [{use: t, with: {part: a, base: c.(1)}}]
  b:
    lines: [{use: t, with: {part: b, base: a.(«2→3») + a_«first→start»}}]
  c:
    lines: [(1) = 5]
";

#[test]
fn a_template_changes_only_when_that_is_right_for_all_its_uses() {
    rewrites("--page a --page b 1=2 2=3", &SHARED.replace("«first→start»", "first"));
    rewrites("a_first=a_start b_first=b_start", &SHARED.replace("«1→2»", "1").replace("«2→3»", "2"));
    let [before, _] = sides(SHARED);
    // What a template is given belongs to that one use.
    rewrites("c.1=7", &before.replace("c.(1)", "c.(«1→7»)").replace("[(1) = 5", "[(«1→7») = 5"));
    refused(
        Desk::new().write("x.yaml", before),
        "renumber x.yaml 2=3",
        "written once for both a.(2) and b.(2)",
    );
}

#[test]
fn what_an_alias_repeats_is_shared_too() {
    let text = "pages:\n  a: &page\n    lines: [(«1→2») = 1]\n  b: *page\n";
    rewrites("--page a --page b 1=2", text);
    refused(Desk::new().write("x.yaml", &sides(text)[0]), "renumber x.yaml 1=2", "written once for both");
}

#[test]
fn every_encoding_is_kept() {
    let sides = sides("# Prämie\u{a0}€\r\nlines:\r  - («9→10») = 1\n  - «x→größe» =\u{a0}(«9→10»)\r\n");
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}# 𝄞").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}# 𝄞\n{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
    ];
    for encoded in encodings {
        let desk = Desk::new();
        desk.write("x.yaml", encoded(&sides[0])).type_in("renumber x.yaml 9=10 x=größe").ok();
        assert_eq!(std::fs::read(desk.path("x.yaml")).unwrap(), encoded(&sides[1]));
    }
}
