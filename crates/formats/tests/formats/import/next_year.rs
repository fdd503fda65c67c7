//! The options that make next year's term of last year's.

use jiff::civil::date;

use super::*;

#[test]
fn a_term_that_is_moved_keeps_its_weeks_and_takes_a_new_id() {
    let mut options = Options::default();
    options.move_to = Some(date(2028, 9, 5));
    for (name, last_day) in
        [("peoplesoft.csv", date(2028, 12, 8)), ("syllabus-plus.csv", date(2028, 11, 17))]
    {
        let moved = read_schedule_with(&fixture("exports").join(name), "UTC", &options).unwrap();
        let settings = &moved.catalogue.settings;
        assert_eq!(
            (settings.first_day, settings.last_day, &*settings.id),
            (date(2028, 9, 5), last_day, "term-2028-09-05")
        );
        assert_eq!(
            (sections(&moved), weeks(&moved)),
            (sections(&import(name)), weeks(&import(name)))
        );
        assert_eq!(moved.warnings, []);
    }
}

#[test]
fn only_the_common_times_are_offered_where_a_pattern_has_some() {
    let meetings = ["M 9-10AM", "M 9-10AM", "T 9-10AM", "T 9-10AM", "W 7-8AM", "F 1-4PM"];
    let export =
        meetings.iter().enumerate().map(|(n, meeting)| format!("A {n},{meeting}\n")).join("");
    let mut options = Options::default();
    options.common_times = Some(2);
    let import = import_with(&format!("Course,Meetings\n{export}"), None, options).unwrap();
    let times = import.catalogue.times.iter().map(|time| &time.time);
    assert_eq!(times.collect_vec(), ["F 13:00-16:00", "M 09:00-10:00", "T 09:00-10:00"]);
    assert_eq!(
        (&*import.catalogue.sections[4].pattern, &*sections(&import)[4]),
        ("1x60", "A 4 |  |  |  | -")
    );
    assert!(
        import
            .to_check
            .iter()
            .any(|line| line.starts_with("1 section is at a time that is no longer on offer"))
    );
}
