//! `data import`: loads tables into the store where a translated program will look for them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use clarion_rt::CodePage;
use clarion_rt::data::{Database, Declared, Destination, FileResult, Layout, Origin};
use clarion_rt::legacy::Member;
use indicatif::{ProgressBar, ProgressStyle};

use super::{DataFile, Failure, Reading, counted_rows, error_in};
use crate::cli::reporter::Reporter;
use crate::diagnostics::Diagnostic;

#[derive(Args)]
pub struct Import {
    /// .tps and .dat files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// An SQLite file or a postgres:// URL [default: what clarion.toml says, or else the store beside each file]
    #[arg(long, value_name = "DATABASE")]
    to: Option<String>,
    /// The DRIVER that the program declares, such as ODBC, if it is not the file's
    #[arg(long, value_name = "NAME")]
    driver: Option<String>,
    /// The NAME that the program declares, if it is not the file's
    #[arg(long = "as", value_name = "NAME")]
    name: Option<String>,
    /// Replace a table that exists, losing its rows
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Import {
    /// Goes on after a file that fails, since each table is a transaction of its own.
    pub(super) fn run(&self, reporter: &mut Reporter) -> Result<(), Failure> {
        if self.name.is_some() && self.files.len() > 1 {
            return Err(Diagnostic::general_error(
                "--as names one table, but there are several files",
            )
            .into());
        }
        let mut filled = HashSet::new();
        for path in &self.files {
            if let Err(failure) = self.import_file(path, &mut filled, reporter) {
                failure.report(reporter);
            }
        }
        Ok(())
    }

    fn import_file(
        &self,
        path: &Path,
        filled: &mut HashSet<String>,
        reporter: &mut Reporter,
    ) -> Result<(), Failure> {
        let origin = Origin::of(path).map_err(|error| error_in(path, error.message))?;
        let file = DataFile::open(path, &self.reading)?;
        let members = if self.name.is_some() {
            vec![file.only_member()?]
        } else {
            file.members()?
        };
        for member in members {
            let destination = self
                .destination(&file, member)
                .map_err(|error| error_in(path, error).help("--to also gives a database"))?;
            if !filled.insert(destination.store.to_string()) {
                let problem = format!("another of these files goes to {}", destination.store);
                return Err(error_in(path, problem)
                    .help("import it by itself, with --as")
                    .into());
            }
            reporter.status(&self.import_table(&file, member, &origin, &destination)?);
        }
        Ok(())
    }

    fn database(&self) -> FileResult<Option<Database>> {
        Ok(match self.to.as_deref() {
            None => None,
            // Anything like a connection string must not become a file's name, as it may hold a password.
            Some(url) if url.contains("://") || url.contains('=') => {
                Some(Database::Postgres(url.into()))
            }
            Some(path) => Some(Database::Sqlite(std::path::absolute(path)?)),
        })
    }

    fn destination(&self, file: &DataFile, member: &Member) -> FileResult<Destination> {
        let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
        let label = self
            .name
            .as_deref()
            .or(member.name.as_deref())
            .unwrap_or(&stem);
        let driver = self
            .driver
            .as_deref()
            .unwrap_or(file.source.driver())
            .to_uppercase();
        let name = match (&self.name, &member.name) {
            _ if Destination::layout_of(&driver) == Layout::Plain => label.into(),
            (Some(name), _) => file.path.with_file_name(name).display().to_string(),
            (None, member) => {
                let end = if file.path.extension().is_none() {
                    "."
                } else {
                    ""
                };
                let member = member.as_ref().map(|member| format!("\\!{member}"));
                format!("{}{end}{}", file.path.display(), member.unwrap_or_default())
            }
        };
        // The path may have characters that the data's code page lacks.
        let page = CodePage::current();
        CodePage::UTF_8.make_current();
        let declared = Declared {
            label: label.into(),
            driver,
            name: name.into(),
            ..Declared::default()
        };
        let destination = self
            .database()
            .and_then(|database| Destination::of(&declared, database, file.path));
        page.make_current();
        destination
    }

    /// Gives the line that says what was done.
    fn import_table(
        &self,
        file: &DataFile,
        member: &Member,
        origin: &Origin,
        destination: &Destination,
    ) -> Result<String, Failure> {
        let (store, name) = (&destination.store, file.path.display());
        let failure = |error| file.failure(error);
        if !self.replace && store.exists().map_err(failure)? {
            if store
                .origin()
                .map_err(failure)?
                .is_some_and(|known| known.hash == origin.hash)
            {
                return Ok(format!("{name} has already been imported into {store}"));
            }
            // An empty SQL table may have been designed by hand; an empty exact one is what CREATE leaves.
            if destination.layout == Layout::Plain || store.count().map_err(failure)? > 0 {
                return Err(error_in(file.path, format_args!("{store} exists"))
                    .help("--replace drops it, with all its rows")
                    .into());
            }
        }

        // The bar shows only on a terminal.
        let style = ProgressStyle::with_template(
            "{msg} {wide_bar} {human_pos}/{human_len} rows, {eta} left",
        );
        let bar = ProgressBar::new(member.row_count)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(name.to_string());
        let rows = file
            .source
            .rows(member)
            .map_err(|error| file.failure(error))?;
        let loaded = destination.replace(
            &member.table,
            file.path,
            origin,
            bar.wrap_iter(rows).map(|row| Ok(row?)),
        );
        bar.finish_and_clear();
        let stored = loaded.and_then(|()| store.count()).map_err(failure)?;
        let rows = counted_rows(member.row_count);
        if u64::try_from(stored) != Ok(member.row_count) {
            return Err(file.failure(format_args!("it has {rows}, but {store} now has {stored}")));
        }
        Ok(format!("imported {rows} of {name} into {store}"))
    }
}
