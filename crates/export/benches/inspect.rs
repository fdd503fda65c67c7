//! Times explanations, the diagnosis and the exports on a term and its timetable, beside a recount.
//!
//! `cargo bench -p aula-export -- TERM DIR`, with absolute paths.

use std::error::Error;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use aula_explain::{Listing, diagnose, diff, explain, explain_time};
use aula_export::{Comparison, Edition, Extract, Format, report};
use aula_model::{Figures, Timetable};
use itertools::Itertools;

/// The sections explained, spread evenly through the term.
const SAMPLE: usize = 500;
const REPEATS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let paths = std::env::args().skip(1).filter(|arg| arg != "--bench").map(PathBuf::from);
    let Some([term, dir]) = paths.collect_array() else {
        println!("Give a term, and a folder that `aula solve` wrote for it.");
        return Ok(());
    };
    let files = aula_formats::read_term(&term)?;
    let tallied = &aula_tally::count(files.term, &files.ballots);
    let saved = aula_formats::read_timetable(&dir, tallied)?;
    let timetable =
        &Timetable { places: saved.places, seats: saved.seats.ok_or("no enrolments.csv")? };
    let term = &tallied.term;
    let sample = || term.sections.indices().step_by(term.sections.len().div_ceil(SAMPLE).max(1));
    let most_voted = sample().filter_map(|section| {
        let option = tallied.options[section].times.iter().max_by_key(|option| option.votes)?;
        Some((&term.section_names[section], &term.time_names[option.time]))
    });
    let (figures, listing) = (&Figures::new(tallied, timetable), Listing::new(tallied, timetable));
    let extract = Extract::new(term.settings(), &listing, None);
    let comparison = Comparison { name: "balanced", figures, matching: figures };
    let edition = Edition { version: 1, published: jiff::Timestamp::UNIX_EPOCH };

    println!("{:<16}{:>10}{:>10}", "ms", "median", "slowest");
    time("recount", 0..REPEATS, |_| Figures::new(tallied, timetable));
    time("explain", sample(), |id| explain(tallied, timetable, &term.section_names[id]));
    time("explain --time", most_voted, |(section, at)| {
        explain_time(tallied, timetable, section, at)
    });
    time("diagnose", 0..REPEATS, |_| diagnose(tallied));
    time("diff", 0..REPEATS, |_| diff(&listing, &listing));
    time("report", 0..REPEATS, |_| report(tallied, timetable, &comparison));
    time("calendar", 0..REPEATS, |_| extract.file(Format::Ics, edition));
    time("workbook", 0..REPEATS, |_| extract.file(Format::Xlsx, edition));
    println!("report.html has {} kB", report(tallied, timetable, &comparison).len() / 1000);
    Ok(())
}

fn time<I, T>(name: &str, inputs: impl Iterator<Item = I>, work: impl Fn(I) -> T) {
    let timed = |input| {
        let started = Instant::now();
        black_box(work(input));
        started.elapsed()
    };
    let times = inputs.map(timed).sorted().collect_vec();
    let ms = |time: Option<&Duration>| time.map_or(0.0, |time| time.as_secs_f64() * 1000.0);
    println!("{name:<16}{:>10.1}{:>10.1}", ms(times.get(times.len() / 2)), ms(times.last()));
}
