//! Weeks by their numbers, as in `2-5, 7` and `Wk 1-11`, or with a mark for each, as in `NYYYN`.

use crate::notation::DASHES;

/// The weeks of two years, numbered from 0. Bit `n` is the week that the export calls `n`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) struct WeekNumbers(u128);

/// Fewer marks could be a week's number, as `10` and `11` are.
const FEWEST_MARKS: usize = 4;

patterns! {
    /// The words for weeks that may stand before a number.
    LABEL = r"(?i)\b(?:weeks?|wks?|w|kw|wochen?|weken|semanas?|semaines?|settiman[ae])\.?:? ?(\d)";
}

impl WeekNumbers {
    pub(in crate::import) fn read(text: &str) -> Result<Self, String> {
        let weeks = marked(text).or_else(|| listed(text)).filter(|&weeks| weeks != 0);
        weeks
            .map(Self)
            .ok_or_else(|| format!("`{text}` is not a list of weeks; write it as in `1-7, 9`"))
    }

    pub(in crate::import) fn iter(self) -> impl Iterator<Item = u32> {
        (0..u128::BITS).filter(move |week| self.0 >> week & 1 == 1)
    }
}

fn marked(text: &str) -> Option<u128> {
    let mark = |(byte, week): (u8, u32)| match byte {
        b'Y' | b'1' => 1u128.checked_shl(week),
        b'N' | b'0' => Some(0),
        _ => None,
    };
    text.bytes().zip(1..).map(mark).sum::<Option<_>>().filter(|_| text.len() >= FEWEST_MARKS)
}

fn listed(text: &str) -> Option<u128> {
    let plain = LABEL.replace_all(text, "$1").replace(DASHES, "-").replace(" to ", "-");
    let plain = plain.replace(" -", "-").replace("- ", "-");
    let range = |item: &str| {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let (first, last): (u32, u32) = (first.parse().ok()?, last.parse().ok()?);
        (first <= last && last < u128::BITS)
            .then(|| (first..=last).map(|week| 1 << week).sum::<u128>())
    };
    let items = plain.split([',', ';', '\n', ' ', '&', '<', '>']).filter(|item| !item.is_empty());
    items.map(range).try_fold(0, |weeks, range| Some(weeks | range?))
}
