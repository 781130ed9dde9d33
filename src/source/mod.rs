//! From bytes to positioned text: YAML trees, the fields of an exhibit file, and grids of cells.

pub(crate) mod decode;
pub(crate) mod delimited;
mod fields;
mod files;
pub(crate) mod grid;
pub(crate) mod marks;
mod node;
mod plain_rows;
pub(crate) mod spec;
mod templates;
mod text;
pub(crate) mod workbook;
pub(crate) mod yaml;

pub(crate) use fields::{Flag, List, Prose, format_version};
pub(crate) use files::{Files, beside, table_file};
pub(crate) use node::Node;
pub(crate) use text::{Extent, Text};
