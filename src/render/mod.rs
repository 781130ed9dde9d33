//! Turns results and reports into text, CSV, JSON, HTML, workbooks and files of figures.

mod change_page;
pub(crate) mod csv;
pub(crate) mod digits_file;
pub(crate) mod dot;
pub(crate) mod figure_file;
pub(crate) mod html;
pub(crate) mod json;
mod layout;
mod record;
pub(crate) mod text;
mod web;
pub(crate) mod xlsx;
