//! What else names an exhibit's lines: the exhibits that use it, and files of figures that lie beside it.

use std::path::{Path, PathBuf};

use super::moves::Moves;
use super::survey::Survey;
use super::verify;
use crate::diagnostic::{Diagnostic, Messages, SourceFile};
use crate::disk::{self, Unsaved};
use crate::figures::{FileKind, Purpose};
use crate::model::{LineId, Map};
use crate::source::decode::decode;
use crate::source::{Files, Node, beside, yaml};
use crate::syntax::Name;

/// Larger files are not opened merely to see whether they matter.
const LARGEST: u64 = 8 << 20;

fn is_small(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST)
}

/// Whether YAML text is an exhibit's, however broken.
pub(crate) fn is_exhibit_text(text: &str) -> bool {
    text.lines()
        .any(|row| ["lines:", "pages:", "{lines:", "{pages:"].iter().any(|field| row.starts_with(field)))
}

fn text_of(files: &Unsaved, path: &Path) -> Option<std::sync::Arc<SourceFile>> {
    let is_yaml =
        FileKind::of(path).is_ok_and(|kind| kind == FileKind::Yaml) && (is_small(path) || files.has(path));
    Some(decode(
        &path.display().to_string(),
        is_yaml.then(|| files.read(path).ok())??,
        &mut Messages::default(),
    ))
}

/// The exhibit's file, if the path is an exhibit and not a file of figures.
pub(super) fn as_exhibit(files: &Unsaved, path: &Path) -> Option<PathBuf> {
    files
        .exhibit(path)
        .ok()
        .filter(|file| path.is_dir() || text_of(files, file).is_some_and(|file| is_exhibit_text(&file.text)))
}

/// The exhibits that one names under `uses`.
fn uses(files: &Unsaved, path: &Path) -> Vec<PathBuf> {
    let tree = text_of(files, path)
        .filter(|file| file.text.contains("uses"))
        .and_then(|file| yaml::parse(&file, &mut Messages::default()));
    let paths = tree.iter().filter_map(|tree| tree.get("uses")).flat_map(Node::entries);
    let used = paths.filter_map(|(_, path)| {
        if let Node::Scalar(path) = path { files.exhibit(&beside(path)).ok() } else { None }
    });
    used.map(|path| files.identity(&path)).collect()
}

/// The exhibits that use this one, directly or not: of those in its folder and the one above, and of `more`.
pub(super) fn users(files: &Unsaved, exhibit: &Path, more: &[PathBuf]) -> Vec<PathBuf> {
    let folder = exhibit.parent().unwrap_or(Path::new(""));
    let above = if folder.file_name().is_some() {
        folder.parent().unwrap_or(folder).to_owned()
    } else {
        folder.join("..")
    };
    let near =
        [folder, &above].into_iter().flat_map(disk::files).filter_map(|path| files.exhibit(&path).ok());
    let mut others: Map<_, _> = more
        .iter()
        .cloned()
        .chain(near)
        .map(|path| (files.identity(&path), (uses(files, &path), path)))
        .collect();
    let (mut reached, mut users) = (vec![files.identity(exhibit)], Vec::new());
    others.shift_remove(&reached[0]);
    while let Some(index) =
        others.values().position(|(used, _)| used.iter().any(|path| reached.contains(path)))
    {
        if let Some((identity, (_, path))) = others.shift_remove_index(index) {
            reached.push(identity);
            users.push(path);
        }
    }
    users
}

/// The same moves, as an exhibit that uses the moved one sees them.
pub(super) fn as_seen_by(user: &Survey, files: &Unsaved, exhibit: &Path, moves: &Moves) -> Moves {
    let (model, identity) = (user.model(), files.identity(exhibit));
    let mut linked = user.plan().linked.iter();
    let Some(linked) = linked.find(|linked| files.identity(Path::new(&linked.plan.file.name)) == identity)
    else {
        return Moves::default();
    };
    let seen = |new: &Map<LineId, Name>| {
        new.iter()
            .map(|(&line, new)| {
                (model[linked.cell(model, linked.plan.model[line].first_cell)].line, new.clone())
            })
            .collect()
    };
    Moves { ids: seen(&moves.ids), names: seen(&moves.names), stretches: Vec::new() }
}

/// What is left to do in an exhibit that uses this one, but has mistakes that keep it from being read.
pub(super) fn unread_user(files: &Unsaved, user: &Path, moved: &Survey, moves: &Moves) -> Vec<Diagnostic> {
    let Some(file) = text_of(files, user) else { return Vec::new() };
    let model = moved.model();
    let ids = moves.ids.iter().map(|(&line, new)| (line, Some(&model[line].id), new));
    let names = moves.names.iter().map(|(&line, new)| (line, model[line].details().name.as_ref(), new));
    let mut left = vec![
        Diagnostic::warning(
            "this exhibit uses the renumbered one, but cannot be read as things stand, and is left as it is",
        )
        .at(SourceFile::new(file.name.clone(), "").whole())
        .help("move its references by hand, in its files of figures too"),
    ];
    for (line, old, new) in ids.chain(names) {
        let found = old
            .into_iter()
            .flat_map(|old| file.text.match_indices(old.as_str()))
            .filter(|(at, _)| file.text[..*at].ends_with('.'));
        left.extend(found.map(|(at, old)| {
            let warning =
                Diagnostic::warning(format!("this {old} may mean a line that moves, and is left as it is"));
            warning
                .at(file.span(at..at + old.len()))
                .help(format!("if it means {}, write {new}", model.line_reference(line)))
        }));
    }
    left
}

/// A warning for each other file in the folder whose figures would go to other lines, as a scenario's would.
pub(super) fn scenarios(files: &Unsaved, before: &Survey, after: &Survey) -> Vec<Diagnostic> {
    let own: Vec<_> = before.files().map(|file| files.identity(Path::new(&file.name))).collect();
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    // Beside a single `small.yaml`, only `small.…` is known to be its own.
    let stem = Some(name(&before.path.with_extension("")))
        .filter(|stem| !stem.eq_ignore_ascii_case("exhibit"))
        .unwrap_or_default();
    let mut paths = disk::files(before.path.parent().unwrap_or(Path::new("")));
    paths.retain(|path| {
        name(path).starts_with(&stem)
            && FileKind::of(path).is_ok()
            && is_small(path)
            && !own.contains(&files.identity(path))
            && as_exhibit(files, path).is_none()
    });
    let warning = |path: &PathBuf| {
        let [old, new] = [before, after].map(|survey| survey.namings(files, path, Purpose::Filed).ok());
        (!verify::reads_alike(&old?, &new?)).then(|| {
            Diagnostic::warning("this file names lines that move, but is not one of the exhibit's own, and is left as it is")
                .at(SourceFile::new(path.display().to_string(), "").whole())
                .help("write it afresh, or change its numbers by hand; a file that is named with --also moves with the exhibit")
        })
    };
    paths.iter().filter_map(warning).collect()
}
