//! Between records and the typed rows of a [`Catalogue`].

use super::{Record, Schema};
use crate::catalogue::{
    Hours, RankingRow, RoomRow, RuleRow, SectionRow, TimeRow, TravelRow, UnavailableRow,
};
use crate::{Catalogue, RuleKind, Table};

/// A field of a typed row. A cell that is not in its notation reads as the default.
trait Field: Sized {
    fn take(record: &mut Record, column: &str) -> Self;
    fn put(&self, record: &mut Record, column: &'static str);
}

impl Field for String {
    fn take(record: &mut Record, column: &str) -> Self {
        record.take(column)
    }

    fn put(&self, record: &mut Record, column: &'static str) {
        if !self.is_empty() {
            record.set(column, self);
        }
    }
}

impl Field for Vec<String> {
    fn take(record: &mut Record, column: &str) -> Self {
        let items = record.items(column).map(str::to_owned).collect();
        record.take(column);
        items
    }

    fn put(&self, record: &mut Record, column: &'static str) {
        self.join(";").put(record, column);
    }
}

impl Field for u32 {
    fn take(record: &mut Record, column: &str) -> Self {
        record.take(column).parse().unwrap_or_default()
    }

    fn put(&self, record: &mut Record, column: &'static str) {
        record.set(column, self.to_string());
    }
}

impl Field for Option<u32> {
    fn take(record: &mut Record, column: &str) -> Self {
        record.take(column).parse().ok()
    }

    fn put(&self, record: &mut Record, column: &'static str) {
        self.iter().for_each(|number| number.put(record, column));
    }
}

impl Field for RuleKind {
    fn take(record: &mut Record, column: &str) -> Self {
        record.take(column).parse().unwrap_or(Self::SameStart)
    }

    fn put(&self, record: &mut Record, column: &'static str) {
        record.set(column, self.to_string());
    }
}

/// It spans four columns.
impl Field for Hours {
    fn take(record: &mut Record, _: &str) -> Self {
        Self {
            days: record.take("days").parse().unwrap_or_default(),
            start: record.take("start").parse().unwrap_or_default(),
            end: record.take("end").parse().unwrap_or_default(),
            weeks: record.take("weeks").parse().ok(),
        }
    }

    fn put(&self, record: &mut Record, _: &'static str) {
        record.set("days", self.days.to_string());
        record.set("start", self.start.to_string());
        record.set("end", self.end.to_string());
        self.weeks.iter().for_each(|weeks| record.set("weeks", weeks.to_string()));
    }
}

impl From<Hours> for Record {
    fn from(hours: Hours) -> Self {
        let mut record = Self::default();
        hours.put(&mut record, "");
        record
    }
}

macro_rules! typed_rows {
    ($($part:ident => $list:ident: $row:ident { $($field:ident),* })*) => {
        impl Catalogue {
            /// Moves a record's cells into a new row, if the table is one of these, and returns
            /// how many rows came before it.
            pub(super) fn take_row(&mut self, table: &Schema, record: &mut Record) -> Option<usize> {
                match table.part? {
                    $(Table::$part => {
                        self.$list.push($row { $($field: Field::take(record, stringify!($field))),* });
                        Some(self.$list.len() - 1)
                    })*
                    Table::Settings | Table::Ballots => None,
                }
            }

            /// Unset if the table is not one of these.
            pub(super) fn records(&self, table: &Schema) -> Option<Vec<Record>> {
                match table.part? {
                    $(Table::$part => Some(self.$list.iter().map(|$row { $($field),* }| {
                        let mut record = Record::default();
                        $($field.put(&mut record, stringify!($field));)*
                        record
                    }).collect()),)*
                    Table::Settings | Table::Ballots => None,
                }
            }
        }
    };
}

typed_rows! {
    Times => times: TimeRow { time, hours, pattern }
    Rooms => rooms: RoomRow { room, capacity, campus, features }
    Sections => sections: SectionRow {
        course, section, title, component, parent, instructors, limit, pattern, campus, features,
        time, room, listed_as
    }
    Rankings => rankings: RankingRow { instructor, time, rank, course }
    Unavailable => unavailable: UnavailableRow { room, instructor, hours }
    Travel => travel: TravelRow { from, to, minutes }
    Rules => rules: RuleRow { rule, sections, penalty }
}
