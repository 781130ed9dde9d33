//! The five filings reproduce, and every bundled exhibit prints and ties out as its snapshot.

use tieout::{Status, Verdict};

use crate::support::{bundled, filing, snapshot, tieout, value, years};

#[test]
fn each_exhibit_prints_as_its_snapshot() {
    for year in bundled() {
        let output = tieout(&["run", &format!("exhibits/{year}")]);
        assert_eq!(output.err, "", "{year} has warnings");
        snapshot(&format!("run-{year}"), &output.ok());
    }
}

#[test]
fn each_exhibit_ties_out_as_its_snapshot() {
    for year in bundled() {
        let output = tieout(&["check", &format!("exhibits/{year}")]);
        assert_eq!(output.err, "", "{year} has warnings");
        snapshot(&format!("check-{year}"), &output.ok());
    }
}

#[test]
fn the_headlines_are_those_of_the_filings() {
    let headlines = [
        ("2010", "residual_change voluntary_change (9b) (10b)", "0.9709 0.9855 0.9625 0.9770"),
        ("2011", "residual_change voluntary_change", "1.2230 1.1681"),
        ("2017", "residual_change voluntary_change", "0.9509 0.9785"),
        ("2021", "residual_change voluntary_change (8b) (9b)", "0.8163 0.8060 0.7999 0.7898"),
        ("2025", "residual_change voluntary_change", "0.9429 0.9168"),
    ];
    for (year, references, filed) in headlines {
        let results = filing(year).evaluate().unwrap();
        assert_eq!(
            references.split(' ').map(|reference| value(&results, reference)).collect::<Vec<_>>().join(" "),
            filed,
            "{year}"
        );
    }
}

/// The shares are those that a separate calculation from the printed inputs reached.
#[test]
fn no_more_figures_are_off_than_hidden_digits_explain() {
    for (year, percent) in [("2010", 82), ("2011", 77), ("2017", 100), ("2021", 100), ("2025", 85)] {
        let exhibit = filing(year);
        let check = exhibit.evaluate().unwrap().check(&exhibit.filed().unwrap().unwrap()).unwrap();
        let exact = check.figures.iter().filter(|tie| tie.verdict == Verdict::Exact).count();
        assert!(exact * 100 >= percent * check.figures.len(), "{year}: {exact} of {}", check.figures.len());
        assert!(
            check.figures.iter().all(|tie| matches!(tie.verdict, Verdict::Exact | Verdict::Rounding)),
            "{year}"
        );
    }
}

#[test]
fn a_loss_ratio_or_a_claim_frequency_reaches_the_headline_through_its_fit() {
    for year in years() {
        let exhibit = filing(&year);
        let before = exhibit.evaluate().unwrap();
        // These years are in the selected fits, and before the four that the summary averages.
        for (line, fit) in
            [("medical.actual[latest - 4]", "medical.b"), ("frequency.claims[latest - 5]", "frequency.b")]
        {
            let raised = value(&before, &format!("{line} * 1.2"));
            let after = exhibit.inputs().unwrap().set(line, &raised).unwrap().evaluate().unwrap();
            for moved in [fit, "residual_change", "voluntary_change"] {
                assert_ne!(
                    value(&after, moved),
                    value(&before, moved),
                    "{year}: {line} does not move {moved}"
                );
            }
        }
    }
}

#[test]
fn a_percentage_typed_without_its_sign_stops_the_run() {
    for year in years() {
        let message = tieout(&["run", &format!("exhibits/{year}"), "--set", "excess_factor=8.76"])
            .refused("type 8.76% or 0.0876");
        assert_eq!(message.matches("error:").count(), 1, "{message}");
    }
    tieout(&["run", "exhibits/2025", "--set", "claims[2023]=9.8%"]).refused("a count per $1 million");
    tieout(&["run", "exhibits/2025", "--set", "trend_to=2020-12-01"])
        .refused("must be after policy year 2023");
    tieout(&["run", "exhibits/2025", "--set", "weight[2023]=45%"]).refused("They add up to 105.0%");
}

#[test]
fn the_only_filed_figure_that_is_an_input_is_the_implied_total() {
    for year in years() {
        let exhibit = filing(&year);
        let results = exhibit.evaluate().unwrap();
        let check = results.check(&exhibit.filed().unwrap().unwrap()).unwrap();
        let inputs: Vec<_> = check
            .figures
            .iter()
            .filter(|tie| tie.status == Status::Input)
            .map(|tie| &tie.reference)
            .collect();
        assert_eq!(inputs, [&results.figure("collectible_change[Total]").unwrap().reference], "{year}");
    }
}
