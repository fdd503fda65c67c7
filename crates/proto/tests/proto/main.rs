//! Whatever goes into a message comes back out, and what cannot be read is named.

mod further;

use std::num::NonZeroUsize;
use std::time::Duration;

use aula_matching::{Proposer, Remedy, Stability, Ties};
use aula_model::samples;
use aula_proto::{Parts, names, v1};
use aula_solver::{Budget, Mode, Schedule, Settings, Unattended};
use fastrand::Rng;
use prost::Message;

#[test]
fn a_draft_gives_back_its_term_and_its_solution() {
    let mut unplaced = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let term = samples::random_term(rng, 8);
        let tallied = aula_tally::count(term.clone(), &samples::random_ballots(rng, &term, 20));
        let settings = Settings { mode: Mode::Matching, seed, ..Settings::default() };
        let solution = aula_solver::solve(&tallied, &settings, &Unattended).unwrap();
        let reasons = &solution.summary.unplaced_sections;
        unplaced += reasons.len();

        let asked = &tallied.requests;
        let requests = asked.students().map(|student| {
            v1::CourseRequests::of(&term, asked.student_name(student), asked.ballot(student))
        });
        let name = names::TALLY.name([&term.settings().id]);
        let export = v1::ExportDraftResponse {
            draft: Some(solution.summary.clone().into()),
            timetable: Some(v1::Timetable::new(&tallied, &solution.timetable, reasons)),
            inputs: Some(v1::TalliedTerm {
                tally: Some(v1::Tally { name, ..Default::default() }),
                settings: Some(term.settings().into()),
                catalogue: Some(term.catalogue().clone().into()),
                courses: v1::CourseTally::of_delta(&term, &tallied.delta),
                requests: requests.collect(),
                whole_ballots: true,
            }),
        };
        let (read, solved) = export.into_solution().unwrap();
        assert_eq!(read.term.catalogue(), term.catalogue());
        assert_eq!((read.delta, read.theta), (tallied.delta, tallied.theta));
        assert_eq!((read.requests, solved), (tallied.requests, solution));
    }
    assert!(unplaced > 0, "no sample had an unplaced section");
}

#[test]
fn every_setting_survives() {
    let matching = aula_matching::Settings {
        stability: Stability::Super,
        proposer: Proposer::Students,
        ties: Ties::Draw,
        remedy: Remedy::Exchange,
        overlap_threshold: Some(0),
    };
    let limits = Budget::Limits { time: Some(Duration::from_millis(1500)), iterations: Some(0) };
    for budget in [limits, Budget::Replay(Schedule(vec![vec![3, 1], vec![]]))] {
        let threads = NonZeroUsize::new(2).unwrap();
        let settings = Settings { mode: Mode::Stable, matching, seed: u64::MAX, threads, budget };
        let message = v1::SolveSettings::from(settings.clone());
        assert_eq!(message.into_settings(NonZeroUsize::MIN), Ok(settings));
    }
    let blank = v1::SolveSettings::default();
    assert_eq!(blank.into_settings(NonZeroUsize::MIN), Ok(Settings::default()));
}

#[test]
fn faults_name_their_fields() {
    let catalogue = samples::catalogue(
        vec![samples::time("M 09:00-10:00")],
        vec![samples::room("A")],
        vec![samples::section("CS1", &[])],
    );
    let mut settings = v1::TermSettings::from(&catalogue.settings);
    let mut tables = v1::Catalogue::from(catalogue);
    let fields = |tables: &v1::Catalogue, settings: &v1::TermSettings| {
        let faults = tables.clone().into_term("t", settings).unwrap_err();
        faults.0.into_iter().map(|fault| fault.field).collect::<Vec<_>>()
    };

    tables.sections[0].room = "B".into();
    tables.times[0].hours.as_mut().unwrap().end = "08:00".into();
    let expected = ["catalogue.times[0].hours.end", "catalogue.sections[0].room"];
    assert_eq!(fields(&tables, &settings), expected);

    (settings.last_day, settings.rule) = ("soon".into(), 99);
    tables.rules.push(v1::Rule { rule: "MinGap".into(), ..Default::default() });
    let expected = ["term.settings.last_day", "term.settings.rule", "catalogue.rules[0].rule"];
    assert_eq!(fields(&tables, &settings), expected);
}

#[test]
fn parts_are_small_and_merge_as_protobuf_does() {
    let section = |n| v1::Section { course: format!("{n:0100}"), ..Default::default() };
    let sections = (0..50_000).map(section).collect();
    let whole = v1::ExportTermResponse {
        term: Some(v1::Term { name: "terms/t".into(), ..Default::default() }),
        catalogue: Some(v1::Catalogue { sections, ..Default::default() }),
    };
    assert!(whole.encoded_len() > 4 << 20);

    let [mut absorbed, mut merged] = <[v1::ExportTermResponse; 2]>::default();
    for part in whole.clone().split() {
        assert!(part.encoded_len() < 1 << 20);
        merged.merge(part.encode_to_vec().as_slice()).unwrap();
        absorbed.absorb(part);
    }
    assert!(absorbed == whole && merged == whole);
}
