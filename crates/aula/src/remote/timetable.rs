//! `aula timetable`.

use aula_proto::names::{self, LATEST};
use aula_proto::v1::{
    ExportVersionRequest, GetScheduleRequest, GetVersionRequest, Hours, Placement,
};
use aula_runtime::client::gather;
use itertools::Itertools;
use serde_json::{Value, json};

use super::client::Target;
use crate::exit::{Outcome, Status};
use crate::show;

const HEADINGS: [&str; 6] = ["section", "when", "room", "students", "instructors", "title"];

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// [default: the newest]
    #[arg(long, value_name = "N")]
    version: Option<u64>,
    /// Show only this student's sections
    #[arg(long, value_name = "ID")]
    student: Option<String>,
}

pub(super) async fn run(Args { target, version, student }: Args, json: bool) -> Outcome {
    let (id, mut publisher) = (&target.id, target.server.connect()?.publisher());
    let asked = version.map_or(LATEST.to_owned(), |number| number.to_string());
    let request = GetVersionRequest { name: names::VERSION.name([id, &asked]) };
    let version = publisher.get_version(request).await?.into_inner();
    let placements = match &student {
        Some(student) => {
            let name = names::SCHEDULE.name([id, &version.number.to_string(), student]);
            publisher.get_schedule(GetScheduleRequest { name }).await?.into_inner().placements
        }
        None => {
            let request = ExportVersionRequest { name: version.name, omit_enrolments: true };
            let export = gather(publisher.export_version(request)).await?;
            export.timetable.unwrap_or_default().placements
        }
    };

    let sections = placements.iter().map(to_json).collect_vec();
    let report = json!({ "term": id, "version": version.number, "sections": sections });
    show::print(&report, json, || {
        let whose = student.map(|student| format!(", for {student}")).unwrap_or_default();
        let mut lines = vec![format!("Version {} of {id}{whose}:", version.number), String::new()];
        lines.extend(table(&placements));
        lines
    })?;
    Ok(Status::Done)
}

fn to_json(placed: &Placement) -> Value {
    let Hours { days, start, end, weeks } = placed.hours.clone().unwrap_or_default();
    json!({
        "section": placed.section, "course": placed.course, "title": placed.title,
        "time": placed.time, "days": days, "start": start, "end": end, "weeks": weeks,
        "room": placed.room, "campus": placed.campus,
        "instructors": placed.instructors, "students": placed.enrolled,
    })
}

fn table(placements: &[Placement]) -> Vec<String> {
    let row = |placed: &Placement| {
        [
            placed.section.clone(),
            match &placed.hours {
                Some(hours) => when(hours),
                None if placed.time.is_empty() => "unplaced".to_owned(),
                None => placed.time.clone(),
            },
            placed.room.clone(),
            show::number(placed.enrolled),
            placed.instructors.join(", "),
            placed.title.clone(),
        ]
    };
    let rows = [HEADINGS.map(str::to_owned)].into_iter().chain(placements.iter().map(row));
    show::columns(&rows.map(Vec::from).collect_vec(), HEADINGS.len())
}

fn when(Hours { days, start, end, weeks }: &Hours) -> String {
    let weeks = if weeks.is_empty() { String::new() } else { format!(", weeks {weeks}") };
    format!("{days} {start}-{end}{weeks}")
}
