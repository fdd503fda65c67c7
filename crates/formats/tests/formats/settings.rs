//! `term.toml`.

use aula_model::catalogue::Voting;
use jiff::civil::date;

use crate::support::{Files, SETTINGS, assert_messages};

fn with_more(lines: &str) -> Files {
    Files::new().with("term.toml", format!("{SETTINGS}{lines}\n"))
}

fn with_dates(first: &str, last: &str) -> Files {
    let settings = SETTINGS
        .replace("2027-09-06", &format!("{first:?}"))
        .replace("2027-12-10", &format!("{last:?}"));
    Files::new().with("term.toml", settings)
}

#[test]
fn keys_and_values_in_any_reasonable_form() {
    let text = "\u{feff}ID = 2027\r\n\"Time Zone\" = \" UTC \"\r\nfirst-day = 2027-09-06\r\nlastDay = 2027-12-10\r\n\
                rule = \"Borda\"\r\ndistinct_times = \"no\"\r\nholidays = \"25/10/2027; 1/11/2027\"\r\n[Weights]\r\nclash = \"1,000\"\r\nmove = 7.0";
    let term = Files::new().with("term.toml", text).read().term;
    let settings = term.settings();
    assert_eq!((&*settings.id, &*settings.timezone), ("2027", "UTC"));
    assert_eq!((settings.rule, settings.distinct_times), (Voting::Borda, Some(false)));
    assert_eq!(settings.holidays, [date(2027, 10, 25), date(2027, 11, 1)]);
    assert_eq!(
        (settings.weights.clash, settings.weights.moved, settings.weights.rank),
        (1000, 7, 5)
    );
}

#[test]
fn dates_in_the_usual_spellings() {
    for (first, last) in [
        ("2027/9/6", "20271217"),
        ("09/06/2027", "12/17/2027"),
        ("6.9.27", "17.12.27"),
        ("06-SEP-2027", "17 December 2027"),
        ("Monday, September 6th, 2027", "Dec. 17, 2027"),
        ("2027-09-06T00:00:00", "12/17/2027 12:00:00 AM"),
    ] {
        let term = with_dates(first, last).read().term;
        assert_eq!(
            (term.settings().first_day, term.settings().last_day),
            (date(2027, 9, 6), date(2027, 12, 17)),
            "{first}"
        );
    }
}

#[test]
fn a_day_and_a_month_that_could_be_swapped_are_asked_about() {
    let asks = "the day and the month could be either way round";
    assert_messages(with_dates("09/06/2027", "12/10/2027").errors(), &[asks, asks]);
    assert_messages(with_dates("09/06/2027", "2027-12-17").errors(), &[asks]);
    assert_messages(
        with_dates("2027-02-30", "2027-12-17").errors(),
        &["line 3, `first_day`: …not a date"],
    );
}

#[test]
fn a_mistyped_key_gets_one_error_with_a_suggestion() {
    let files = Files::new().with("term.toml", SETTINGS.replace("timezone", "timzone"));
    assert_messages(files.errors(), &["line 2, `timzone`: …did you mean `timezone`?"]);
    assert_messages(
        with_more("[weights]\nclashes = 3").errors(),
        &["line 6…did you mean `weights.clash`?"],
    );
    assert_messages(with_more("clash = 3").errors(), &["did you mean `weights.clash`?"]);
    assert_messages(
        with_more("[weights]\nborda_depth = 3").errors(),
        &["did you mean `borda_depth`?"],
    );
    assert_messages(
        with_more("registrar = \"us\"").warnings(),
        &["line 5, `registrar`: …not read"],
    );
}

#[test]
fn wrong_values_are_located() {
    assert_messages(with_more("name = Autumn").errors(), &["term.toml, line 5: …straight quotes"]);
    assert_messages(
        with_more("rule = [\"borda\", \"relative\"]").errors(),
        &["`rule`: there are several values"],
    );
    assert_messages(
        with_more("\nborda_depth = 0").errors(),
        &["line 6, `borda_depth`: 0 is not between"],
    );
    assert_messages(with_more("Last_Day = 2027-12-11").errors(), &["`last_day` is set twice"]);
}
