//! The one way by which compiling an exhibit reaches other files.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::grid::Grid;
use super::{Text, decode, delimited, workbook};
use crate::diagnostic::{Built, Messages, SourceFile};

pub(crate) trait Files {
    fn read(&self, path: &Path) -> Built<Vec<u8>>;

    /// The exhibit file that a path means, which may name its folder.
    fn exhibit(&self, path: &Path) -> Built<PathBuf>;

    /// What is the same for every path to one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// A path that an exhibit writes, which starts from the exhibit's own folder. Either slash will do on any system.
pub(crate) fn beside(written: &Text) -> PathBuf {
    let folder = Path::new(&written.span.file.name).parent().unwrap_or(Path::new(""));
    let mut path = PathBuf::new();
    for part in folder.join(written.as_str().trim().replace('\\', "/")).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() => _ = path.pop(),
            part => path.push(part),
        }
    }
    if path.as_os_str().is_empty() { ".".into() } else { path }
}

/// A CSV file or a workbook, whichever its bytes are, as grids.
pub(crate) fn table_file(
    name: &str,
    bytes: Vec<u8>,
    messages: &mut Messages,
) -> Option<(Arc<SourceFile>, Vec<Grid>)> {
    if workbook::is_workbook(&bytes) {
        let file = SourceFile::decoded(name, "", Some(bytes));
        return workbook::parse(&file, "", messages).map(|grids| (file, grids));
    }
    let file = decode::decode(name, bytes, messages);
    messages.keep(delimited::parse(&file)).map(|grid| (file, vec![grid]))
}
