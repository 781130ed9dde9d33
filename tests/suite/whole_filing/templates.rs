use crate::support::{Desk, evaluated, value};

const TEMPLATES: &str = "
templates:
  loaded:
    takes: [line, load]
    lines:
      - {label: Loaded by $load over $$5, name: \"${line}_loaded\", formula: (2) = $line * (1 + $load)}
  part:
    takes: [line, more]
    tables:
      - lines: [$line = 100, $more]
pages:
  a:
    - use: part
      with: {line: x, more: [{use: loaded, with: {line: x, load: 10%}}, (3) = (2) * 2]}
  b:
    - {use: part, with: {line: y, more: []}}
";

#[test]
fn a_template_takes_words_lists_and_other_templates() {
    let results = evaluated(TEMPLATES);
    assert_eq!(["x_loaded", "a.(3)", "b.y"].map(|name| value(&results, name)), ["110", "220", "100"]);
    assert_eq!(results.figure("x_loaded").unwrap().label.unwrap(), "Loaded by 10% over $5");
}

#[test]
fn a_mistake_in_using_one_is_named() {
    for (old, new, words) in [
        ("use: loaded", "use: loded", "did you mean `loaded`?"),
        (", load: 10%", "", "the template `loaded` needs load"),
        ("load: 10%", "load: 10%, lode: 1", "takes no `lode`"),
        ("${line}_loaded", "$line_loaded", "write ${line}_loaded"),
        (
            "[$line = 100, $more]",
            "[{use: part, with: {line: z, more: []}}]",
            "gives tables, but lines are needed",
        ),
        ("- lines: [$line = 100, $more]", "- {use: part, with: {line: z, more: []}}", "uses itself"),
    ] {
        Desk::new().write("x.yaml", TEMPLATES.replace(old, new)).type_in("run x.yaml").refused(words);
    }
}

#[test]
fn a_range_has_a_message_of_its_own() {
    for (range, typed, words) in [
        ("0 .. 1", "8.76", "for a percentage, type 8.76% or 0.0876"),
        ("0.5 .. 1.5", "1.02%", "type 1.02"),
        ("0.5 .. 1.5", "0.02", "type the factor 1.02"),
        ("0 ..", "-3", "x is -3, but must be at least 0"),
        ("1 .. 0", "1", "put the lower one first"),
        ("0 to 1", "1", "two dots"),
    ] {
        let exhibit = format!("lines:\n  - {{input: x, value: {typed}, between: {range}}}\n  - y = x\n");
        Desk::new().write("x.yaml", exhibit).type_in("run x.yaml").refused(words);
    }
}
