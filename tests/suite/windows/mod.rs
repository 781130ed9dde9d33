//! What a user of Windows meets: its shells, which any system can test, and `tieout.exe` under Wine.

mod output;
#[cfg(unix)]
mod powershell;
mod quoting;
#[cfg(unix)]
mod wine;
