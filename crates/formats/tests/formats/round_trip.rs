//! Whatever is written reads back unchanged, and is written whole or not at all.

use std::fs;
use std::io::{self, Write};

use aula_formats::{Output, read_term, write_term};
use aula_model::{BallotRow, samples};
use fastrand::Rng;
use itertools::Itertools;

use crate::support::{Files, Folder};

#[test]
fn any_term_reads_back() {
    let folder = Folder::new();
    for seed in 0..20 {
        let mut catalogue = samples::random_term(&mut Rng::with_seed(seed), 6).catalogue().clone();
        catalogue.settings.name = "\"Autumn\" \\ 'quoted'\nand more".into();
        catalogue.settings.holidays = vec![catalogue.settings.last_day];
        catalogue.settings.weights.reseated = seed as u32;
        let rows = [
            BallotRow { course: "c0", time: "t1", rank: 2 },
            BallotRow { course: "", time: "t0", rank: 1 },
        ];
        // The folder is used again, so a table left by the term before would show.
        write_term(folder.path(), &catalogue, |write| write("007", &rows)).unwrap();
        let read = read_term(folder.path()).unwrap();
        assert_eq!(read.term.catalogue(), &catalogue, "seed {seed}");
        assert_eq!(read.written_ballots().collect_vec(), [("007", rows.to_vec())]);
    }
}

#[test]
fn any_text_reads_back_and_none_starts_a_formula() {
    const PIECES: [&str; 16] = [
        "=", "+", "-", "@", "'", "\"", ",", ";", "\t", "\n", " ", "|", "é", "SUM(A1)", "0", "sep=",
    ];
    let (mut rng, folder) = (Rng::with_seed(1), Folder::new());
    let mut catalogue = Files::new().read().term.catalogue().clone();
    catalogue.sections =
        (0..3000).map(|index| samples::section(&format!("=c{index}"), &[])).collect();
    for row in &mut catalogue.sections {
        row.title =
            (0..rng.usize(1..6)).map(|_| PIECES[rng.usize(..PIECES.len())]).join("").trim().into();
    }
    write_term(folder.path(), &catalogue, |_| {}).unwrap();
    assert_eq!(read_term(folder.path()).unwrap().term.catalogue(), &catalogue);
    for record in csv::Reader::from_path(folder.path().join("sections.csv")).unwrap().records() {
        assert!(record.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    }
}

#[test]
fn a_failed_output_changes_nothing() {
    let folder = Folder::new();
    folder.write("a.txt", "old");
    fs::create_dir(folder.path().join("taken")).unwrap();
    let names = || {
        fs::read_dir(folder.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name())
            .sorted()
            .collect_vec()
    };

    for target in [folder.path().to_owned(), folder.path().join("new/deeper")] {
        let mut output = Output::new(&target).unwrap();
        output.text("a.txt", "new").unwrap();
        let failed = output.file("b.txt", |file| {
            file.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into()))
        });
        assert_eq!(failed.unwrap_err().path, target.join("b.txt"));
    }
    let mut output = Output::new(folder.path()).unwrap();
    output.text("a.txt", "new").unwrap();
    output.text("taken", "new").unwrap();
    assert_eq!(output.commit().unwrap_err().source.kind(), io::ErrorKind::IsADirectory);

    assert_eq!(names(), ["a.txt", "taken"]);
    assert_eq!(folder.text("a.txt"), "old");
}
