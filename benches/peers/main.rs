//! Times Tieout beside IronCalc and LibreOffice on the same formulas, and checks that they agree.
//! Run it with `cargo benchmark`.

mod classes;
mod measure;
mod workload;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use ironcalc::base::Model;
use ironcalc::base::cell::CellValue;
use measure::{Outcome, output, process, side_by_side, work};
use workload::Spacing;

const CLASSES: usize = 30_000;
const LARGE: usize = 100_000;
const SMALL: usize = 500;
const SCENARIOS: usize = 100_000;
/// IronCalc runs every so many of the scenarios.
const PEER_STRIDE: usize = 100;

struct Bench {
    root: PathBuf,
    program: PathBuf,
    scratch: tempfile::TempDir,
}

fn ironcalc(path: &Path) -> Outcome<Model<'static>> {
    let mut model = ironcalc::import::load_from_xlsx(&path.to_string_lossy(), "en", "UTC", "en")?;
    model.evaluate();
    Ok(model)
}

fn figure(model: &Model<'_>, line: usize) -> Outcome<f64> {
    figure_at(model, line, 1)
}

fn figure_at(model: &Model<'_>, line: usize, column: i32) -> Outcome<f64> {
    match model.get_cell_value_by_index(0, line as i32, column)? {
        CellValue::Number(number) => Ok(number),
        other => Err(format!("IronCalc gives {other:?} for line {line}").into()),
    }
}

fn agreement(ours: &[f64], theirs: &[f64]) -> Outcome<String> {
    if ours.is_empty()
        || ours.len() != theirs.len()
        || !ours.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() < 1e-9)
    {
        return Err("Tieout and IronCalc disagree".into());
    }
    Ok(format!("all {} figures agree", ours.len()))
}

fn column(csv: &str, index: usize) -> Outcome<Vec<f64>> {
    csv.lines().skip(1).map(|row| Ok(row.split(',').nth(index).ok_or("a row is short")?.parse()?)).collect()
}

fn print_growth(more: measure::Cost, fewer: measure::Cost) {
    println!(
        "  time {:.2} s against {:.3} s: {:.1} times",
        more.seconds,
        fewer.seconds,
        more.seconds / fewer.seconds
    );
    let (more, fewer) = (more.megabytes, fewer.megabytes);
    println!("  memory {more:.0} MB against {fewer:.0} MB: {:.1} times", more / fewer);
}

impl Bench {
    fn new() -> Outcome<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let target = root.join("target");
        if !Command::new(env!("CARGO"))
            .args(["build", "--release", "--locked", "--target-dir"])
            .arg(&target)
            .current_dir(&root)
            .status()?
            .success()
        {
            return Err("Tieout does not build".into());
        }
        Ok(Self { program: target.join("release").join("tieout"), root, scratch: tempfile::tempdir()? })
    }

    fn tieout(&self, command: &str, path: &Path, arguments: &[&str]) -> Command {
        let mut tieout = Command::new(&self.program);
        tieout.arg(command).arg(path).args(arguments);
        tieout
    }

    fn exhibit(&self, formulas: usize, spacing: Spacing) -> Outcome<PathBuf> {
        let path = self.scratch.path().join(format!("{formulas}.yaml"));
        fs::write(&path, workload::yaml(formulas, spacing))?;
        Ok(path)
    }

    fn workbook(&self, formulas: usize) -> Outcome<PathBuf> {
        let path = self.scratch.path().join(format!("{formulas}.xlsx"));
        workload::workbook(formulas, &path)?;
        Ok(path)
    }

    fn eval(&self, exhibit: &Path, formulas: usize) -> Outcome<measure::Cost> {
        process(&mut self.tieout("eval", exhibit, &[&format!("({})", formulas + 1)]))
    }

    fn eval_classes(&self, exhibit: &Path) -> Outcome<measure::Cost> {
        process(&mut self.tieout("eval", exhibit, &["capped[000001]"]))
    }

    /// This and `scaling` come first: a child's peak memory is never reported as less than its parent's.
    fn scaling_of_classes(&self) -> Outcome<()> {
        let [some, many] = [CLASSES, 10 * CLASSES].map(|count| classes::exhibit(count, self.scratch.path()));
        let (some, many) = (some?, many?);
        let [some, many] = side_by_side(9, || self.eval_classes(&some), || self.eval_classes(&many))?;
        println!("300,000 classes against 30,000 (target: about 10 times, and 30,000 in under 60 MB)");
        print_growth(many, some);
        Ok(())
    }

    fn rating(&self) -> Outcome<()> {
        let exhibit = classes::exhibit(CLASSES, self.scratch.path())?;
        let (workbook, mut model) = (classes::workbook(CLASSES, self.scratch.path())?, None);
        let peer = || {
            model = None;
            work(|| ironcalc(&workbook).map(|loaded| model = Some(loaded)))
        };
        let [ours, theirs] = side_by_side(15, || self.eval_classes(&exhibit), peer)?;
        let model = model.ok_or("IronCalc did not run")?;
        let figures =
            (1..=CLASSES).map(|row| figure_at(&model, row, classes::CAPPED)).collect::<Outcome<Vec<_>>>()?;
        let all = column(&output(&mut self.tieout("run", &exhibit, &["--format", "csv"]))?, 5)?;
        let agreed = agreement(&all[4 * CLASSES..], &figures)?;
        println!("Load and evaluate 30,000 classes (target: 4 times as fast)");
        let (ours, theirs) = (ours.seconds, theirs.seconds);
        println!("  Tieout {ours:.3} s, IronCalc {theirs:.3} s: {:.1} times; {agreed}", theirs / ours);
        Ok(())
    }

    fn scaling(&self) -> Outcome<()> {
        let (large, huge) = (self.exhibit(LARGE, Spacing::Plain)?, self.exhibit(10 * LARGE, Spacing::Plain)?);
        let [large, huge] = side_by_side(5, || self.eval(&large, LARGE), || self.eval(&huge, 10 * LARGE))?;
        println!(
            "1,000,000 formulas against 100,000 (target: at most 12 times, and 100,000 in under 200 MB)"
        );
        print_growth(huge, large);
        Ok(())
    }

    fn loading(&self) -> Outcome<()> {
        let workbook = self.workbook(LARGE)?;
        println!("Load and evaluate 100,000 formulas (target: 3 times as fast)");
        for (spacing, name) in [(Spacing::Plain, "as written"), (Spacing::Unique, "with no two alike")] {
            let exhibit = self.exhibit(LARGE, spacing)?;
            // The peer's model is kept, so that freeing it is not counted.
            let mut model = None;
            let peer = || {
                model = None;
                work(|| ironcalc(&workbook).map(|loaded| model = Some(loaded)))
            };
            let [ours, theirs] = side_by_side(9, || self.eval(&exhibit, LARGE), peer)?;
            let model = model.ok_or("IronCalc did not run")?;
            let figures = (1..=LARGE + 1).map(|line| figure(&model, line)).collect::<Outcome<Vec<_>>>()?;
            let agreed = agreement(
                &column(&output(&mut self.tieout("run", &exhibit, &["--format", "csv"]))?, 5)?,
                &figures,
            )?;
            println!(
                "  {name}: Tieout {:.3} s, IronCalc {:.3} s: {:.1} times; {agreed}",
                ours.seconds,
                theirs.seconds,
                theirs.seconds / ours.seconds
            );
        }
        Ok(())
    }

    fn sweeping(&self) -> Outcome<()> {
        let (exhibit, mut model) = (self.exhibit(SMALL, Spacing::Plain)?, ironcalc(&self.workbook(SMALL)?)?);
        let sweep = || {
            self.tieout(
                "sweep",
                &exhibit,
                &["--vary", "(1)=0.4..0.499999:0.000001", "--show", &format!("({})", SMALL + 1)],
            )
        };
        let mut figures = Vec::new();
        let peer = || {
            figures.clear();
            work(|| {
                for scenario in (0..SCENARIOS).step_by(PEER_STRIDE) {
                    model.update_cell_with_number(0, 1, 1, (400_000 + scenario) as f64 / 1e6)?;
                    model.evaluate();
                    figures.push(figure(&model, SMALL + 1)?);
                }
                Ok(())
            })
        };
        let [ours, theirs] = side_by_side(5, || process(&mut sweep()), peer)?;
        let agreed = agreement(
            &column(&output(&mut sweep())?, 2)?.into_iter().step_by(PEER_STRIDE).collect::<Vec<_>>(),
            &figures,
        )?;
        let (ours, theirs) =
            (ours.seconds * 1e6 / SCENARIOS as f64, theirs.seconds * 1e6 / figures.len() as f64);
        println!("A scenario on 500 formulas, in a sweep of 100,000 (target: 20 times as fast)");
        println!("  Tieout {ours:.1} us, IronCalc {theirs:.0} us: {:.1} times; {agreed}", theirs / ours);
        Ok(())
    }

    fn filing(&self) -> Outcome<()> {
        let (exhibit, scratch) = (self.root.join("exhibits").join("2025"), self.scratch.path());
        let workbook = scratch.join("2025.xlsx");
        output(&mut self.tieout("export", &exhibit, &["-o", &workbook.to_string_lossy()]))?;
        fs::create_dir_all(scratch.join("profile/user"))?;
        fs::copy(
            self.root.join("tests/always-recalculate.xcu"),
            scratch.join("profile/user/registrymodifications.xcu"),
        )?;
        let profile = format!(
            "-env:UserInstallation=file:///{}",
            scratch.join("profile").to_string_lossy().replace('\\', "/").trim_start_matches('/')
        );
        let peer = || {
            process(
                Command::new("soffice")
                    .args([&profile, "--headless", "--convert-to", "csv", "--outdir"])
                    .arg(scratch)
                    .arg(&workbook),
            )
        };
        let [ours, theirs] = side_by_side(9, || process(&mut self.tieout("run", &exhibit, &[])), peer)
            .map_err(|error| format!("{error}; this part needs LibreOffice's `soffice` on the PATH"))?;
        let headline = output(&mut self.tieout("eval", &exhibit, &["residual_change"]))?;
        let summary = String::from_utf8_lossy(&fs::read(scratch.join("2025.csv"))?).into_owned();
        if !summary.lines().any(|row| row.starts_with("(8),") && row.contains(headline.trim())) {
            return Err("Tieout and LibreOffice disagree".into());
        }
        println!("run exhibits/2025, as a whole process (target: 100 times as fast)");
        println!(
            "  Tieout {:.1} ms, LibreOffice {:.0} ms: {:.0} times; both give {}",
            ours.seconds * 1e3,
            theirs.seconds * 1e3,
            theirs.seconds / ours.seconds,
            headline.trim()
        );
        Ok(())
    }
}

fn main() -> Outcome<()> {
    let bench = Bench::new()?;
    println!("Medians, on {} cores", std::thread::available_parallelism()?);
    bench.scaling_of_classes()?;
    bench.scaling()?;
    bench.rating()?;
    bench.loading()?;
    bench.sweeping()?;
    bench.filing()
}
