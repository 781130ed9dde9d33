//! What every web page starts with.

use maud::{Markup, PreEscaped, html};

use super::record;

/// Whether a page has a script of its own.
#[derive(Clone, Copy)]
pub(super) enum Script {
    Inline,
    None,
}

/// The page may load nothing, so whatever a label held could reach nowhere.
pub(super) fn head(title: &str, style: &str, script: Script) -> Markup {
    let scripts = match script {
        Script::Inline => "script-src 'unsafe-inline'; ",
        Script::None => "",
    };
    let policy = format!("default-src 'none'; style-src 'unsafe-inline'; {scripts}img-src data:");
    html! {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta http-equiv="Content-Security-Policy" content=(policy);
            meta name="generator" content=(record::VERSION);
            link rel="icon" href="data:,";
            title { (title) }
            style { (PreEscaped(style)) }
        }
    }
}
