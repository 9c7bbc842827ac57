//! The `explain` command.

use std::path::Path;

use super::pipeline::inspect_input;
use super::reporter::{Reporter, counted};
use crate::explain::Survey;
use crate::output;
use crate::project::Options;

pub fn explain(
    input: &Path,
    folder: &Path,
    force: bool,
    options: &Options,
    reporter: &mut Reporter,
) {
    let mut survey = None;
    let translated = inspect_input(input, options, reporter, |loaded, checked| {
        survey = Some(Survey::of(loaded, checked));
    });
    let (Some((loaded, translation)), Some(survey)) = (translated, survey) else {
        return reporter.status(&format!("nothing was written: {}", reporter.totals()));
    };
    let emitted = translation
        .map(|translation| translation.output)
        .unwrap_or_default();
    match output::write_texts(folder, &survey.into_site(&loaded, &emitted), force) {
        Ok(warnings) => reporter.report(&warnings, &loaded.sources),
        Err(errors) => return reporter.report(&errors, &loaded.sources),
    }
    reporter.status(&format!(
        "explained {}; open {}",
        counted(loaded.modules.len(), "module"),
        folder.join("index.html").display()
    ));
}
