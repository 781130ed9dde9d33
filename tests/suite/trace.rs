//! Where a figure came from.

use tieout::{Depth, Direction, Extreme, Status};

use crate::support::{filing, snapshot, tieout, years};

#[test]
fn the_default_trace_fits_two_screens_and_says_how_to_go_on() {
    let text = tieout(&["trace", "exhibits/2025", "(8)"]).ok();
    assert!(text.lines().count() < 100 && text.contains("--depth") && text.contains("--all"));
    snapshot("trace-2025", &text);
}

#[test]
fn every_figure_traces_to_lines_that_hold_it() {
    for year in years() {
        let results = filing(&year).evaluate().unwrap();
        for figure in results.figures() {
            let step =
                &results.trace(&figure.reference, Direction::Precedents, Depth::Levels(0)).unwrap().steps[0];
            let source = std::fs::read_to_string(&step.location.file).unwrap();
            let written = source.lines().nth(step.location.line - 1).unwrap();
            let expected = step.formula.as_ref().unwrap_or(&figure.shown);
            assert!(
                written.contains(expected) || written.contains("total:"),
                "{year} {}: {written}",
                figure.reference
            );
        }
    }
}

#[test]
fn a_step_has_the_values_put_in_and_the_rounding() {
    let json = tieout(&[
        "trace",
        "exhibits/2017",
        "(5a)[Total]",
        "--depth",
        "1",
        "--format",
        "json",
        "--set",
        "(4a)=10%",
    ])
    .json();
    let (step, input) = (&json["steps"][0], &json["steps"][2]);
    assert_eq!(step["formula"], "(5a)[Total] = (3b) / (1.0 - (4a))");
    assert_eq!(step["substituted"], "0.6194 / (1.0 - 10%)");
    assert!(step["unrounded"].as_str().unwrap().starts_with("0.688222222222"));
    assert_eq!(
        (&step["value"], &step["rounded_to"], &json["complete"]),
        (&"0.6882".into(), &4.into(), &false.into())
    );
    assert_eq!(
        (&input["location"]["file"], &input["note"]),
        (&"--set".into(), &"$2,744,000 on a Post-HB175, Pre-HB373 basis.".into())
    );
}

#[test]
fn a_fit_shows_the_points_it_used_and_dropped() {
    let trace = filing("2025")
        .evaluate()
        .unwrap()
        .trace("indemnity.b", Direction::Precedents, Depth::Levels(0))
        .unwrap();
    let points: Vec<_> = trace.steps[0].fits[0]
        .points
        .iter()
        .map(|point| (point.key.as_str(), point.x.to_string(), point.dropped))
        .collect();
    assert_eq!(points.len(), 7);
    assert_eq!(
        points[1..4],
        [
            ("2018", "6".into(), None),
            ("2019", "7".into(), Some(Extreme::Highest)),
            ("2020", "8".into(), Some(Extreme::Lowest))
        ]
    );
    assert!(trace.to_string().contains("2019: x = 7, y = 0.9074, dropped as the highest"));
}

#[test]
fn each_figure_is_spelled_out_once() {
    let text = tieout(&["trace", "exhibits/2025", "residual_change", "--all"]).ok();
    assert_eq!(text.matches("frequency.claims[2013] = 18.44").count(), 1);
    assert!(text.contains("shown above") && !text.contains("goes on to"));
}

#[test]
fn dependents_inputs_and_whole_lines() {
    let results = filing("2021").evaluate().unwrap();
    let reached = |reference, direction| {
        let steps = results.trace(reference, direction, Depth::All).unwrap().steps;
        steps.into_iter().map(|step| (step.figure.reference, step.figure.status)).collect::<Vec<_>>()
    };
    let fed: Vec<_> =
        reached("(16)", Direction::Dependents).into_iter().map(|(reference, _)| reference).collect();
    assert_eq!(
        fed,
        [
            "summary.(16)",
            "summary.(17)[Mfg.]",
            "summary.(17)[Cont.]",
            "summary.(17)[Other]",
            "summary.(17)[Total]"
        ]
    );
    assert_eq!(
        reached("(12)[Mfg.]", Direction::Inputs),
        [("summary.(10)[Mfg.]".into(), Status::Input), ("summary.(11)[Mfg.]".into(), Status::Input)]
    );
    assert_eq!(results.trace("4a", Direction::Precedents, Depth::Screen).unwrap().roots.len(), 3);
}

#[test]
fn the_graph_has_an_arrow_for_each_precedent() {
    let dot = tieout(&["trace", "exhibits/2025", "(8)", "--depth", "1", "--format", "dot"]).ok();
    assert!(dot.starts_with("digraph") && dot.contains("n0 [label=\"summary.(8) = 0.9429\\n"));
    assert_eq!(
        dot.lines().filter(|row| row.contains("->")).collect::<Vec<_>>(),
        ["  n1 -> n0;", "  n2 -> n0;"]
    );
}
