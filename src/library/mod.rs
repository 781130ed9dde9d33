//! What a program needs that has no files or command line: figures from memory, typed values, an
//! exhibit's contents, and exports by name.

mod contents;
mod export;
mod memory;
mod settings;

pub use contents::{Axis, Line, Page};
pub use export::Record;
pub use settings::Setting;
