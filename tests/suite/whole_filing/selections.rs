use crate::support::Desk;

fn selected(figure: &str) -> Desk {
    let desk = Desk::new();
    let exhibit = "axes: {age: [12, 24]}\nlines:\n  - {input: \"(1)[age]\", value: {12: 1.792, 24: 1.247}}\n  \
                   - {label: Selected, formula: (2) = (1), selectable: true}\n  - (3) = product((2))\n";
    desk.write("x/exhibit.yaml", exhibit).write("x/inputs.yaml", format!("(2):\n  12: {figure}\n"));
    desk
}

const WITH_REASON: &str = "{value: 1.500, reason: Claims close sooner}";

#[test]
fn a_selection_is_used_marked_and_traced_with_no_warning() {
    let desk = selected(WITH_REASON);
    let run = desk.type_in("run x");
    assert_eq!(run.err, "");
    assert!(
        run.out.contains("1.500*")
            && run.out.contains("1.500 is selected in place of 1.792: Claims close sooner.")
    );
    assert_eq!(desk.type_in("eval x (3)").ok(), "1.8705\n");
    let step = &desk.type_in("trace x (2)[12] --format json").json()["steps"][0];
    assert_eq!(
        [&step["status"], &step["replaced"], &step["reason"]],
        ["selected", "1.792", "Claims close sooner"]
    );
}

#[test]
fn it_needs_its_reason_and_a_line_that_allows_it() {
    selected("1.500").type_in("run x").refused("gives no reason");
    selected(WITH_REASON)
        .edit("x/exhibit.yaml", ", selectable: true", "")
        .type_in("run x")
        .refused("`selectable: true`");
}

#[test]
fn it_survives_every_kind_of_inputs_file() {
    for name in ["inputs.csv", "inputs.xlsx"] {
        let desk = selected(WITH_REASON);
        let before = desk.type_in("run x").ok();
        desk.type_in(&format!("inputs x -o x/{name}")).ok();
        std::fs::remove_file(desk.path("x/inputs.yaml")).unwrap();
        assert_eq!(desk.type_in("run x").ok(), before, "{name}");
    }
}

#[test]
fn it_can_be_frozen_and_is_up_for_review_next_year() {
    let desk = selected(WITH_REASON);
    desk.type_in("freeze x").ok();
    desk.type_in("check x --strict").ok();
    assert!(desk.type_in("new y --from x --keep-inputs").ok().contains("Review 1 selection"));
    assert!(desk.type_in("run y").ok().contains("1.500~"));
    assert_eq!(desk.edit("x/inputs.yaml", "1.500", "1.510").type_in("check x").status, 1);
}
