//! Days, hours, dates and a room in one cell, in any order: `M-W | 9:00 AM - 9:50 AM | Hall 101`,
//! `08/30/2027-12/17/2027 Lecture Monday, Wednesday 09:00AM - 09:50AM, Oak Hall 101`.

use std::ops::Range;

use itertools::Itertools;

use super::Lexicon;
use super::dates::WrittenRange;
use super::hours::{self, Span};
use crate::import::vocabulary::{AND, FROM, KINDS, words};

/// Seven days by name, with the words between them.
const MOST_WORDS_OF_DAYS: usize = 15;

const PADDING: [char; 14] = [' ', ',', ':', '|', '(', ')', '[', ']', '-', '–', '/', '@', '&', '\t'];

patterns! {
    PERIODS = r"\b\d\d?(?:[-,]\d\d?)*\b";
}

/// One meeting.
#[derive(Debug, Default)]
pub(in crate::import) struct Packed<'a> {
    pub days: &'a str,
    /// The start and the end, or the periods and a blank.
    pub hours: [&'a str; 2],
    pub dates: Vec<WrittenRange>,
    /// All that is none of the above.
    pub room: String,
}

/// Where the days and the hours of one meeting are in a line.
struct Anchor {
    days: Option<Range<usize>>,
    hours: Range<usize>,
    ends: [Range<usize>; 2],
}

impl Anchor {
    fn extent(&self) -> Range<usize> {
        let days = self.days.as_ref().unwrap_or(&self.hours);
        days.start.min(self.hours.start)..days.end.max(self.hours.end)
    }
}

impl Lexicon {
    /// The meetings in one line, which are none if it has no hours.
    pub(in crate::import) fn unpack<'a>(&self, line: &'a str) -> Vec<Packed<'a>> {
        let dates = self.sure_dates(line);
        let mut rest = line.replace([';', '\n'], "|");
        dates.iter().for_each(|(at, _)| mask(&mut rest, at));
        let anchors = self.anchors(&rest);
        let Some(last) = anchors.last() else { return Vec::new() };

        // What stands between two meetings belongs to the later if nothing follows the last.
        let room_leads = rest[last.extent().end..].trim_matches(PADDING).is_empty();
        let dates_lead = dates.first().is_some_and(|(at, _)| at.start < anchors[0].hours.start);
        let cuts = anchors.iter().map(Anchor::extent).tuple_windows().map(|(earlier, later)| {
            let between = earlier.end.min(later.start)..later.start;
            let mut dated = dates.iter().map(|(at, _)| at).filter(|at| between.contains(&at.start));
            match (dates_lead, room_leads) {
                (true, false) => dated.next().map_or(between.end, |at| at.start),
                (false, true) => dated.next_back().map_or(between.start, |at| at.end),
                (true, true) => between.start,
                (false, false) => between.end,
            }
        });
        let parts = [0].into_iter().chain(cuts).chain([line.len()]).tuple_windows().collect_vec();
        for at in anchors.iter().flat_map(|anchor| anchor.days.iter().chain([&anchor.hours])) {
            mask(&mut rest, at);
        }
        let mut days = "";
        let meeting = |(anchor, (from, to)): (&Anchor, (usize, usize))| {
            days = anchor.days.clone().map_or(days, |at| &line[at]);
            let own = dates.iter().filter(|(at, _)| (from..to).contains(&at.start));
            Packed {
                days,
                hours: anchor.ends.clone().map(|at| &line[at]),
                dates: own.map(|&(_, range)| range).collect(),
                room: room(rest.get(from..to).unwrap_or("")),
            }
        };
        anchors.iter().zip(parts).map(meeting).collect()
    }

    /// Whether a line in which no hours are found has numbers that could be meant as some.
    pub(in crate::import) fn seems_timed(&self, line: &str) -> bool {
        let mut rest = line.to_owned();
        self.find_dates(line).iter().for_each(|(at, _)| mask(&mut rest, at));
        let Some(digit) = rest.find(|c: char| c.is_ascii_digit()) else { return false };
        rest[digit..].contains(':') || !rest.split(PADDING).any(says_no_time)
    }

    /// Whether a line is only some days, some dates or a room.
    pub(in crate::import) fn is_fragment(&self, line: &str) -> bool {
        let starts_with_days =
            words(line).next().is_some_and(|word| word.len() > 1 && self.is_days(word));
        let is_room = !starts_with_days
            && !line.contains(':')
            && !line.split(PADDING).any(says_no_time)
            && self.unpack(line).is_empty();
        self.is_days(line)
            || self.dates(line).is_some()
            || (is_room && line.contains(char::is_alphabetic))
    }

    /// The dates among other text that cannot be rooms, as those in `Hall 2/14` and `Mar 10` can.
    pub(in crate::import) fn sure_dates(&self, line: &str) -> Vec<(Range<usize>, WrittenRange)> {
        let mut dates = self.find_dates(line);
        dates.retain(|(at, [first, last])| {
            let (before, written) = (line[..at.start].trim_end(), &line[at.clone()]);
            let word = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or("");
            let follows_name = word.len() > "am".len() && !self.is_days(word);
            let has_century =
                written.as_bytes().windows(4).any(|year| year.iter().all(u8::is_ascii_digit));
            first != last
                || has_century
                || (!follows_name
                    && (written.contains('/') || first.has_year && !written.contains('.')))
        });
        dates
    }

    fn anchors(&self, text: &str) -> Vec<Anchor> {
        let spans = self.spans(text);
        let (mut anchors, mut free_from) = (Vec::<Anchor>::new(), 0);
        for (index, span) in spans.iter().enumerate() {
            let until = spans.get(index + 1).map_or(text.len(), |next| next.at.start);
            let before = || self.days_before(text, free_from..span.at.start);
            let after = || self.days_after(text, span.at.end..until);
            let days = match anchors.first().and_then(|first| Some((first, first.days.as_ref()?))) {
                Some((first, days)) if days.start > first.hours.start => after(),
                Some(_) => before(),
                None => before().or_else(after),
            };
            let stands_alone =
                text[..span.at.start].trim_end().ends_with('|') || span.at.start == 0;
            let has_own_days = days.as_ref().is_some_and(|days| days.end <= span.at.start);
            let is_hours = span.is_unmistakable()
                || (has_own_days && !spans.iter().any(Span::is_unmistakable))
                || (stands_alone && spans.len() == 1);
            if is_hours {
                let [start, end] = span.ends.map(str::len);
                let ends = [span.at.start..span.at.start + start, span.at.end - end..span.at.end];
                anchors.push(Anchor { days, hours: span.at.clone(), ends });
                free_from = anchors[anchors.len() - 1].extent().end;
            }
        }
        anchors
    }

    fn spans<'a>(&self, text: &'a str) -> Vec<Span<'a>> {
        let spans = hours::find_spans(text);
        if self.periods.is_empty() || spans.iter().any(Span::is_unmistakable) {
            return spans;
        }
        let periods =
            PERIODS.find_iter(text).filter(|found| self.periods.read(found.as_str()).is_some());
        periods.map(|found| Span { at: found.range(), ends: [found.as_str(), ""] }).collect()
    }

    /// The longest run of days that ends the text `within`, or else a piece of it between bars.
    fn days_before(&self, text: &str, within: Range<usize>) -> Option<Range<usize>> {
        let mut lead = text.get(within.clone())?.trim_end_matches(PADDING);
        while let Some((rest, last)) = lead.rsplit_once(' ')
            && FROM.has(last)
        {
            lead = rest.trim_end_matches(PADDING);
        }
        let piece = lead.rsplit('|').next()?;
        let starts = word_bounds(piece).into_iter().map(|word| word.start);
        let mut starts = starts.tail(MOST_WORDS_OF_DAYS);
        let end = within.start + lead.len();
        let run = starts.find(|&start| self.is_days(&piece[start..]));
        run.map(|start| end - piece.len() + start..end).or_else(|| self.piece_of_days(text, within))
    }

    fn days_after(&self, text: &str, within: Range<usize>) -> Option<Range<usize>> {
        let trail = text[within.clone()].trim_start_matches(PADDING);
        let (start, piece) = (within.end - trail.len(), trail.split('|').next()?);
        let ends = word_bounds(piece).into_iter().take(MOST_WORDS_OF_DAYS).map(|word| word.end);
        // `SA-101` and `M 12` are rooms.
        let ends_run =
            |end: usize| !piece[end..].trim_start_matches([' ', '-']).starts_with(char::is_numeric);
        let run = ends.rev().find(|&end| ends_run(end) && self.is_days(&piece[..end]));
        run.map(|end| start..start + end).or_else(|| self.piece_of_days(text, within))
    }

    fn piece_of_days(&self, text: &str, within: Range<usize>) -> Option<Range<usize>> {
        let mut start = within.start;
        text[within].split('|').find_map(|piece| {
            let at = start..start + piece.len();
            start = at.end + 1;
            self.is_days(piece).then_some(at)
        })
    }
}

fn says_no_time(word: &str) -> bool {
    super::is_unset_mark(word) || super::is_online(word)
}

fn word_bounds(text: &str) -> Vec<Range<usize>> {
    let letters = text.char_indices().filter(|(_, c)| c.is_alphanumeric());
    let letters = letters.map(|(at, c)| at..at + c.len_utf8());
    letters
        .coalesce(|a, b| if a.end == b.start { Ok(a.start..b.end) } else { Err((a, b)) })
        .collect()
}

/// Covers what has been read with bars, so that every position stays as it is.
fn mask(text: &mut String, at: &Range<usize>) {
    text.replace_range(at.clone(), &"|".repeat(at.len()));
}

fn room(rest: &str) -> String {
    let pieces = rest.split('|').filter_map(|piece| {
        let piece = piece.trim_matches(PADDING);
        let (before, last) = piece.rsplit_once(' ').unwrap_or(("", piece));
        // Colleague writes the kind of class between the room and the days.
        let is_kind = KINDS.has(last) && (before.is_empty() || super::has_digit(before));
        let piece = if is_kind { before } else { piece };
        let is_link = piece.chars().all(char::is_lowercase) && (FROM.has(piece) || AND.has(piece));
        let closing =
            if piece.matches('(').count() > piece.matches(')').count() { ")" } else { "" };
        (!piece.is_empty() && !is_link).then(|| format!("{piece}{closing}"))
    });
    pieces.into_iter().join(" ")
}
