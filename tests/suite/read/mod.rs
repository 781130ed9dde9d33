//! `read`, on made-up filings and on Tieout's own pages.

mod command;
mod layouts;
mod own_pages;
mod pdfs;

use serde_json::Value;

use crate::support::Desk;

const EXHIBIT: &str = r#"
axes:
  part: {keys: [Injury, Damage], total: Total}
  year: {keys: 2021 .. 2024, title: Accident Year, total: Average}
round: 3
pages:
  summary:
    - title: Rate Indication
      columns: part
      lines:
        - {label: Experience Loss Ratio, input: "(1)[part]", total: sum}
        - {label: "Large Loss Load above {limit}", input: (2)}
        - {label: Loss Limit, input: limit, inline: true, hidden: true}
        - {label: Current Expense Ratio, input: (3)}
        - {label: Proposed Expense Ratio, input: (4)}
        - {label: Indicated Rate Change, formula: "(5) = (1) * (2) / (1 - (4))", under: Total}
        - {label: As a percentage, formula: change = (5) - 1, show: 0.0%}
  injury:
    - use: trend
      with: {part: Injury}
  damage:
    - use: trend
      with: {part: Damage}
templates:
  trend:
    takes: [part]
    tables:
      - title: Loss Trend, $part
        rows: year
        lines:
          - {label: Reported Losses, input: "(1)[year]"}
          - {label: Trend Factor, input: "(2)[year]"}
          - {label: Trended Losses, formula: (3) = (1) * (2), round: 0, total: average}
"#;

const SUMMARY: &str = "\
RATE INDICATION
                                         Injury   Damage    Total
(1)  Experience Loss Ratio                0.410    0.250    0.660
(2)  Large Loss Load above $250,000                         1.100
(3)  Current Expense Ratio                                  0.280
(4)  Proposed Expense Ratio                                 0.300
(5)  Indicated Rate Change                                  1.037
                                                             3.7%
";

const INJURY: &str = "\
LOSS TREND
INJURY

Accident    Reported     Trend     Trended
Year          Losses    Factor      Losses
                 (1)       (2)   (3) = (1) x (2)
2021           1,000     1.400       1,400
2022           2,000     1.300       2,600
2023           3,000     1.200       3,600
2024           4,000     1.100       4,400
Average                              3,000
";

const DAMAGE: &str = "\
LOSS TREND
DAMAGE

Accident    Reported     Trend     Trended
Year          Losses    Factor      Losses
                 (1)       (2)   (3) = (1) x (2)
2021             500     1.080         540
2022             600     1.060         636
2023             700     1.040         728
2024             800     1.020         816
Average                                680
";

/// The figures of each page, in the exhibit's order.
const SUMMARY_FIGURES: &str = "0.410 0.250 0.660 1.100 250000 0.280 0.300 1.037 0.037";
const INJURY_FIGURES: &str = "1000 2000 3000 4000 1.400 1.300 1.200 1.100 1400 2600 3600 4400 3000";
const DAMAGE_FIGURES: &str = "500 600 700 800 1.080 1.060 1.040 1.020 540 636 728 816 680";

fn whole() -> String {
    [SUMMARY, INJURY, DAMAGE].join("\n")
}

fn desk(exhibit: &str, filing: &str) -> Desk {
    let desk = Desk::new();
    desk.write("mine/exhibit.yaml", exhibit).write("filing.txt", filing);
    desk
}

/// The JSON of `read`.
struct Reading(Value);

impl Reading {
    #[track_caller]
    fn of(exhibit: &str, filing: &str) -> Self {
        Self::in_file(&desk(exhibit, filing), "mine", "filing.txt")
    }

    #[track_caller]
    fn in_file(desk: &Desk, exhibit: &str, file: &str) -> Self {
        let output = desk.run(&["read", exhibit, file, "--format", "json"]);
        assert!(output.status < 2, "{}", output.err);
        Self(serde_json::from_str(&output.out).unwrap())
    }

    fn figures(&self) -> &[Value] {
        self.0["figures"].as_array().unwrap()
    }

    /// The values whose references start so, with `_` for a blank.
    fn values(&self, start: &str) -> String {
        let own = self.figures().iter().filter(|figure| figure["ref"].as_str().unwrap().starts_with(start));
        own.map(|figure| figure["value"].as_str().unwrap_or("_")).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn figure(&self, reference: &str) -> &Value {
        self.figures().iter().find(|figure| figure["ref"] == reference).unwrap()
    }

    /// One field of each entry of a list.
    fn each(&self, list: &str, field: &str) -> Vec<&str> {
        self.0[list].as_array().unwrap().iter().map(|entry| entry[field].as_str().unwrap()).collect()
    }

    #[track_caller]
    fn assert_whole(&self) {
        assert_eq!(self.values(""), [SUMMARY_FIGURES, INJURY_FIGURES, DAMAGE_FIGURES].join(" "));
    }
}
