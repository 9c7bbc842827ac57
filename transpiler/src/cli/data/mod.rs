//! The `data` commands, which read `.tps` and `.dat` files. The comments on arguments are the text of `--help`.

mod cells;
mod export;
#[cfg(feature = "import")]
mod import;
mod schema;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand};
use clarion_rt::CodePage;
use clarion_rt::legacy::{self, Member, Source};

use super::arguments::{MessageFormat, code_page};
use super::reporter::{Reporter, counted};
use crate::diagnostics::Diagnostic;

#[derive(Subcommand)]
pub enum Command {
    /// Print the Clarion declaration of a data file
    Schema {
        /// A .tps or .dat file
        file: PathBuf,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write the rows of a data file to standard output, in UTF-8
    Export {
        /// A .tps or .dat file
        file: PathBuf,
        /// How to write the rows
        #[arg(long, value_enum, default_value_t = export::Format::Csv)]
        format: export::Format,
        /// In CSV, put no apostrophe before text that a spreadsheet would run as a formula
        #[arg(long)]
        raw: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Load data files into SQLite or PostgreSQL
    #[cfg(feature = "import")]
    Import(import::Import),
}

#[derive(Args)]
pub struct Reading {
    /// The file's OWNER
    #[arg(
        long,
        env = "CLARION2RUST_PASSWORD",
        hide_env_values = true,
        allow_hyphen_values = true
    )]
    password: Option<String>,
    /// One table of a file that has several
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// The code page of the file's text [default: 1252]
    #[arg(long, value_name = "NAME", value_parser = code_page)]
    encoding: Option<CodePage>,
}

enum Failure {
    Data(Box<Diagnostic>),
    Output(io::Error),
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Data(diagnostic.into())
    }
}

impl Failure {
    fn report(self, reporter: &mut Reporter) {
        let diagnostic = match self {
            Self::Data(diagnostic) => *diagnostic,
            // The reader, such as `head`, has all that it wants.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return,
            Self::Output(error) => {
                Diagnostic::general_error(format!("cannot write the output: {error}"))
            }
        };
        reporter.report([&diagnostic], &Default::default());
    }
}

fn counted_rows(count: u64) -> String {
    counted(count as usize, "row")
}

fn error_in(path: &Path, what: impl Display) -> Diagnostic {
    Diagnostic::general_error(format!("{}: {what}", path.display()))
}

/// A file that is open, with the options that say what is wanted of it.
struct DataFile<'a> {
    path: &'a Path,
    source: Source,
    table: Option<&'a str>,
}

impl<'a> DataFile<'a> {
    fn open(path: &'a Path, reading: &'a Reading) -> Result<Self, Failure> {
        let page = reading.encoding.unwrap_or_default();
        page.make_current();
        let password = page.encode(reading.password.as_deref().unwrap_or_default());
        let source = Source::open(path, &password).map_err(|error| match error {
            legacy::Error::Unrecognised => {
                error_in(path, error).help("if it has an OWNER, give that as --password")
            }
            legacy::Error::WrongPassword => {
                error_in(path, error).help("letter case matters, and so may --encoding")
            }
            _ => error_in(path, error),
        })?;
        Ok(Self {
            path,
            source,
            table: reading.table.as_deref(),
        })
    }

    fn failure(&self, what: impl Display) -> Failure {
        error_in(self.path, what).into()
    }

    fn choice_failure(&self, what: impl Display) -> Failure {
        let names = self
            .source
            .members()
            .iter()
            .map(|member| member.name.as_deref().unwrap_or(UNNAMED));
        let help = format!(
            "give --table and one of: {}",
            names.collect::<Vec<_>>().join(", ")
        );
        error_in(self.path, what).help(help).into()
    }

    /// The table of `--table`, or else all.
    fn members(&self) -> Result<Vec<&Member>, Failure> {
        match self.table.map(|name| name.trim_start_matches('!')) {
            _ if self.source.members().is_empty() => Err(self.failure("it has no tables")),
            None => Ok(self.source.members().iter().collect()),
            Some(name) => match self
                .source
                .member(Some(name).filter(|name| !name.eq_ignore_ascii_case(UNNAMED)))
            {
                Some(member) => Ok(vec![member]),
                None => Err(self.choice_failure(format_args!("it has no table {name}"))),
            },
        }
    }

    fn only_member(&self) -> Result<&Member, Failure> {
        match self.members()?[..] {
            [member] => Ok(member),
            _ => Err(self.choice_failure("it has several tables")),
        }
    }
}

/// What TopSpeed calls the table of an ordinary file.
const UNNAMED: &str = "UNNAMED";

pub fn execute(command: Command) -> ExitCode {
    let mut reporter = Reporter::new(MessageFormat::Human);
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = match command {
        Command::Schema { file, reading } => {
            DataFile::open(&file, &reading).and_then(|file| schema::print(&file, &mut out))
        }
        Command::Export {
            file,
            format,
            raw,
            reading,
        } => DataFile::open(&file, &reading)
            .and_then(|file| export::export(&file, format, raw, &mut out)),
        #[cfg(feature = "import")]
        Command::Import(import) => import.run(&mut reporter),
    };
    if let Err(failure) = outcome.and(out.flush().map_err(Failure::Output)) {
        failure.report(&mut reporter);
    }
    reporter.exit_code()
}
