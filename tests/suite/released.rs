//! Files that a release wrote open, whole, and give the figures that it gave.
//!
//! Each folder in `tests/released/VERSION` is as that release left it, with its figures in `figures.tsv`.
//! They are never edited.

use std::path::PathBuf;

use tieout::{Exhibit, Results};

use crate::support::entries;

fn folders() -> Vec<PathBuf> {
    entries("tests/released").into_iter().flat_map(entries).collect()
}

fn figures(results: &Results) -> String {
    results.figures().map(|figure| format!("{}\t{}\n", figure.reference, figure.value.unwrap())).collect()
}

#[test]
fn exhibits_give_the_same_figures_and_still_tie() {
    for folder in folders() {
        let exhibit = Exhibit::open(&folder).unwrap();
        let results = exhibit.evaluate().unwrap();
        assert_eq!(
            figures(&results),
            std::fs::read_to_string(folder.join("figures.tsv")).unwrap(),
            "{folder:?}"
        );
        assert!(results.warnings().is_empty(), "{folder:?}");
        assert!(results.check(&exhibit.filed().unwrap().unwrap()).unwrap().passed, "{folder:?}");
    }
}

#[test]
fn exported_workbooks_and_written_inputs_read_back() {
    let mut read = 0;
    for folder in folders() {
        let exhibit = Exhibit::open(&folder).unwrap();
        let own = exhibit.evaluate().unwrap();
        let is_written =
            |path: &PathBuf| path.file_stem().is_some_and(|stem| stem == "exported" || stem == "written");
        for file in entries(&folder).into_iter().filter(is_written) {
            let results = exhibit.inputs().unwrap().read(&file).and_then(|inputs| inputs.evaluate()).unwrap();
            assert!(results.figures().map(|it| it.value).eq(own.figures().map(|it| it.value)), "{file:?}");
            assert!(results.warnings().is_empty(), "{file:?}: {:?}", results.warnings());
            read += 1;
        }
    }
    assert_eq!(read, 6);
}
