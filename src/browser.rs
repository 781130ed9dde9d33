//! Prints a web page to PDF, through the Edge, Chrome or Chromium that is installed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io};

use crate::diagnostic::Diagnostic;

/// The environment variable that names a browser.
const CHOICE: &str = "TIEOUT_BROWSER";
const PATIENCE: Duration = Duration::from_secs(600);

const ON_THE_PATH: [&str; 7] = [
    "msedge",
    "microsoft-edge",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "chromium",
    "chromium-browser",
];
const ON_WINDOWS: [&str; 3] = [
    r"Microsoft\Edge\Application\msedge.exe",
    r"Google\Chrome\Application\chrome.exe",
    r"Chromium\Application\chrome.exe",
];
const ON_A_MAC: [&str; 3] = ["Google Chrome", "Microsoft Edge", "Chromium"];

/// It has a profile of its own, so that a window that is open stays as it is, and it goes nowhere on the network.
const OPTIONS: [&str; 11] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-extensions",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-pdf-header-footer",
    "--generate-pdf-document-outline",
];

fn installed() -> Vec<PathBuf> {
    if let Some(chosen) = env::var_os(CHOICE).filter(|chosen| !chosen.is_empty()) {
        return vec![chosen.into()];
    }
    let programs = ["ProgramFiles(x86)", "ProgramFiles", "LocalAppData"].into_iter().filter_map(env::var_os);
    let windows = programs.flat_map(|folder| ON_WINDOWS.map(|program| Path::new(&folder).join(program)));
    let mac = ON_A_MAC.map(|name| PathBuf::from(format!("/Applications/{name}.app/Contents/MacOS/{name}")));
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    let found = folders
        .flat_map(|folder| ON_THE_PATH.map(|name| folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))));
    windows.chain(mac).chain(found).filter(|program| program.is_file()).collect()
}

/// The browser will not start its sandbox for the root user.
#[cfg(unix)]
fn is_root(own: &Path) -> bool {
    own.metadata().is_ok_and(|own| std::os::unix::fs::MetadataExt::uid(&own) == 0)
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

fn url(path: &Path) -> String {
    let plain = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"/:._-".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!(
        "file:///{}",
        path.to_string_lossy().bytes().map(plain).collect::<String>().trim_start_matches('/')
    )
}

fn print_with(browser: &Path, html: &str) -> io::Result<Vec<u8>> {
    let folder = tempfile::Builder::new().prefix("tieout-").tempdir()?;
    let own = std::path::absolute(folder.path())?;
    let (page, pdf) = (own.join("exhibit.html"), own.join("exhibit.pdf"));
    fs::write(&page, html)?;
    let mut command = Command::new(browser);
    command.args(OPTIONS).args(is_root(&own).then_some("--no-sandbox"));
    command.arg(format!("--user-data-dir={}", own.join("profile").display()));
    command.arg(format!("--print-to-pdf={}", pdf.display())).arg(url(&page));
    let mut process = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let (start, mut ended) = (Instant::now(), None);
    loop {
        ended = ended.or(process.try_wait()?.map(|status| (status, Instant::now())));
        let whole = || {
            fs::read(&pdf)
                .ok()
                .filter(|bytes| bytes.starts_with(b"%PDF") && bytes.trim_ascii_end().ends_with(b"%%EOF"))
        };
        if let Some((status, at)) = ended {
            // On Windows the program that was started may leave the work to another.
            let may_follow = cfg!(windows) && status.success() && at.elapsed() < Duration::from_secs(60);
            match whole() {
                Some(bytes) => return Ok(bytes),
                None if may_follow => {}
                None => return Err(io::Error::other(format!("it ended without making one ({status})"))),
            }
        } else if start.elapsed() > PATIENCE {
            let _ = process.kill().and_then(|()| process.wait());
            return Err(io::Error::other("it did not finish in ten minutes"));
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Tries each browser in turn.
pub(crate) fn print(html: &str) -> Result<Vec<u8>, Diagnostic> {
    let mut failure = None;
    for browser in installed() {
        match print_with(&browser, html) {
            Ok(pdf) => return Ok(pdf),
            Err(error) => {
                _ = failure.get_or_insert(format!("{} could not print the PDF: {error}", browser.display()))
            }
        }
    }
    let none = "a PDF is printed by Microsoft Edge, Google Chrome or Chromium, and none of them was found";
    Err(Diagnostic::error(failure.unwrap_or_else(|| none.to_owned())).help(format!(
        "install one, or set {CHOICE} to the path of its program; or export a .html file and print that from a browser"
    )))
}
