//! What becomes, in the next filing, of the data files and the other exhibits that one names.

use std::path::{self, Component, Path, PathBuf};

use super::Files;
use super::layout::{Edit, edited};
use crate::diagnostic::Place;
use crate::figures::CARRIED;
use crate::model::DataFile;
use crate::plan::Plan;
use crate::source::{Text, beside};

/// Whether a path stays inside the exhibit's folder.
fn is_inside(written: &Text) -> bool {
    Path::new(&written.as_str().replace('\\', "/"))
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

/// The way from a folder to a path, with forward slashes.
fn way(folder: &Path, to: &Path) -> Option<String> {
    let parts = |path: &Path| {
        let mut parts = Vec::new();
        for part in path::absolute(path).ok()?.components() {
            if part == Component::ParentDir {
                _ = parts.pop()
            } else {
                parts.push(part.as_os_str().to_string_lossy().into_owned())
            }
        }
        Some(parts)
    };
    let (from, target) = (parts(folder)?, parts(to)?);
    let shared = from.iter().zip(&target).take_while(|(a, b)| a == b).count();
    let steps: Vec<_> = std::iter::repeat_n("..", from.len() - shared)
        .chain(target[shared..].iter().map(String::as_str))
        .collect();
    // Another drive has no way to it.
    if shared == 0 {
        path::absolute(to).ok().map(|path| path.display().to_string().replace('\\', "/"))
    } else {
        Some(steps.join("/"))
    }
}

/// Edits by which the paths that are not copied lead from `directory` to where they led before.
pub(super) fn repointed(plan: &Plan, directory: &Path) -> Vec<Edit> {
    let data = plan.model.data.iter().flat_map(|data| &data.named).filter(|written| !is_inside(written));
    let edit = |written: &Text| Some((written.span.range(), way(directory, &beside(written))?));
    plan.uses
        .iter()
        .chain(data)
        .filter(|written| written.span.text() == written.as_str())
        .filter_map(edit)
        .collect()
}

fn marked(data: &DataFile) -> Option<String> {
    let mark = |place: &Place| match place {
        Place::Text(span) => {
            let bare = span.text().trim_start_matches([' ', '"']);
            let at = span.range().end - bare.len();
            Some(
                (!bare.trim_matches([' ', '"']).is_empty() && !bare.starts_with(CARRIED))
                    .then(|| (at..at, format!("{CARRIED} "))),
            )
        }
        Place::Cell(_) => None,
    };
    let edits = data
        .columns
        .iter()
        .flat_map(|column| &column.figures)
        .map(|datum| mark(&datum.place))
        .collect::<Option<Vec<_>>>()?;
    (!data.file.text.is_empty()).then(|| edited(&data.file.text, edits.into_iter().flatten().collect()))
}

/// The data files in the exhibit's folder, with each figure marked as carried; and the workbooks, which cannot be.
pub(super) fn copies(plan: &Plan) -> (Files, Vec<PathBuf>) {
    let (mut files, mut left) = (Files::new(), Vec::new());
    for (data, written) in plan
        .model
        .data
        .iter()
        .filter_map(|data| Some((data, data.named.iter().find(|written| is_inside(written))?)))
    {
        let path = PathBuf::from(written.as_str().replace('\\', "/"));
        match marked(data) {
            Some(text) => files
                .push((path, if text.is_ascii() { text } else { format!("\u{feff}{text}") }.into_bytes())),
            None => left.push(path),
        }
    }
    (files, left)
}
