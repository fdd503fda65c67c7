//! `aula export`.

use std::io::Write;
use std::path::{Path, PathBuf};

use aula_explain::wording::count;
use aula_explain::{Listing, UnknownName};
use aula_export::{Edition, ExportError, Extract, Subject};
use aula_formats::Output;
use aula_model::{ONLINE, Suggestion, TalliedTerm};
use jiff::Timestamp;
use serde_json::json;

use super::{Solved, show};
use crate::exit::{Failure, Outcome, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    solved: Solved,
    /// The file to write, whose ending gives its format: .ics, .xlsx, .csv or .json
    #[arg(long, value_name = "FILE", value_parser = Target::parse)]
    out: Target,
    /// Raise it for each new timetable, so that calendars replace the events that they have
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    revision: u32,
    #[command(flatten, next_help_heading = "Only the sections of one")]
    only: Only,
}

#[derive(Debug, clap::Args)]
#[group(multiple = false)]
struct Only {
    /// Student
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    /// Instructor
    #[arg(long, value_name = "ID")]
    instructor: Option<String>,
    /// Room
    #[arg(long, value_name = "ID")]
    room: Option<String>,
    /// Course, by any of its codes
    #[arg(long, value_name = "ID")]
    course: Option<String>,
}

#[derive(Debug, Clone)]
struct Target {
    folder: PathBuf,
    name: String,
    format: Format,
}

#[derive(Debug, Clone, Copy, strum::EnumString)]
#[strum(ascii_case_insensitive)]
enum Format {
    Ics,
    Xlsx,
    Csv,
    Json,
}

pub(super) fn run(Args { solved, out, revision, only }: Args, json: bool) -> Outcome {
    let mut output = Output::new(&out.folder)?;
    let (tallied, timetable) = solved.read()?;
    let (listing, subject) = (Listing::new(&tallied, &timetable), only.subject(&tallied)?);
    let extract = Extract::new(tallied.term.settings(), &listing, subject.as_ref());
    let bytes = match out.format {
        Format::Ics => {
            extract.calendar(Edition { version: revision, published: Timestamp::now() })?.into()
        }
        Format::Xlsx => extract.workbook()?,
        Format::Csv => extract.csv(),
        Format::Json => extract.json().into(),
    };
    output.file(&out.name, |file| file.write_all(&bytes))?;
    output.commit()?;

    let file = out.folder.join(&out.name);
    show::print(&json!({ "file": file, "sections": extract.len() }), json, || {
        vec![format!("Wrote {} to {}.", count(extract.len(), "section"), file.display())]
    })?;
    Ok(Status::Done)
}

impl Target {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let path = Path::new(text);
        let read = || {
            let format = path.extension()?.to_str()?.parse().ok()?;
            Some(Self {
                folder: path.parent()?.into(),
                name: path.file_name()?.to_str()?.into(),
                format,
            })
        };
        read().ok_or("give a file that ends in .ics, .xlsx, .csv or .json")
    }
}

impl Only {
    /// The subject, once it is known that the term has it: a slip must not give an empty file.
    fn subject(self, tallied: &TalliedTerm) -> Result<Option<Subject>, UnknownName> {
        let TalliedTerm { term, requests, .. } = tallied;
        Ok(Some(match self {
            Self { student: Some(id), .. } if requests.student(&id).is_some() => {
                Subject::Student(id)
            }
            Self { student: Some(id), .. } => {
                let known = requests.students().map(|student| requests.student_name(student));
                return Err(UnknownName::new("student", &id, &Suggestion::among(&id, known)));
            }
            Self { instructor: Some(id), .. } => {
                UnknownName::find("instructor", &id, &term.instructor_names)?;
                Subject::Instructor(id)
            }
            Self { room: Some(id), .. } => {
                if id != ONLINE {
                    UnknownName::find("room", &id, &term.room_names)?;
                }
                Subject::Room(id)
            }
            Self { course: Some(code), .. } => {
                let names = &term.course_names;
                let course = term
                    .course(&code)
                    .map_or_else(|| UnknownName::find("course", &code, names), Ok)?;
                Subject::Course(names[course].into())
            }
            _ => return Ok(None),
        }))
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        Self::Input(error.to_string())
    }
}
