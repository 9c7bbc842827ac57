//! The code page of a program's strings.

use clarion_rt::CodePage;

use super::Session;
use crate::diagnostics::{Diagnostic, Diagnostics};

/// The one chosen; or else 1252, unless a string constant of a Unicode file needs more.
pub fn code_page(
    session: &Session,
    chosen: Option<CodePage>,
    diagnostics: &mut Diagnostics,
) -> CodePage {
    let strings = || session.files.non_ascii_strings();
    let page = chosen.unwrap_or(CodePage::WINDOWS_1252);
    let mut misfits = strings().filter_map(|(span, text)| {
        Some((span, text.chars().find(|&each| !page.can_encode(each))?))
    });
    if chosen.is_some() {
        for (span, character) in misfits {
            let error = Diagnostic::error(span, format!("code page {page} has no `{character}`"));
            diagnostics.push(error.help("name a code page that has it, or use --encoding utf-8"));
        }
        return page;
    }
    if let Some((span, _)) = strings().find(|(span, _)| session.finder.is_in_code_page(span.file)) {
        let warning = Diagnostic::warning(
            span,
            "this file does not record its code page, so it is read as 1252 (Western European)",
        );
        diagnostics.push(warning.help("if this string looks wrong, give the right one, as in --encoding 1257; --encoding 1252 confirms it"));
    }
    misfits.next().map_or(page, |_| CodePage::UTF_8)
}
