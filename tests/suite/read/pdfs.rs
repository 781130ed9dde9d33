//! Small PDFs, written here operator by operator.

use super::{DAMAGE, EXHIBIT, INJURY, INJURY_FIGURES, Reading, SUMMARY, desk};
use crate::support::Desk;

fn stream(entries: &str, content: &str) -> String {
    format!("<< {entries} /Length {} >>\nstream\n{content}\nendstream", content.len())
}

/// One sheet for each of `contents`. They may draw the form `/Form`, and the picture `/Picture`.
fn pdf(contents: &[String], form: &str, trailer: &str) -> Vec<u8> {
    let kids: Vec<_> = (0..contents.len()).map(|index| format!("{} 0 R", 7 + 2 * index)).collect();
    let resources = "/Resources << /Font << /F 3 0 R >> /XObject << /Form 4 0 R /Picture 5 0 R >> >>";
    let mut objects = vec![
        "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
        format!(
            "<< /Type /Pages /Count {} /Kids [{}] /MediaBox [0 0 612 792] {resources} >>",
            kids.len(),
            kids.join(" ")
        ),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier >>".to_owned(),
        stream("/Subtype /Form /BBox [0 0 612 792] /Matrix [1 0 0 1 0 -100]", form),
        stream("/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8", "("),
        format!("<< /Filter /Standard /V 1 /R 2 /P -4 /O <{0}> /U <{0}> >>", "5a".repeat(32)),
    ];
    for content in contents {
        let page = format!("<< /Type /Page /Parent 2 0 R /Contents {} 0 R >>", objects.len() + 2);
        objects.extend([page, stream("", content)]);
    }
    let (mut file, mut table) = ("%PDF-1.4\n".to_owned(), "0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(&objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let (size, start) = (objects.len() + 1, file.len());
    format!("{file}xref\n0 {size}\n{table}trailer\n<< /Size {size} /Root 1 0 R {trailer} >>\nstartxref\n{start}\n%%EOF\n").into_bytes()
}

fn word(text: &str, size: u32, x: usize, y: usize) -> String {
    format!("BT /F {size} Tf {x} {y} Td ({}) Tj ET\n", text.replace('(', "\\(").replace(')', "\\)"))
}

/// Each word at its place, and the last first, so that the order of writing tells nothing.
fn set(text: &str) -> String {
    let words = text.lines().enumerate().flat_map(|(row, line)| {
        let column = move |word: &str| word.as_ptr() as usize - line.as_ptr() as usize;
        line.split_whitespace().map(move |text| word(text, 10, 40 + 6 * column(text), 500 - 12 * row))
    });
    words.collect::<Vec<_>>().into_iter().rev().collect()
}

fn with_pdf(bytes: Vec<u8>) -> Desk {
    let desk = desk(EXHIBIT, "");
    desk.write("filing.pdf", bytes);
    desk
}

fn read(contents: &[String], form: &str) -> Reading {
    Reading::in_file(&with_pdf(pdf(contents, form, "")), "mine", "filing.pdf")
}

#[test]
fn sheets_are_read_upright_turned_and_askew() {
    let turned = format!("0 1 -1 0 600 0 cm {}", set(INJURY));
    let askew = format!("0.9998 0.02 -0.02 0.9998 0 0 cm {}", set(DAMAGE));
    let reading = read(&[set(SUMMARY), turned, askew], "");
    reading.assert_whole();
    let figure = reading.figure("injury.(2)[2022]");
    assert_eq!((&figure["page"], &figure["row"]), (&2.into(), &7.into()));
}

#[test]
fn forms_and_the_operator_for_a_next_row_are_followed() {
    let (top, bottom) = INJURY.split_at(INJURY.find("2023").unwrap());
    let rows: String = bottom.lines().map(|row| format!("({row}) '\n")).collect();
    let form = format!("BT /F 10 Tf 12 TL 0 516 Td {rows} ET");
    assert_eq!(read(&[set(top) + "1 0 0 1 40 0 cm /Form Do"], &form).values("injury"), INJURY_FIGURES);
}

#[test]
fn raised_marks_stamps_and_the_scale_of_a_chart_are_no_figures() {
    let mark = word("2", 6, 40 + 6 * 30, 500 - 12 * 7 + 4);
    let stamp = format!("q 0.7 0.7 -0.7 0.7 150 380 cm {} Q\n", word("SUPERSEDED 2025", 20, 0, 0));
    let scale: String = (1..=4).map(|tick| word(&format!("{tick},000"), 7, 400, 380 + 12 * tick)).collect();
    let reading = read(&[[set(INJURY), mark, stamp, scale].concat()], "");
    assert_eq!(reading.values("injury"), INJURY_FIGURES);
    assert!(reading.each("extra_rows", "text").is_empty());
}

#[test]
fn only_the_pages_asked_for_are_read() {
    let desk = with_pdf(pdf(&[set(INJURY), set(&INJURY.replace("1.300", "1.310"))], "", ""));
    assert_eq!(
        Reading(desk.type_in("read mine filing.pdf --pages 2 --format json").json())
            .values("injury.(2)[2022]"),
        "1.310"
    );
    desk.type_in("read mine filing.pdf --pages 3-4").refused("has no page 3");
}

#[test]
fn a_pdf_that_cannot_be_read_gets_a_plain_message() {
    let sound = pdf(&[set(INJURY)], "", "");
    for (bytes, words) in [
        (pdf(&["/Picture Do".to_owned()], "", ""), "is a scan"),
        (pdf(&[String::new()], "", ""), "has no text"),
        (pdf(&[set(INJURY)], "", "/Encrypt 6 0 R /ID [<01> <01>]"), "locked with a password"),
        (pdf(&["/Form Do".to_owned()], "/Form Do /Form Do", ""), "damaged"),
        (pdf(&["BT (no font) Tj 1 2 Tm ET".to_owned()], "", ""), "damaged"),
        (sound[..sound.len() / 2].to_vec(), "damaged"),
        (b"<html>Not found</html>".to_vec(), "is not a PDF"),
    ] {
        assert!(!with_pdf(bytes).type_in("read mine filing.pdf").refused(words).contains("panicked"));
    }
}

#[test]
fn a_scanned_or_damaged_sheet_does_not_stop_the_others() {
    let desk =
        with_pdf(pdf(&["/Picture Do".to_owned(), set(INJURY), "BT (no font) Tj ET".to_owned()], "", ""));
    let output = desk.type_in("read mine filing.pdf");
    assert!(
        output.err.contains("with no text: 1") && output.err.contains("cannot be read: 3"),
        "{}",
        output.err
    );
    assert!(output.ok().contains("Found 8 of"));
}
