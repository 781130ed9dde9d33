//! Tests of the real program and of the library's public face. They build as one binary, which links once.

mod arithmetic;
mod browser;
mod check;
mod commands;
mod diff;
mod docs;
mod exhibits;
mod export;
mod figures;
mod language;
mod library;
mod libreoffice;
mod limits;
mod lsp;
mod mistakes;
mod next_year;
mod pages;
mod properties;
mod released;
mod renumber;
mod support;
mod trace;
mod whatif;
mod whole_filing;
mod windows;
mod workbooks;
