//! A table whose keys run down: where its columns stand, and what heads each.

use std::rc::Rc;

use super::header::Columns;
use super::rows::{Keyed, unmarked};
use super::{Heading, levels, text_of};
use crate::figures::units;
use crate::filing::layout::{Layout, Words};
use crate::filing::text::{Kind, Row, Spacing, Span, Token};

/// The most rows that headings are looked for in, where each column's may stand under the last one's.
const HEADING_ROWS: usize = 24;

/// The line numbers that head columns, and are no part of a formula.
pub(super) fn heading_numbers(tokens: &[Token]) -> Vec<&Token> {
    let is_heading = |&(index, token): &(usize, &Token)| {
        let beside = |index: Option<usize>| tokens.get(index?).filter(|other| other.cell == token.cell);
        token.kind == Kind::Number
            && !beside(index.checked_sub(1))
                .is_some_and(|before| before.is_operator() || before.is_sign("=([,."))
            && !beside(Some(index + 1)).is_some_and(|after| after.is_operator() || after.is_sign(")],."))
    };
    tokens.iter().enumerate().filter(is_heading).map(|(_, token)| token).collect()
}

/// The stretches that the figures cover, if no row has two figures in one.
fn clusters(body: &[Keyed]) -> Option<Vec<Span>> {
    let mut spans: Vec<_> = body.iter().flat_map(|row| &row.figures).map(|figure| figure.span).collect();
    spans.sort_by(|a, b| a.from.total_cmp(&b.from));
    let mut clusters: Vec<Span> = Vec::new();
    for span in spans {
        match clusters.last_mut().filter(|last| last.gap(span) < 0.0) {
            Some(last) => *last = last.join(span),
            None => clusters.push(span),
        }
    }
    let cluster = |figure: &Token| clusters.partition_point(|span| span.to <= figure.span.from);
    body.iter().all(|row| row.figures.iter().map(cluster).is_sorted_by(|a, b| a < b)).then_some(clusters)
}

pub(super) fn columns(rows: &[Row], body: &[Keyed], above: &[usize]) -> Columns {
    let count = |length: usize| body.iter().filter(|row| row.figures.len() == length).count();
    let mut lengths: Vec<_> = body.iter().map(|row| row.figures.len()).filter(|&length| length > 0).collect();
    lengths.sort_unstable();
    lengths.dedup();
    let (longest, usual) = (
        lengths.last().copied().unwrap_or(0),
        lengths.iter().copied().max_by_key(|&length| count(length)).unwrap_or(0),
    );
    let is_numbered = |length: usize| {
        above.iter().rev().take(6).any(|&row| heading_numbers(&unmarked(&rows[row])).len() == length)
    };
    let is_spread = |row: &&Keyed| {
        let cells =
            row.stub.last().into_iter().chain(&row.figures).map(|token| token.cell).collect::<Vec<_>>();
        rows[row.row].has_fields()
            || 2 * cells.windows(2).filter(|pair| pair[0] != pair[1]).count() >= cells.len()
    };
    let full = |length: usize| body.iter().filter(move |row| row.figures.len() == length);
    let is_spread = 2 * full(usual).filter(is_spread).count() > count(usual);
    let spacing = full(usual).next().filter(|_| is_spread).map(|row| rows[row.row].spacing);
    let is_whole = |spans: &Vec<Span>| {
        let is_stray = longest > usual && count(longest) == 1 && body.len() > 2 && is_numbered(usual);
        is_spread
            && (spans.len() == longest && !is_stray
                || is_numbered(spans.len())
                || count(longest) < body.len()
                    && spans.len() > longest
                    && spacing == Some(Spacing::Spaces)
                    && spans.iter().all(|span| {
                        above.last().is_some_and(|&row| {
                            rows[row].tokens.iter().any(|token| token.span.gap(*span) < 0.0)
                        })
                    }))
    };
    let spans = clusters(body).filter(is_whole).unwrap_or_else(|| {
        let length =
            if is_numbered(longest) || count(longest) > 1 && !is_numbered(usual) { longest } else { usual };
        let middle = |column: usize| {
            let mut spans: Vec<_> = full(length).map(|row| row.figures[column].span).collect();
            spans.sort_by(|a, b| a.to.total_cmp(&b.to));
            spans[spans.len() / 2]
        };
        (0..length).map(middle).collect()
    });
    Columns { spans, spacing }
}

/// The rows of `above` that hold headings, from the top.
fn heading_rows(rows: &[Row], above: &[usize], first: &Row, columns: &Columns) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    // A section's heading may stand between the columns' and their figures.
    let is_section = |above: &&usize| {
        let (tokens, first) = (&rows[**above].tokens, columns.spans[0]);
        columns.spacing == Some(Spacing::Spaces)
            && tokens[0].kind == Kind::Word
            && Span::of(tokens).to < first.from
    };
    for &index in above.iter().rev().skip_while(is_section).take(HEADING_ROWS) {
        let (row, tokens) = (&rows[index], unmarked(&rows[index]));
        let has_words = kept.iter().any(|&own| rows[own].tokens.iter().any(|token| token.kind == Kind::Word));
        let is_numbers = !heading_numbers(&tokens).is_empty() && tokens[0].kind == Kind::Number;
        let is_note = is_numbers
            && heading_numbers(&tokens).len() == 1
            && row.cells().count() <= 2
            && tokens.len() > 1
            && columns.spans.first().is_some_and(|span| tokens[0].span.to < span.from);
        let is_sentence = row.cells().count() == 1
            && (row.text.ends_with('.') && tokens.len() > 5 || tokens.len() > 8 * columns.spans.len() + 8);
        let is_apart = has_words && kept.last().is_some_and(|&below| rows[below].follows_gap);
        let is_wide = || {
            let covers = |span: &&Span| span.gap(Span::of(&tokens)) < 0.0;
            let starts_left =
                columns.spans.first().is_some_and(|span| Span::of(&tokens).from < span.from - 12.0);
            row.cells().count() == 1
                && has_words
                && (columns.spans.iter().filter(covers).count() > 1 || starts_left && tokens.len() > 2)
        };
        let ends = match columns.spacing {
            Some(_) => is_apart && !is_numbers || row.has_fields() != first.has_fields() || is_wide(),
            None => false,
        };
        if ends || is_sentence || is_note && !kept.is_empty() || row.page != first.page {
            break;
        }
        kept.push(index);
        if is_numbers
            && has_words
            && row.tokens.iter().all(|token| token.kind != Kind::Word)
            && kept.len() > 1
            && is_apart
        {
            break;
        }
    }
    kept.reverse();
    kept
}

/// For each column, what stands over it in one row. The first column is that of the keys.
fn over_columns(tokens: &[Token], spans: &[Span]) -> Vec<Vec<Token>> {
    let nearest = |span: Span| {
        // A long key may reach under the heading of the first figures.
        let is_over_figures = span.from > tokens[0].span.from && spans[1].gap(span) < 0.0;
        let columns = usize::from(is_over_figures)..spans.len();
        columns.min_by(|&a, &b| spans[a].gap(span).total_cmp(&spans[b].gap(span))).unwrap_or(0)
    };
    let mut over = vec![Vec::new(); spans.len()];
    for cell in tokens.chunk_by(|a, b| a.cell == b.cell) {
        let whole = Span::of(cell);
        let covered =
            spans.iter().filter(|span| (whole.from..whole.to).contains(&((span.from + span.to) / 2.0)));
        let is_shared = covered.count() > 1;
        // Headings that crowd together and end where their figures do.
        let ends_with = |word: Span| spans.iter().position(|span| word.to < span.to + 0.5);
        let is_flush = |token: &Token| spans.iter().any(|span| (span.to - token.span.to).abs() < 0.5);
        let is_right_aligned =
            cell.last().is_some_and(is_flush) && cell.iter().filter(|it| is_flush(it)).count() > 1;
        for token in cell {
            let flush = ends_with(token.span).filter(|_| is_shared && is_right_aligned);
            over[flush.unwrap_or_else(|| nearest(if is_shared { token.span } else { whole }))]
                .push(token.clone());
        }
    }
    over
}

/// Takes out a row whose cells each stand over several columns, and gives each column's. It is known by the
/// other rows: their headings come again under each of its cells.
fn take_spanning(layout: &Layout<'_>, lines: &mut Vec<Vec<Token>>, spans: &[Span]) -> Vec<Vec<Token>> {
    let over: Vec<_> = lines.iter().map(|tokens| over_columns(tokens, spans)).collect();
    let spanning = |(row, tokens): (usize, &Vec<Token>)| {
        let cells = tokens.chunk_by(|a, b| a.cell == b.cell);
        let cells: Vec<_> = cells.filter(|cell| Span::of(cell).from >= spans[0].to).collect();
        let (mut groups, mut seen) = (Vec::<Vec<Span>>::new(), Vec::new());
        for (column, &span) in spans.iter().enumerate().skip(1) {
            let own = over.iter().enumerate().filter(|(other, _)| *other != row);
            let words =
                own.fold(Words::default(), |all, (_, own)| all.and(&layout.words(label(&own[column]))));
            if groups.is_empty() || !words.is_empty() && seen.contains(&words) {
                groups.push(Vec::new());
                seen.clear();
            }
            seen.push(words);
            groups.last_mut()?.push(span);
        }
        let is_over = |(cell, group): (&&[Token], &Vec<Span>)| {
            let whole = group.iter().fold(group[0], |whole, &span| whole.join(span));
            Span::of(cell).gap(whole) < 4.0 && !layout.words(cell).is_empty()
        };
        let is_spanning = (2..spans.len() - 1).contains(&cells.len())
            && cells.len() == groups.len()
            && cells.iter().zip(&groups).all(is_over);
        let each = cells.iter().zip(&groups).flat_map(|(cell, group)| vec![cell.to_vec(); group.len()]);
        is_spanning.then(|| (row, each.collect()))
    };
    let Some((row, each)) = lines.iter().enumerate().find_map(spanning) else { return Vec::new() };
    lines.remove(row);
    each
}

/// The tokens before any formula.
fn label(tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.iter().position(|token| token.is_sign("=")).unwrap_or(tokens.len())]
}

pub(super) fn headings(
    layout: &Layout<'_>,
    rows: &[Row],
    body: &[Keyed],
    above: &[usize],
    columns: &Columns,
) -> Vec<Heading> {
    let above_columns = heading_rows(rows, above, &rows[body[0].row], columns);
    let mut lines: Vec<_> = above_columns.iter().map(|&row| unmarked(&rows[row])).collect();
    // A row with a field more or fewer than the figures has its headings over the wrong columns.
    let is_in_step =
        |&row: &usize| Some(rows[row].spacing) == columns.spacing || rows[row].cells().count() == 1;
    let is_placed = columns.spacing.is_some() && above_columns.iter().all(is_in_step);
    let mut headings = vec![Heading::default(); columns.spans.len()];
    if is_placed {
        let stubs = body.iter().filter(|row| !row.stub.is_empty()).map(|row| Span::of(&row.stub));
        let keys = stubs.reduce(Span::join).unwrap_or(Span { from: -1e6, to: -1e6 });
        let keys = Span { from: keys.from.min(0.0), to: keys.to.min(columns.spans[0].from - 1.0) };
        let spans = [&[keys], &columns.spans[..]].concat();
        let spanning = take_spanning(layout, &mut lines, &spans);
        let first = body.iter().find_map(|row| row.figures.first());
        let sections = first.map(|first| levels::sections(rows, above, first)).unwrap_or_default();
        let over: Vec<_> = lines.iter().map(|tokens| over_columns(tokens, &spans)).collect();
        for (column, heading) in (1..).zip(&mut headings) {
            let own = || over.iter().map(|row| &row[column][..]).filter(|tokens| !tokens.is_empty());
            let words = own().fold(Words::default(), |all, tokens| all.and(&layout.words(label(tokens))));
            heading.number = own().find_map(|tokens| Some(heading_numbers(tokens).first()?.text.clone()));
            let upper = spanning.get(column - 1);
            let texts = upper.map(Vec::as_slice).into_iter().chain(own()).map(text_of);
            heading.text = texts.collect::<Vec<_>>().join(" ");
            heading.levels = vec![own().flat_map(label).cloned().collect()];
            heading.levels.extend(upper.into_iter().chain(&sections).cloned());
            heading.unit = units::stated(&heading.text);
            let both = upper.map(|upper| words.and(&layout.words(upper)));
            heading.wordings = both.into_iter().chain([words]).collect();
        }
        // A line's label may stand over its keys.
        if let [heading] = &mut headings[..] {
            let near: Vec<_> =
                above.iter().rev().take(3).map(|&row| super::rows::labelled(layout, &rows[row])).collect();
            heading.wordings.extend(near.iter().flat_map(|row| super::labels::wordings(layout, &row.stub)));
            if heading.text.is_empty() {
                heading.number = near.iter().find_map(|row| row.number.clone());
                heading.text = near.first().map(|row| text_of(&row.stub)).unwrap_or_default();
            }
        }
    } else {
        let words = lines.iter().fold(Words::default(), |all, tokens| all.and(&layout.words(tokens)));
        let in_order = |tokens: &Vec<Token>| {
            layout
                .vocabulary
                .spellings(tokens)
                .iter()
                .filter_map(|(_, word)| layout.vocabulary.id(word))
                .collect()
        };
        let shared = Rc::new(lines.iter().map(in_order).collect::<Vec<_>>());
        let text = lines.iter().map(|tokens| text_of(tokens)).collect::<Vec<_>>().join(" / ");
        for (column, heading) in (1..).zip(&mut headings) {
            let text = format!("column {column} under {text}");
            *heading = Heading {
                wordings: vec![words.clone()],
                shared: Some(Rc::clone(&shared)),
                unit: units::stated(&text),
                text,
                number: None,
                levels: Vec::new(),
            };
        }
    }
    let mut numbers: Vec<_> = headings.iter().filter_map(|heading| heading.number.as_ref()).collect();
    numbers.dedup();
    let counted =
        lines.iter().map(|tokens| heading_numbers(tokens)).find(|numbers| numbers.len() == headings.len());
    if let Some(counted) = counted.filter(|_| numbers.len() < headings.len()) {
        headings
            .iter_mut()
            .zip(counted)
            .for_each(|(heading, number)| heading.number = Some(number.text.clone()));
    }
    for heading in headings.iter_mut().filter(|heading| heading.shared.is_some()) {
        heading.number.iter().for_each(|number| heading.text = format!("column {number}"));
    }
    headings
}
