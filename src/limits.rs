//! Bounds on what Tieout accepts. `docs/limits.md` states each of them.

pub(crate) const FILE_BYTES: u64 = 256 << 20;
pub(crate) const UNZIPPED_BYTES: u64 = 256 << 20;
/// Brackets inside brackets, in a formula or in YAML.
pub(crate) const NESTING: usize = 64;
pub(crate) const FORMULA_BYTES: usize = 1 << 20;
/// What YAML aliases may add to a file, in characters.
pub(crate) const ALIAS_GROWTH: usize = 1_000_000;
/// What templates may add, in characters.
pub(crate) const TEMPLATE_GROWTH: usize = 5_000_000;
/// Exhibits that one uses, directly or through others.
pub(crate) const LINKS: usize = 64;
/// Rows and commas in a YAML file, which bound the parser's memory before it runs.
pub(crate) const YAML_ITEMS: usize = 15_000_000;
pub(crate) const AXIS_KEYS: usize = 1_000_000;
pub(crate) const LINE_AXES: usize = 4;
pub(crate) const CELLS: usize = 5_000_000;
/// Operands in all formulas together, once each is spelled out for every key.
pub(crate) const OPERANDS: usize = 20_000_000;
/// Mistakes reported in one run. Past it, looking for more only costs time.
pub(crate) const MESSAGES: usize = 100;
