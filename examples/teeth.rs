//! Plants errors in the five filings, one at a time, and counts what `check` makes of them.
//!
//! `cargo run --release --example teeth` prints the tables of `docs/proof.md`.

use std::error::Error;
use std::fs;
use std::time::{Duration, Instant};

use tieout::{Check, Decimal, Exhibit, Proof, Value};

type Fallible<T> = Result<T, Box<dyn Error>>;

const YEARS: [&str; 5] = ["2010", "2011", "2017", "2021", "2025"];

/// A file of figures, with one of them changed.
fn changed(figures: &[(String, Value)], at: usize, to: Decimal) -> String {
    let row = |(index, (reference, value)): (usize, &(String, Value))| {
        format!("\"{reference}\": {}\n", if index == at { to.into() } else { *value })
    };
    figures.iter().enumerate().map(row).collect()
}

/// A typist's slips: the last two digits that differ swapped, each digit raised by 3, and the point moved either way.
fn slips(number: Decimal) -> Vec<Decimal> {
    let text = number.to_string().into_bytes();
    let digits: Vec<_> = (0..text.len()).filter(|&at| text[at].is_ascii_digit()).collect();
    let edited = |edit: &dyn Fn(&mut [u8])| {
        let mut text = text.clone();
        edit(&mut text);
        String::from_utf8(text).ok()?.parse::<Decimal>().ok()
    };
    let pair = digits.windows(2).rfind(|pair| text[pair[0]] != text[pair[1]]);
    let swapped = pair.and_then(|pair| edited(&|text| text.swap(pair[0], pair[1])));
    let raised = digits.iter().filter_map(|&at| edited(&|text| text[at] = b'0' + (text[at] - b'0' + 3) % 10));
    let moved = [number.scale() + 1, number.scale().saturating_sub(1)]
        .map(|scale| Decimal::from_i128_with_scale(number.mantissa(), scale));
    swapped.into_iter().chain(raised).chain(moved).filter(|slip| *slip != number).collect()
}

fn share(part: usize, whole: usize) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}

fn main() -> Fallible<()> {
    let folder = tempfile::tempdir()?;
    let (scratch, mut slowest) = (folder.path().join("figures.yaml"), Duration::ZERO);
    let mut timed = |check: &dyn Fn() -> Result<Check, tieout::Error>| {
        let start = Instant::now();
        let check = check();
        slowest = slowest.max(start.elapsed());
        check
    };
    let (mut misprints, mut typos) = (Vec::new(), Vec::new());
    for year in YEARS {
        let exhibit = Exhibit::open(format!("{}/exhibits/{year}", env!("CARGO_MANIFEST_DIR")))?;
        let (results, filed) = (exhibit.evaluate()?, exhibit.filed()?.ok_or("no filed figures")?);
        let figures: Vec<_> =
            results.check(&filed)?.figures.into_iter().map(|tie| (tie.reference, tie.filed)).collect();
        let mut row = format!("| {year} |");
        for units in [1, 2] {
            let mut proofs = Vec::new();
            for (at, sign) in (0..figures.len()).flat_map(|at| [(at, -1), (at, 1)]) {
                let number = figures[at].1.as_number().ok_or("a date is filed")?;
                fs::write(
                    &scratch,
                    changed(&figures, at, number + Decimal::new(sign * units, number.scale())),
                )?;
                proofs.push(timed(&|| results.check(&exhibit.read_filed(&scratch)?))?.proof);
            }
            let count = |wanted| proofs.iter().filter(|&&proof| proof == wanted).count();
            row += &format!(
                " {} | {} | {} |",
                share(count(Proof::Impossible), proofs.len()),
                count(Proof::Proved),
                count(Proof::NotProved)
            );
        }
        misprints.push(row);

        let inputs: Vec<_> = results
            .figures()
            .filter(|figure| figure.input)
            .filter_map(|it| Some((it.reference, it.value?)))
            .collect();
        let (mut planted, mut ranks) = (0, Vec::new());
        for (at, (reference, value)) in inputs.iter().enumerate() {
            for slip in value.as_number().map(slips).unwrap_or_default() {
                fs::write(&scratch, changed(&inputs[at..=at], 0, slip))?;
                planted += 1;
                // A slip that breaks a `require` stops the run, with a message of its own.
                let Ok(results) = exhibit.inputs()?.read(&scratch)?.evaluate() else { continue };
                let check = timed(&|| results.check(&filed))?;
                let rank = check
                    .suspects
                    .iter()
                    .position(|suspect| suspect.input && suspect.reference == *reference);
                ranks.extend((!check.passed).then_some(rank));
            }
        }
        let within =
            |first: usize| share(ranks.iter().flatten().filter(|&&rank| rank < first).count(), ranks.len());
        typos.push(format!("| {year} | {planted} | {} | {} | {} |", ranks.len(), within(1), within(3)));
    }
    println!("{}\n\n{}\n\nThe slowest check took {slowest:.2?}.", misprints.join("\n"), typos.join("\n"));
    Ok(())
}
