//! From bytes to positioned text: YAML trees, the fields of an exhibit file, and grids of cells.

pub(crate) mod decode;
pub(crate) mod delimited;
mod fields;
pub(crate) mod grid;
mod node;
mod plain_rows;
pub(crate) mod spec;
mod text;
pub(crate) mod workbook;
pub(crate) mod yaml;

pub(crate) use fields::{Flag, List, Prose, format_version};
pub(crate) use node::Node;
pub(crate) use text::{Extent, Text};
use yaml::mistakes as yaml_mistakes;
