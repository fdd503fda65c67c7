//! How long a meeting lasts: `2 hrs`, `1.5 h`, `90 min`, `1h30`, `1:30`, `90`.

use aula_model::Clock;

/// A number with no unit is hours up to this, and minutes above it.
const MOST_HOURS: f64 = 12.0;

patterns! {
    /// The hours, the minutes after them, and a number that stands alone with its unit.
    DURATION = concat!(
        r"(?i)^(?:(\d\d?) ?(?::|h[a-z.]*|std\.?|uur) ?(\d\d?)(?::00| ?m[a-z.]*)?",
        r"|(\d{1,4}(?:[.,]\d+)?) ?(h[a-z.]*|st[a-z.]*|uu?r[a-z]*|or[ae]|m[a-z.]*|')?)$",
    );
}

pub(in crate::import) fn minutes(text: &str) -> Result<u16, String> {
    let read = || {
        let found = DURATION.captures(text)?;
        let number = |group| found.get(group)?.as_str().replace(',', ".").parse::<f64>().ok();
        let Some(alone) = number(3) else { return Some(number(1)? * 60.0 + number(2)?) };
        let is_minutes = match found.get(4) {
            Some(unit) => unit.as_str().starts_with(['m', 'M', '\'']),
            None => alone > MOST_HOURS,
        };
        Some(if is_minutes { alone } else { alone * 60.0 })
    };
    let minutes = read().map(f64::round).filter(|&minutes| minutes <= Clock::END_OF_DAY.0.into());
    minutes
        .map(|minutes| minutes as u16)
        .ok_or_else(|| format!("`{text}` is not a duration; write it as in `1:30` or `90 min`"))
}
