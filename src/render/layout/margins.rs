//! A page's header and footer.

use crate::eval::{Results, joined};
use crate::model::PageId;
use crate::plan::{self, Stamp};

/// A stretch of a header or footer. Only what prints it knows the sheets of paper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::render) enum Stamped {
    Words(String),
    Page,
    Pages,
}

/// The rows on the left, in the middle and on the right.
#[derive(Clone, Debug, Default)]
pub(in crate::render) struct Margin {
    pub(in crate::render) parts: [Vec<Vec<Stamped>>; 3],
    /// The exhibit has none, so this is the title and the page's number.
    pub(in crate::render) is_default: bool,
}

impl Margin {
    pub(in crate::render) fn depth(&self) -> usize {
        self.parts.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Its rows where there is no paper, and each of the exhibit's pages counts as one.
    pub(in crate::render) fn numbered(&self, page: usize, pages: usize) -> [Vec<String>; 3] {
        let words = |stamped: &Stamped| match stamped {
            Stamped::Words(words) => words.clone(),
            Stamped::Page => page.to_string(),
            Stamped::Pages => pages.to_string(),
        };
        self.parts.each_ref().map(|rows| rows.iter().map(|row| row.iter().map(words).collect()).collect())
    }
}

/// The header and the footer. A table's parts stand in for the exhibit's.
pub(super) fn of(results: &Results, page: PageId) -> [Margin; 2] {
    let (model, captions) = (results.model(), &results.plan().captions);
    let words = |caption| joined(&results.phrases(caption));
    let stamped = |stamp| match stamp {
        &Stamp::Page => Stamped::Page,
        Stamp::Pages => Stamped::Pages,
        Stamp::Caption(caption) => Stamped::Words(words(caption)),
        Stamp::Title => Stamped::Words(words(&captions.title)),
        Stamp::Status => Stamped::Words(words(&captions.status)),
        Stamp::Sheet => Stamped::Words((page.index() + 1).to_string()),
        Stamp::Sheets => Stamped::Words(model.pages.len().to_string()),
    };
    let tables = model[page].tables.iter().map(|table| &captions.tables[table.index()].margins);
    let sources: Vec<&[plan::Margin; 2]> = tables.chain([&captions.margins]).collect();
    let part = |end: usize, side: usize| {
        let rows = sources.iter().find_map(|margins| margins[end][side].as_ref());
        rows.into_iter().flatten().map(|row| row.iter().map(stamped).collect()).collect()
    };
    let mut margins =
        [0, 1].map(|end| Margin { parts: [0, 1, 2].map(|side| part(end, side)), is_default: false });
    if sources.iter().flat_map(|margins| margins.iter().flatten()).all(Option::is_none) {
        let title: Vec<_> =
            [&captions.title, &captions.status].into_iter().filter_map(|own| results.words(own)).collect();
        let text = |words: &str| Stamped::Words(words.to_owned());
        let number = vec![text("Page "), Stamped::Page, text(" of "), Stamped::Pages];
        margins[0] = Margin {
            parts: [vec![vec![text(&title.join(" · "))]], Vec::new(), vec![number]],
            is_default: true,
        };
    }
    margins
}
