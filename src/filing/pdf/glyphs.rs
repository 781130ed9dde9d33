//! Rebuilds a sheet's rows, cells and words from where its glyphs stand.

use std::f64::consts::FRAC_PI_2;

use pdf_extract::{MediaBox, OutputDev, OutputError, Transform};

use crate::filing::text::{Row, Spacing, Span, Word};

/// Distances, as shares of the type's size.
const SAME_ROW: f64 = 0.3;
const NEW_WORD: f64 = 0.16;
const NEW_CELL: f64 = 0.7;
const EMPTY_ROW: f64 = 1.9;
/// Text that slants by more than this, in radians, is a stamp or a watermark.
const SLANT: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Glyph {
    pub(super) text: String,
    pub(super) x: f64,
    /// Once the sheet is turned upright, this runs down it.
    pub(super) y: f64,
    pub(super) width: f64,
    pub(super) size: f64,
    angle: f64,
    is_raised: bool,
}

#[derive(Default)]
pub(super) struct Glyphs(Vec<Glyph>);

type Done = Result<(), OutputError>;

impl OutputDev for Glyphs {
    fn output_character(&mut self, at: &Transform, width: f64, spacing: f64, size: f64, text: &str) -> Done {
        let glyph = Glyph {
            text: text.to_owned(),
            x: at.m31,
            y: at.m32,
            // Spaced-out letters still make one word, but spacing may also carry a glyph to the next column.
            width: (width * size.abs() + spacing.min(0.3 * size.abs())) * at.m11.hypot(at.m12),
            size: size.abs() * at.m21.hypot(at.m22),
            angle: (at.m12 * size).atan2(at.m11 * size),
            is_raised: false,
        };
        let is_sound = [glyph.x, glyph.y, glyph.width, glyph.size].iter().all(|length| length.is_finite());
        self.0.extend((is_sound && glyph.size > 0.0).then_some(glyph));
        Ok(())
    }

    fn begin_page(&mut self, _: u32, _: &MediaBox, _: Option<(f64, f64, f64, f64)>) -> Done {
        Ok(())
    }

    fn end_page(&mut self) -> Done {
        Ok(())
    }

    fn begin_word(&mut self) -> Done {
        Ok(())
    }

    fn end_word(&mut self) -> Done {
        Ok(())
    }

    fn end_line(&mut self) -> Done {
        Ok(())
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

impl Glyphs {
    /// Each direction of writing is read by itself, upright first, since a turned table may have an upright title.
    /// There are none if the fonts do not say which characters their glyphs are.
    pub(super) fn rows(mut self, page: u32) -> Option<Vec<Row>> {
        let is_unknown = |glyph: &Glyph| glyph.text.chars().all(|c| c.is_control() && !c.is_whitespace());
        if 2 * self.0.iter().filter(|glyph| is_unknown(glyph)).count() > self.0.len() {
            return None;
        }
        // It may have been a digit or a minus, so the figure must not read as whole without it.
        self.0.iter_mut().filter(|glyph| is_unknown(glyph)).for_each(|glyph| glyph.text = "\u{fffd}".into());
        let mut directions: [Vec<Glyph>; 4] = Default::default();
        for glyph in self.0 {
            let turns = (glyph.angle / FRAC_PI_2).round();
            if (glyph.angle - turns * FRAC_PI_2).abs() <= SLANT {
                let angle = glyph.angle - (turns - turns.rem_euclid(4.0)) * FRAC_PI_2;
                directions[turns.rem_euclid(4.0) as usize].push(Glyph { angle, ..glyph });
            }
        }
        directions[1..].sort_by_key(|glyphs| std::cmp::Reverse(glyphs.len()));
        let mut rows = Vec::new();
        for mut glyphs in directions {
            let (sin, cos) = median(glyphs.iter().map(|glyph| glyph.angle)).sin_cos();
            for glyph in &mut glyphs {
                (glyph.x, glyph.y) = (glyph.x * cos + glyph.y * sin, glyph.x * sin - glyph.y * cos);
            }
            super::charts::leave_out(&mut glyphs);
            let (character, mut above) = (median(glyphs.iter().map(|glyph| glyph.size)) / 2.0, f64::MIN);
            for line in lines(glyphs) {
                let words = words(line.glyphs, character);
                let follows_gap = line.y - above > EMPTY_ROW * line.size;
                if !words.is_empty() {
                    rows.push(Row::new(page, rows.len() as u32 + 1, &words, Spacing::Spaces, follows_gap));
                    above = line.y;
                }
            }
        }
        Some(rows)
    }
}

struct Line {
    y: f64,
    size: f64,
    glyphs: Vec<Glyph>,
}

/// Small glyphs just above a row, each beside one of its own, are its footnote marks.
fn lines(mut glyphs: Vec<Glyph>) -> Vec<Line> {
    glyphs.sort_by(|a, b| a.y.total_cmp(&b.y));
    let mut lines: Vec<Line> = Vec::new();
    for glyph in glyphs {
        match lines.last_mut() {
            Some(line) if glyph.y - line.y <= SAME_ROW * glyph.size.min(line.size) => line.glyphs.push(glyph),
            _ => lines.push(Line { y: glyph.y, size: glyph.size, glyphs: vec![glyph] }),
        }
    }
    let mut merged: Vec<Line> = Vec::new();
    for mut line in lines {
        line.size = median(line.glyphs.iter().map(|glyph| glyph.size));
        line.y = median(line.glyphs.iter().map(|glyph| glyph.y));
        if let Some(above) = merged.pop_if(|above| line.y - above.y < 0.6 * line.size.max(above.size)) {
            line.glyphs.extend(above.glyphs);
            if above.size > line.size {
                (line.y, line.size) = (above.y, above.size);
            }
        }
        merged.push(line);
    }
    for line in &mut merged {
        line.glyphs.sort_by(|a, b| a.x.total_cmp(&b.x));
        for index in 0..line.glyphs.len() {
            let (glyph, level) = (&line.glyphs[index], (line.y, line.size));
            let before = line.glyphs[..index].iter().rev().take(8).find(|before| !before.is_raised);
            let near = before.filter(|before| glyph.x - before.x < 3.0 * before.size);
            let (y, size) = near.map_or(level, |before| (before.y, before.size));
            line.glyphs[index].is_raised = glyph.size < 0.9 * size && y - glyph.y > 0.15 * size;
        }
    }
    merged
}

fn words(glyphs: Vec<Glyph>, character: f64) -> Vec<Word> {
    let (mut words, mut last, mut follows_space) = (Vec::<Word>::new(), None::<Glyph>, false);
    for glyph in glyphs {
        if glyph.text.trim().is_empty() {
            follows_space |= last.as_ref().is_none_or(|last| glyph.x > last.x + last.width / 2.0);
            continue;
        }
        // Bold type is sometimes made by printing twice.
        if last.as_ref().is_some_and(|last| last.text == glyph.text && glyph.x - last.x < 0.3 * last.width) {
            continue;
        }
        let gap = last
            .as_ref()
            .map_or(f64::MAX, |last| (glyph.x - last.x - last.width) / glyph.size.max(last.size));
        let span = Span { from: glyph.x / character, to: (glyph.x + glyph.width) / character };
        let is_parted = gap > NEW_WORD || follows_space && gap > 0.05;
        match words.last_mut() {
            Some(word) if !is_parted && word.is_raised == glyph.is_raised => {
                word.text.push_str(&glyph.text);
                word.span = word.span.join(span);
            }
            word => {
                let cell = word.map_or(0, |word| word.cell + usize::from(gap > NEW_CELL));
                words.push(Word { text: glyph.text.clone(), span, cell, is_raised: glyph.is_raised });
            }
        }
        (last, follows_space) = (Some(glyph), false);
    }
    words
}
