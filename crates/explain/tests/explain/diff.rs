//! Two timetables are compared by name, across changed catalogues.

use aula_explain::{Listing, diff};
use aula_model::samples::{catalogue, hours, room, section, time};

use crate::{drawn, placed, tally};

#[test]
fn the_order_of_the_catalogue_does_not_matter_and_its_changes_do() {
    let [nine, ten, noon] = ["M 09:00-09:50", "M 10:00-10:50", "M 12:00-12:50"];
    let listing = |rows: &[(&str, &str, &str)], lunch: &str, second_choice: &str| {
        let sections = rows.iter().map(|&(course, who, _)| section(course, &[who])).collect();
        let mut catalogue =
            catalogue([nine, ten, noon].map(time).into(), vec![room("Hall")], sections);
        catalogue.times[2].hours = hours(lunch);
        let groups: [(usize, &[_]); 3] =
            [(1, &[("Art", "")]), (1, &[(second_choice, "")]), (1, &[("Zen", "")])];
        let tallied = tally(catalogue, &groups);
        let places: Vec<_> = rows.iter().map(|&(.., time)| (time, "Hall")).collect();
        Listing::new(&tallied, &placed(&tallied, &places))
    };
    let before = [
        ("Art", "Ada", nine),
        ("Law", "Lee", ten),
        ("Pop", "Pat", noon),
        ("Sky", "Sam", ten),
        ("Zen", "Zoe", ten),
    ];
    let after = [
        ("Zen", "Zoe", ten),
        ("Sky", "Sue", ten),
        ("Pop", "Pat", noon),
        ("New", "Ned", nine),
        ("Art", "Ada", ten),
    ];
    let changed = diff(&listing(&before, noon, "Law"), &listing(&after, "T 12:00-12:50", "New"));
    let expected = "\
2 sections moved, 1 added, 1 removed.
This affects 6 instructors and 2 students: 1 reseated, 1 with a section that moved.
  `Art` moves from `M 09:00-09:50` in `Hall` to `M 10:00-10:50` in `Hall`, taught by `Ada`
  `Law` is removed
  `New` is added: `M 09:00-09:50` in `Hall`
  `Pop` stays at `M 12:00-12:50` in `Hall`, which moves from M 12:00-12:50 to T 12:00-12:50, taught by `Pat`
  `Sky` stays, now taught by `Sue`
";
    assert_eq!(changed.to_string(), expected);
    assert_eq!(changed.instructors, ["Ada", "Lee", "Ned", "Pat", "Sam", "Sue"]);
    let students: Vec<_> = changed.students.iter().map(ToString::to_string).collect();
    assert_eq!(students, ["`s0` moves with `Art`", "`s1` leaves `Law`; joins `New`"]);
}

#[test]
fn a_stored_listing_does_not_differ_from_its_timetable() {
    for seed in 0..20 {
        let (tallied, timetable) = drawn(seed);
        let listing = Listing::new(&tallied, &timetable);
        let stored = serde_json::from_str(&serde_json::to_string(&listing).unwrap()).unwrap();
        assert_eq!(listing, stored);
        assert!(diff(&listing, &stored).is_empty());
    }
}
