//! Where results go, and in which form.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Map, Value};
use tenorline::io::{csv_text, write_whole};

use crate::failure::{Failure, Result};
use crate::input::file_and_sheet;
use crate::notices::{self, tell};
use crate::view::Document;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// The form of the results
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also write a self-contained page with charts
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Write the results to a file, not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// A command's own JSON, with the keys that all commands share.
#[derive(Serialize)]
struct Json<'a, T> {
    #[serde(flatten)]
    results: &'a T,
    assumptions: &'a Map<String, Value>,
    notices: Vec<&'a str>,
}

impl Output {
    /// Refuses to write over one of the command's own `inputs`, or twice to one file.
    pub(crate) fn protect<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result {
        self.protect_with(None, inputs)
    }

    /// The same for a command that writes a `further` file.
    pub(crate) fn protect_with<'a>(
        &self,
        further: Option<&PathBuf>,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result {
        protect(self.report.iter().chain(&self.output).chain(further), inputs)
    }

    pub(crate) fn has_report(&self) -> bool {
        self.report.is_some()
    }

    pub(crate) fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    pub(crate) fn emit(
        &self,
        document: &Document,
        json: &impl Serialize,
        csv: impl FnOnce(&mut Csv) -> io::Result<()>,
    ) -> Result {
        let notices = notices::given();
        let messages = notices.iter().map(|notice| notice.message.as_str()).collect();
        let json = Json { results: json, assumptions: document.settings(), notices: messages };
        if let Some(path) = &self.report {
            write_whole(path, document.html(&notices, &notices::read())?.as_bytes())?;
            tell("note", &format!("wrote {}", path.display()));
        }
        let write = |out: &mut dyn Write| {
            match self.format {
                Format::Text => out.write_all(document.text().as_bytes())?,
                Format::Json => serde_json::to_writer(&mut *out, &json)
                    .map_err(io::Error::from)
                    .and_then(|()| writeln!(out))?,
                Format::Csv => {
                    // A CSV table has no place for what its numbers rest on.
                    document.basis.iter().for_each(|line| tell("note", line));
                    csv(&mut Csv(out))?;
                }
            }
            out.flush()
        };
        if let Some(path) = &self.output {
            let mut content = Vec::new();
            write(&mut content)?;
            return Ok(write_whole(path, &content)?);
        }
        match write(&mut io::BufWriter::with_capacity(1 << 16, io::stdout().lock())) {
            // The reader, such as `head`, has all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.map_err(|error| {
                Failure::new(format!("the results could not be written: {error}"))
            }),
        }
    }
}

fn protect<'a, 'b>(
    outputs: impl Iterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = &'b PathBuf>,
) -> Result {
    let mut files = Vec::new();
    for output in outputs {
        let Some(file) = file_behind(output) else { continue };
        if files.contains(&file) {
            return Err(Failure::usage(format!(
                "{} is named for two outputs, and one would be lost; give each a file of its own",
                output.display()
            )));
        }
        files.push(file);
    }
    match inputs.into_iter().find(|input| {
        file_and_sheet(input).0.canonicalize().is_ok_and(|input| files.contains(&input))
    }) {
        Some(input) => Err(Failure::usage(format!(
            "{} is an input, and would be written over",
            input.display()
        ))),
        None => Ok(()),
    }
}

/// The file that writing to `path` replaces or creates. `None` for a device, a pipe or a missing folder.
fn file_behind(path: &Path) -> Option<PathBuf> {
    if let Ok(existing) = path.canonicalize() {
        return existing.is_file().then_some(existing);
    }
    if path.exists() {
        return None;
    }
    let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}

/// One JSON object with the keys of both.
pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

/// A CSV table being written.
pub(crate) struct Csv<'a>(&'a mut dyn Write);

impl Csv<'_> {
    /// Text that is CSV already.
    pub(crate) fn raw(&mut self, text: &str) -> io::Result<()> {
        self.0.write_all(text.as_bytes())
    }

    /// One row of fields that are CSV already.
    pub(crate) fn fields(&mut self, fields: impl Iterator<Item = String>) -> io::Result<()> {
        writeln!(self.0, "{}", fields.collect::<Vec<_>>().join(","))
    }

    pub(crate) fn header(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> io::Result<()> {
        writeln!(
            self.0,
            "{}",
            names
                .into_iter()
                .map(|name| csv_text(name.as_ref()).into_owned())
                .collect::<Vec<_>>()
                .join(",")
        )
    }

    /// Labels, which stay text, and then numbers.
    pub(crate) fn row(
        &mut self,
        labels: &[&dyn std::fmt::Display],
        numbers: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> io::Result<()> {
        write!(
            self.0,
            "{}",
            labels
                .iter()
                .map(|label| csv_text(&label.to_string()).into_owned())
                .collect::<Vec<_>>()
                .join(",")
        )?;
        for number in numbers {
            match number.into() {
                Some(number) => write!(self.0, ",{number}")?,
                None => write!(self.0, ",")?,
            }
        }
        writeln!(self.0)
    }
}
