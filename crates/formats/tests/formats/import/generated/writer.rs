//! Writes a timetable as an export.

use aula_model::{Days, Weeks};
use fastrand::Rng;
use itertools::Itertools;

use super::style::{Codes, Column, Rows, Seasons, Style, Times};
use super::{Class, Meeting};

/// A header and a cell for each column.
type Row = Vec<(String, String)>;

pub(super) struct Table {
    headers: Vec<String>,
    rows: Vec<Vec<String>>,
    /// The headers of the columns that hold bare numbers, which look like nothing in particular.
    plain: Vec<String>,
}

pub(super) fn table(classes: &[Class], style: &Style, rng: &mut Rng) -> Table {
    let rows = classes.iter().flat_map(|class| {
        meeting_rows(class, style)
            .into_iter()
            .map(move |meetings| [class_cells(class, style), meetings].concat())
    });
    let rows = rows.collect_vec();
    let mut order = (0..rows[0].len()).collect_vec();
    if style.rows != Rows::WithNumberedColumns {
        rng.shuffle(&mut order);
    }
    let cell = |index: usize, column: usize| match &rows[index][column].1 {
        text if style.has_dittos
            && index > 0
            && !text.is_empty()
            && rows[index - 1][column].1 == *text =>
        {
            "\"".into()
        }
        text => text.clone(),
    };
    Table {
        headers: order.iter().map(|&column| rows[0][column].0.clone()).collect(),
        rows: (0..rows.len())
            .map(|index| order.iter().map(|&column| cell(index, column)).collect())
            .collect(),
        plain: vec![style.header(Column::Section), style.header(Column::Duration), "Number".into()],
    }
}

impl Table {
    /// The columns whose cells show what they hold.
    pub(super) fn telling_columns(&self) -> Vec<usize> {
        let is_plain = |header: &String| self.plain.iter().any(|plain| header.starts_with(plain));
        let is_serial = |&column: &usize| {
            self.rows.iter().any(|row| row[column].parse::<u32>().is_ok_and(|number| number > 99))
        };
        self.headers
            .iter()
            .positions(|header| !is_plain(header))
            .filter(|column| !is_serial(column))
            .collect()
    }

    pub(super) fn rename(&mut self, column: usize, header: &str) {
        self.headers[column] = header.into();
    }

    pub(super) fn text(&self, rng: &mut Rng) -> String {
        let mut writer =
            csv::WriterBuilder::new().delimiter(b",;\t"[rng.usize(..3)]).from_writer(Vec::new());
        [&self.headers]
            .into_iter()
            .chain(&self.rows)
            .for_each(|row| writer.write_record(row).expect("memory takes it"));
        String::from_utf8(writer.into_inner().expect("memory takes it")).expect("it is text")
    }
}

fn class_cells(class: &Class, style: &Style) -> Row {
    let Class { subject, number, section, .. } = class;
    let (course, label) =
        (style.header(Column::Course), (style.header(Column::Section), section.to_string()));
    let mut cells = match style.codes {
        Codes::Whole => vec![(course, format!("{subject}{number}")), label],
        Codes::WithSection => vec![(course, format!("{subject}-{number}-{section}"))],
        Codes::SubjectAndNumber => vec![
            ("Subject".into(), (*subject).into()),
            ("Number".into(), format!("{number}.0")),
            label,
        ],
    };
    cells.push((style.header(Column::Instructors), style.people(&class.instructors)));
    cells
}

/// The cells that say when and where a class meets, for each of its rows.
fn meeting_rows(class: &Class, style: &Style) -> Vec<Row> {
    let by_day = |meeting: &Meeting| {
        meeting
            .days
            .iter()
            .map(|day| Meeting { days: Days(1 << day), ..meeting.clone() })
            .collect_vec()
    };
    let by_week = |meeting: Meeting| {
        meeting
            .weeks
            .iter()
            .map(|week| Meeting { weeks: Weeks(1 << (week - 1)), ..meeting.clone() })
            .collect_vec()
    };
    let meetings = match style.rows {
        Rows::ForEachDay => class.meetings.iter().flat_map(by_day).collect(),
        Rows::ForEachDate => class.meetings.iter().flat_map(by_day).flat_map(by_week).collect(),
        _ => class.meetings.clone(),
    };
    let each = meetings.iter().map(|meeting| meeting_cells(meeting, style)).collect_vec();
    let columns = each[0].iter().map(|(header, _)| header).enumerate();
    match style.rows {
        Rows::WithLines => vec![
            columns
                .map(|(at, header)| {
                    (header.clone(), each.iter().map(|cells| &cells[at].1).join("\n"))
                })
                .collect(),
        ],
        Rows::WithNumberedColumns => {
            let cell = |(set, (at, header)): (usize, (usize, &String))| {
                (
                    format!("{header} {}", set + 1),
                    each.get(set).map(|cells| cells[at].1.clone()).unwrap_or_default(),
                )
            };
            vec![(0..2).cartesian_product(columns).map(cell).collect()]
        }
        _ => each,
    }
}

fn meeting_cells(meeting: &Meeting, style: &Style) -> Row {
    let Meeting { days, start, end, weeks, room } = meeting.clone();
    let (minutes, runs) = (end.0 - start.0, style.runs(days, weeks));
    let (days, [start, end]) = (style.days(days), [start, end].map(|clock| style.clock(clock)));
    let ranges = runs.iter().map(|run| run.iter().dedup().join(" - ")).join(", ");
    let mut cells = match style.seasons {
        Seasons::WeekNumbers => vec![(Column::Weeks, weeks.to_string().replace(';', ", "))],
        Seasons::StartAndEnd => {
            [Column::StartDate, Column::EndDate].into_iter().zip(runs[0].clone()).collect()
        }
        Seasons::Ranges if style.times == Times::Packed => Vec::new(),
        Seasons::Ranges => vec![(Column::Dates, ranges.clone())],
    };
    let apart = [(Column::Days, days.clone()), (Column::Room, room.clone())];
    match style.times {
        Times::StartAndEnd => {
            cells.extend(apart.into_iter().chain([(Column::Start, start), (Column::End, end)]))
        }
        Times::Span => {
            cells.extend(apart.into_iter().chain([(Column::Hours, format!("{start} - {end}"))]))
        }
        Times::StartAndDuration => cells.extend(
            apart
                .into_iter()
                .chain([(Column::Start, start), (Column::Duration, style.duration(minutes))]),
        ),
        Times::Packed => {
            let mut parts = vec![days, format!("{start}-{end}"), room];
            if style.seasons == Seasons::Ranges {
                parts.insert(if style.has_dates_first { 0 } else { parts.len() }, ranges);
            }
            cells.push((Column::Hours, parts.join(" | ")));
        }
    }
    cells.into_iter().map(|(column, text)| (style.header(column), text)).collect()
}
