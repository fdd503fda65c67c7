//! Course codes, alone or with a section and a title: `CS 1101-A01 - Program Design`, `CS*1101*02`,
//! `GEOL/1010/01/W/02`.

use itertools::Itertools;

patterns! {
    COURSE = concat!(
        r"^([A-Z][A-Z&_ ]{0,11}[*/-]?[A-Z]?\d+[A-Z]{0,2})",
        r"(?:/([\w/.-]+)|-(\w{1,12}(?:-\w{1,12})+)|[-*. ]([A-Z0-9]{1,6}))?",
        r"(?: ?: | [-–] |$)(.*)",
    );
    /// `Psychology (PSYCH)` and `PSYCH - Psychology`.
    SUBJECT = r"\(([A-Z][A-Z0-9& ]+)\)|^([A-Z][A-Z0-9&]+) [-–] ";
}

/// The section and the title are blank if the cell has none.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::import) struct Code<'a> {
    pub course: &'a str,
    pub section: &'a str,
    pub title: &'a str,
}

pub(in crate::import) fn code(text: &str) -> Option<Code<'_>> {
    let found = COURSE.captures(without_variant(text))?;
    let part = |group| found.get(group).map(|part| part.as_str());
    let section = part(2).or(part(3)).or(part(4)).unwrap_or("");
    let (course, title) = (part(1)?, part(5)?);
    // The `1101` of `GEO1-1101` is the course's number.
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    match found.get(4).filter(|_| {
        digits(course) == 1
            && !course.contains(' ')
            && digits(section) > 2
            && !section.starts_with('0')
    }) {
        Some(number) => Some(Code { course: &text[..number.end()], section: "", title }),
        None => Some(Code { course, section, title }),
    }
}

/// Syllabus Plus puts the weeks after an activity that differs in some, as in `GEOL1010/L/01 <2-5>`.
pub(in crate::import) fn without_variant(text: &str) -> &str {
    text.strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'))
        .map_or(text, |(code, _)| code.trim())
}

/// The codes of a class that is taught under several, or else the whole cell.
pub(in crate::import) fn list(text: &str) -> Vec<&str> {
    let split = |separators: &[char]| {
        let items = text.split(separators).map(str::trim).collect_vec();
        let is_course = |item: &&str| item.len() >= "AB101".len() && code(item).is_some();
        (items.len() > 1 && items.iter().all(is_course)).then_some(items)
    };
    split(&[',', ';', '\n']).or_else(|| split(&['/'])).unwrap_or_else(|| vec![text])
}

/// Whether the text could be a course's whole code, such as `FIT2004_CL_S1` or `51234`.
pub(in crate::import) fn could_be_code(text: &str) -> bool {
    let is_one_word = !text.contains(' ') && text.bytes().filter(u8::is_ascii_digit).count() >= 3;
    is_one_word || code(list(text)[0]).is_some()
}

/// `101`, `101L` and `C10`, but not `CS101`.
pub(in crate::import) fn is_number(text: &str) -> bool {
    super::has_digit(text)
        && text.len() <= "1234ABCD".len()
        && !text.contains(' ')
        && text.chars().take_while(|c| c.is_alphabetic()).count() <= 1
}

pub(in crate::import) fn is_subject(text: &str) -> bool {
    let code = subject(text);
    (2..=8).contains(&code.len()) && code.chars().all(|c| c.is_uppercase() || "&_ ".contains(c))
}

pub(in crate::import) fn subject(text: &str) -> &str {
    let code = SUBJECT.captures(text).and_then(|found| found.get(1).or(found.get(2)));
    code.map_or(text, |code| code.as_str())
}
