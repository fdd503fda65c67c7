//! One mixture of layouts and notations.

use aula_model::{Clock, Days, Weeks};
use fastrand::Rng;
use itertools::Itertools;
use jiff::ToSpan;
use jiff::civil::{Date, date};

const FIRST_DAY: Date = date(2027, 9, 13);

/// The headers of the course, section, days, start, end, hours, duration, weeks, dates, start date,
/// end date, room and instructors; and then the days, from Monday.
const LANGUAGES: [[&str; 2]; 8] = [
    [
        "Course,Section,Days,Start Time,End Time,Time,Duration,Weeks,Dates,Start Date,End Date,Room,Instructor",
        "Mon Tue Wed Thu Fri Sat",
    ],
    [
        "COURSECODE,SECTIONNO,MEETINGDAYS,BEGINTIME,ENDTIME,MEETINGTIME,DURATION,TEACHINGWEEKS,MEETINGDATES,STARTDATE,ENDDATE,LOCATION,STAFF",
        "M T W R F S",
    ],
    [
        "Sigla,Sección,Días,Hora inicio,Hora fin,Horario,Duración,Semanas,Fechas,Fecha inicio,Fecha fin,Sala,Docente",
        "Lu Ma Mi Ju Vi Sá",
    ],
    [
        "Código,Turma,Dia da semana,Hora início,Hora fim,Horário,Duração,Semanas,Datas,Data início,Data fim,Sala,Professor",
        "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado",
    ],
    [
        "Code cours,Groupe,Jour,Début,Fin,Horaire,Durée,Semaines,Dates,Date de début,Date de fin,Salle,Enseignant",
        "lun. mar. mer. jeu. ven. sam.",
    ],
    [
        "Kursnummer,Gruppe,Wochentag,Beginn,Ende,Uhrzeit,Dauer,Wochen,Datum,Startdatum,Enddatum,Raum,Dozent",
        "Mo Di Mi Do Fr Sa",
    ],
    [
        "Codice,Gruppo,Giorno,Ora inizio,Ora fine,Orario,Durata,Settimane,Date,Data inizio,Data fine,Aula,Docente",
        "Lunedì Martedì Mercoledì Giovedì Venerdì Sabato",
    ],
    [
        "Vakcode,Groep,Dag,Begintijd,Eindtijd,Tijd,Duur,Weken,Datum,Begindatum,Einddatum,Zaal,Docent",
        "ma di wo do vr za",
    ],
];

#[derive(Clone, Copy)]
pub(super) enum Column {
    Course,
    Section,
    Days,
    Start,
    End,
    Hours,
    Duration,
    Weeks,
    Dates,
    StartDate,
    EndDate,
    Room,
    Instructors,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    ForEachMeeting,
    ForEachDay,
    ForEachDate,
    WithLines,
    WithNumberedColumns,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Times {
    StartAndEnd,
    Span,
    StartAndDuration,
    /// With the days, and the room and dates too.
    Packed,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seasons {
    WeekNumbers,
    StartAndEnd,
    Ranges,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codes {
    Whole,
    WithSection,
    SubjectAndNumber,
}

pub(super) struct Style {
    language: usize,
    pub rows: Rows,
    pub times: Times,
    pub seasons: Seasons,
    pub codes: Codes,
    pub has_dittos: bool,
    pub has_dates_first: bool,
    clock: usize,
    date: usize,
    people: usize,
}

fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

impl Style {
    pub(super) fn random(rng: &mut Rng) -> Self {
        use Rows::*;
        let rows =
            pick(rng, &[ForEachMeeting, ForEachDay, ForEachDate, WithLines, WithNumberedColumns]);
        let times =
            pick(rng, &[Times::StartAndEnd, Times::Span, Times::StartAndDuration, Times::Packed]);
        let seasons = pick(rng, &[Seasons::WeekNumbers, Seasons::StartAndEnd, Seasons::Ranges]);
        let seasons = if rows == ForEachDate { Seasons::Ranges } else { seasons };
        Self {
            language: rng.usize(..LANGUAGES.len()),
            rows,
            times,
            seasons,
            codes: pick(rng, &[Codes::Whole, Codes::WithSection, Codes::SubjectAndNumber]),
            has_dittos: rng.bool(),
            has_dates_first: rng.bool(),
            clock: rng.usize(..3),
            // Only a column's header shows a serial to be a date.
            date: rng.usize(..if seasons == Seasons::StartAndEnd { 6 } else { 5 }),
            people: rng.usize(..3),
        }
    }

    pub(super) fn can_hold_gaps(&self) -> bool {
        self.seasons != Seasons::StartAndEnd
    }

    pub(super) fn header(&self, column: Column) -> String {
        LANGUAGES[self.language][0].split(',').skip(column as usize).take(1).collect()
    }

    pub(super) fn days(&self, days: Days) -> String {
        let names = LANGUAGES[self.language][1].split(' ').collect_vec();
        days.iter().map(|day| names[usize::from(day)]).join(if names[0] == "M" { "" } else { ", " })
    }

    pub(super) fn clock(&self, clock: Clock) -> String {
        let (hour, minute) = (clock.0 / 60, clock.0 % 60);
        match self.clock {
            0 => clock.to_string(),
            1 => format!(
                "{}:{minute:02} {}",
                (hour + 11) % 12 + 1,
                if hour < 12 { "AM" } else { "PM" }
            ),
            _ => format!("{hour}h{minute:02}"),
        }
    }

    pub(super) fn duration(&self, minutes: u16) -> String {
        match self.clock {
            0 => Clock(minutes).to_string(),
            1 => format!("{minutes} min"),
            _ => minutes.to_string(),
        }
    }

    /// The first and the last date of each run of weeks.
    pub(super) fn runs(&self, days: Days, weeks: Weeks) -> Vec<[String; 2]> {
        let runs = weeks.iter().map(|week| [week; 2]);
        let runs =
            runs.coalesce(|a, b| if a[1] + 1 == b[0] { Ok([a[0], b[1]]) } else { Err((a, b)) });
        let (first, last) = days.iter().minmax().into_option().unwrap_or_default();
        runs.map(|[from, to]| [self.date(from, first), self.date(to, last)]).collect()
    }

    fn date(&self, week: u32, day: u8) -> String {
        let date = FIRST_DAY + (7 * (i64::from(week) - 1) + i64::from(day)).days();
        match ["%F", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y", "%-d/%-m"].get(self.date) {
            Some(format) => date.strftime(format).to_string(),
            None => (date - jiff::civil::date(1899, 12, 30)).get_days().to_string(),
        }
    }

    pub(super) fn people(&self, people: &[[String; 2]]) -> String {
        let name = |[first, last]: &[String; 2]| match self.people {
            0 => format!("{first} {last}"),
            1 => format!("{last}, {first}"),
            _ => format!("{last}, {} Dr", &first[..1]),
        };
        people.iter().map(name).join(["/", "; ", ","][self.people])
    }
}
