//! Times whole processes and pieces of work.

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

pub fn process(command: &mut Command) -> Outcome<Cost> {
    let start = Instant::now();
    let usage = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    if !usage.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes: usage.rusage.maxrss as f64 / 1e6 })
}

pub fn work(work: impl FnOnce() -> Outcome<()>) -> Outcome<Cost> {
    let start = Instant::now();
    work()?;
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes: 0.0 })
}

/// The median cost of each of two things. They take turns, so that both meet the same machine,
/// after one turn each that does not count.
pub fn side_by_side(
    turns: usize,
    mut first: impl FnMut() -> Outcome<Cost>,
    mut second: impl FnMut() -> Outcome<Cost>,
) -> Outcome<[Cost; 2]> {
    let costs = (0..=turns).map(|_| Ok([first()?, second()?])).collect::<Outcome<Vec<_>>>()?;
    Ok([0, 1].map(|side| {
        let mut own: Vec<_> = costs[1..].iter().map(|turn| turn[side]).collect();
        own.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        own[own.len() / 2]
    }))
}

pub fn output(command: &mut Command) -> Outcome<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
