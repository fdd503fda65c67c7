//! The commands that make a term: `init`, `generate` and `import`.

use std::path::{Path, PathBuf};

use aula_formats::import::{Options, read_schedule_with};
use aula_generator::{Design, Extras, Preferences};
use aula_model::Objective;
use aula_model::catalogue::Voting;
use jiff::civil::Date;
use serde_json::json;

use super::check::score;
use crate::args::choice;
use crate::exit::{Failure, Outcome, Status};
use crate::files::read_tallied;
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
pub(crate) struct Overwrite {
    /// Replace the term that is there
    #[arg(long)]
    force: bool,
}

impl Overwrite {
    pub(crate) fn check(&self, path: &Path) -> Result<(), Failure> {
        if aula_formats::holds_term(path) && !self.force {
            let path = path.display();
            return Err(Failure::Input(format!(
                "{path} is in use; name another place, or replace its files with --force"
            )));
        }
        Ok(())
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct InitArgs {
    /// A folder, or a workbook that ends in .xlsx
    term: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(super) fn init(InitArgs { term, overwrite }: &InitArgs, json: bool) -> Outcome {
    if term
        .extension()
        .is_some_and(|kind| kind.eq_ignore_ascii_case("ods") || kind.eq_ignore_ascii_case("xls"))
    {
        return Err(Failure::Input(
            "a starter workbook is written as xlsx; end its name in .xlsx".into(),
        ));
    }
    overwrite.check(term)?;
    aula_formats::write_starter(term)?;
    let term = term.display().to_string();
    show::print(&json!({ "term": term }), json, || {
        vec![
            format!("Wrote a small made-up term to {term}."),
            format!("Type over its rows, then run `aula check {term}`."),
        ]
    })?;
    Ok(Status::Done)
}

#[derive(Debug, clap::Args)]
pub(crate) struct GenerateArgs {
    /// The folder to write to
    #[arg(long, value_name = "TERM")]
    out: PathBuf,
    /// The same seed and sizes give the same term
    #[arg(long, default_value_t, value_name = "N")]
    seed: u64,
    /// Up to 1,000,000
    #[arg(long, default_value_t = Design::default().students, value_name = "N")]
    students: u32,
    /// A university with labs, patterns and rules [default: the paper's setting]
    #[arg(long, value_name = "N")]
    campuses: Option<u32>,
    /// [default: follows the students]
    #[arg(long, value_name = "N")]
    sections: Option<u32>,
    /// In the paper's setting, all are clones [default: follows the sections]
    #[arg(long, visible_alias = "clones", value_name = "N")]
    rooms: Option<u32>,
    /// The most courses that a student asks for, up to 10
    #[arg(long, default_value_t = Design::default().most_courses, value_name = "N")]
    most_courses: u32,
    /// How people draw their favourite times
    #[arg(long, default_value_t, value_parser = choice::<Preferences>())]
    preferences: Preferences,
    /// How ballots add up: relative, independent or borda
    #[arg(long, default_value_t)]
    rule: Voting,
    /// clashes, or week for students who also give hours, required courses and alternates
    #[arg(long, default_value_t)]
    objective: Objective,
    /// The rows of policies.csv
    #[arg(long, default_value_t, value_name = "N")]
    policies: u32,
    /// The departments that the policies are about [default: follows the programmes of study]
    #[arg(long, value_name = "N")]
    departments: Option<u32>,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(super) fn generate(args: &GenerateArgs, json: bool) -> Outcome {
    let GenerateArgs {
        seed,
        students,
        campuses,
        sections,
        rooms,
        most_courses,
        preferences,
        rule,
        ..
    } = *args;
    let design =
        Design { seed, students, campuses, sections, rooms, most_courses, preferences, rule };
    args.overwrite.check(&args.out)?;
    let extras = Extras::new(args.objective, args.policies, args.departments);
    let simulation = aula_generator::generate_with(&design, &extras)
        .map_err(|error| Failure::Input(error.to_string()))?;
    let term = simulation.term();
    let ballots = simulation.ballots();
    if extras == Extras::default() {
        // Without the columns that it leaves blank.
        aula_formats::write_term(&args.out, term.catalogue(), |write| {
            ballots.for_each(|(student, ballot)| write(&student, &ballot.rows(term)));
        })?;
    } else {
        aula_formats::write_tables(&args.out, term.tables(), |write| {
            ballots.for_each(|(student, ballot)| write(&student, &ballot.written(term)));
        })?;
    }
    let (sections, rooms) = (term.sections.len(), term.rooms.len());
    let sizes = json!({ "term": term.settings().id, "students": students, "sections": sections, "rooms": rooms });
    show::print(&sizes, json, || {
        let [students, sections, rooms] =
            [count(students, "student"), count(sections, "section"), count(rooms, "room")];
        vec![format!(
            "Wrote a simulated term of {students}, {sections} and {rooms} to {}.",
            args.out.display()
        )]
    })?;
    Ok(Status::Done)
}

#[derive(Debug, clap::Args)]
pub(crate) struct ImportArgs {
    /// An enrolment system's export of a class schedule, as CSV or a workbook
    schedule: PathBuf,
    /// The term folder to write
    #[arg(long, value_name = "TERM")]
    out: PathBuf,
    /// Such as America/Detroit
    #[arg(long, value_name = "ZONE")]
    timezone: String,
    /// Override how the export is read; start from TERM/import/mapping.toml
    #[arg(long, value_name = "FILE")]
    mapping: Option<PathBuf>,
    /// Start the term on this day, such as 2028-09-04, and keep its weeks
    #[arg(long, value_name = "DATE")]
    move_to: Option<Date>,
    /// Offer only the days and hours that at least N sections had [default N: 3]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "3")]
    common_times: Option<usize>,
    #[command(flatten)]
    overwrite: Overwrite,
}

pub(super) fn import(args: &ImportArgs, json: bool) -> Outcome {
    args.overwrite.check(&args.out)?;
    let mut options = Options::default();
    options.mapping.clone_from(&args.mapping);
    (options.move_to, options.common_times) = (args.move_to, args.common_times);
    let import = read_schedule_with(&args.schedule, &args.timezone, &options)?;
    show::warnings(&import.warnings);
    import.write(&args.out)?;
    // Ballots kept from before may not fit the new catalogue, which is for `check` to report.
    let actual =
        read_tallied(&args.out).and_then(|tallied| score(&tallied, &args.out.join("actual")));
    show::imported(&import, actual.ok().map(|actual| actual.violations.len()), &args.out, json)
}
