//! Keeps one source for each fact, so that the mapping shown is the mapping used.

use super::Chooser;
use crate::import::Field::{self, *};

impl Chooser<'_> {
    /// A first date is no use without a last, unless it is the one date of a meeting.
    pub(super) fn pair_dates(&mut self) {
        let pair = [StartDate, EndDate];
        if pair.iter().all(|&field| self.export.has(field)) || self.mapping.names_any(&pair) {
            return;
        }
        self.export.columns.remove(&EndDate);
        let firsts = self.export.columns.remove(&StartDate);
        if let Some(firsts) =
            firsts.filter(|_| self.wants(Dates) && !self.has_days() && !self.export.has(Meetings))
        {
            self.export.columns.insert(Dates, firsts);
        }
    }

    pub(super) fn keep_one_source(&mut self) {
        let export = &self.export;
        let has_end = export.has(Start) && export.has_any(&[End, Duration]);
        let mut apart = vec![Days, Start, End, Duration, Hours, Periods];
        apart.extend(Field::WEEK);
        let is_whole_apart = self.has_days() && self.has_hours() && !self.meetings_say_more();
        // Day columns only sum up the days of a row that has several meetings.
        let prefers_day_columns =
            self.day_columns_hold_hours() || self.meetings_in(&[Days, Start, Hours]) == 1;

        // Each is two ways to say one thing, and whether the first is the better.
        let rivals: [(&[Field], &[Field], bool); 8] = [
            (&Field::WEEK, &[Days], prefers_day_columns),
            (&[End], &[Duration], true),
            (&[Start, End, Duration], &[Hours], has_end),
            (&[Start, End, Duration, Hours], &[Periods], has_end || export.has(Hours)),
            (&[StartDate, EndDate], &[Dates], self.prefers_start_and_end_dates()),
            (&[LastName, FirstName], &[Instructors], export.has(LastName)),
            (&apart, &[Meetings], is_whole_apart),
            (&[Course], &[Subject, Number], true),
        ];
        for (first, second, prefers_first) in rivals {
            if !self.export.has_any(first) || !self.export.has_any(second) {
                continue;
            }
            let keeps_first = match [first, second].map(|fields| self.mapping.names_any(fields)) {
                // Days and times that are mapped apart may fill in for a packed cell.
                [true, true] => continue,
                [false, false] => prefers_first,
                [is_mapped, _] => is_mapped,
            };
            let dropped = if keeps_first { second } else { first };
            self.export.columns.retain(|field, _| !dropped.contains(field));
        }
        if !self.export.has(Number) && !self.mapping.names_any(&[Subject]) {
            self.export.columns.remove(&Subject);
        }
    }

    /// Whether the packed cells hold meetings that the other columns leave out.
    fn meetings_say_more(&self) -> bool {
        self.meetings_in(&[Meetings]) > 1 && self.meetings_in(&[Days, Start, Hours]) == 1
    }

    /// The most meetings that a row has in these fields, going by their columns and lines.
    fn meetings_in(&self, fields: &[Field]) -> usize {
        let in_cell = |field, text: &str| match field {
            Days => text.lines().count(),
            Meetings => text.split([';', '\n']).map(|line| self.lexicon.unpack(line).len()).sum(),
            _ => text.split([';', '\n', ',']).count(),
        };
        let in_field = |&field: &Field| {
            let positions = self.export.positions(field);
            let cells = positions.iter().flat_map(|&position| self.samples.of_column(position));
            cells.map(|text| in_cell(field, text)).fold(positions.len(), usize::max)
        };
        fields.iter().map(in_field).fold(1, usize::max)
    }

    /// A list of dates, or the one date of a meeting, says more than a first and a last.
    fn prefers_start_and_end_dates(&self) -> bool {
        let is_range = |text: &str| {
            self.lexicon
                .dates(text)
                .is_none_or(|ranges| matches!(ranges[..], [[first, last]] if first != last))
        };
        let only_ranges = |&position: &usize| !self.any(position, |text| !is_range(text));
        self.export.has(EndDate)
            && self.export.has(StartDate)
            && self.export.positions(Dates).iter().all(only_ranges)
    }
}
