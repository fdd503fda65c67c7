//! `aula diff`.

use std::path::{Path, PathBuf};

use aula_explain::{Diff, Listing};

use crate::exit::{Failure, Outcome, Status};
use crate::remote::Served;
use crate::show;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A folder that `aula solve` wrote, or with --server a draft's id, latest, published, or a
    /// version such as v3
    before: PathBuf,
    /// Another, for which the term may have changed
    after: PathBuf,
    /// Also say what changes for each student
    #[arg(long)]
    students: bool,
    /// Ask this server, with the token in AULA_TOKEN
    #[arg(long, value_name = "URL", requires = "term")]
    server: Option<String>,
    /// The term on the server
    #[arg(long, value_name = "TERM_ID", requires = "server")]
    term: Option<PathBuf>,
}

pub(super) fn run(args: &Args, json: bool) -> Outcome {
    let diff = match args.term.as_ref().zip(args.server.as_ref()) {
        Some((term, server)) => Served::new(term, server).diff(&args.before, &args.after)?,
        None => of_folders(args)?,
    };
    show::print(&diff, json, || {
        let students = diff.students.iter().filter(|_| args.students);
        [diff.to_string()].into_iter().chain(students.map(|change| format!("  {change}"))).collect()
    })?;
    Ok(Status::Done)
}

fn of_folders(args: &Args) -> Result<Diff, Failure> {
    let (mut before, mut after) = (read(&args.before)?, read(&args.after)?);
    fill_gaps(&mut before, &after, &args.before);
    fill_gaps(&mut after, &before, &args.after);
    Ok(aula_explain::diff(&before, &after))
}

fn read(folder: &Path) -> Result<Listing, Failure> {
    let (listing, warnings) = aula_formats::read_listing(folder)?;
    show::warnings(&warnings);
    Ok(listing)
}

/// A timetable from elsewhere may give only places. What it does not mention has not changed.
fn fill_gaps(listing: &mut Listing, other: &Listing, folder: &Path) {
    let warn = |what| {
        show::warnings(&[format!(
            "{} gives no {what}, so they are taken as unchanged",
            folder.display()
        )]);
    };
    if listing.seats.is_empty() && !other.seats.is_empty() {
        warn("enrolments");
        listing.seats = other.seats.clone();
    }
    let is_taught = |side: &Listing| side.sections.values().any(|it| !it.instructors.is_empty());
    if !is_taught(listing) && is_taught(other) {
        warn("instructors");
        for (section, listed) in &mut listing.sections {
            listed.instructors.extend(
                other.sections.get(section).into_iter().flat_map(|it| it.instructors.clone()),
            );
        }
    }
}
