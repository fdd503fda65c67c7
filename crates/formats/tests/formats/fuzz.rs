//! Seeded fuzzing: sound files are damaged at random, and no reader may panic or fail in silence.
//! `AULA_FUZZ_SCALE=100` runs a hundred times the few rounds that CI has time for.

use std::io::{Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use aula_formats::import::read_schedule;
use aula_formats::itc::{read_problem, read_solution};
use aula_formats::{ReadError, read_term, write_starter};
use fastrand::Rng;
use itertools::Itertools;
use zip::ZipArchive;

use crate::import::exports;
use crate::support::{Files, Folder, fixture, text};
use crate::workbooks::zipped;

const TOKENS: [&str; 36] = [
    "\"",
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "|",
    "-",
    "–",
    "/",
    ":",
    ".",
    " ",
    "\u{a0}",
    "\u{feff}",
    "é",
    "İ",
    "日",
    "\0",
    "'",
    "=",
    "<",
    ">",
    "&",
    "0",
    "9",
    "24:00",
    "4294967295",
    "9999",
    "PM",
    "Th",
    "TBA",
    "online",
    " to ",
    "(",
    "[",
];

fn damage(rng: &mut Rng, sound: &[u8]) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..rng.usize(1..5) {
        let start = rng.usize(..=bytes.len());
        let most = rng.choice([0, 0, 1, 3, 40]).unwrap_or(0);
        let end = (start + most).min(bytes.len());
        let from = rng.usize(..sound.len());
        let new = match rng.u8(..8) {
            0 => Vec::new(),
            1 => vec![rng.u8(..)],
            2 => sound[from..].iter().take(rng.usize(..80)).copied().collect(),
            3 => vec![rng.u8(b'0'..=b'9')],
            _ => TOKENS[rng.usize(..TOKENS.len())].into(),
        };
        bytes.splice(start..end, new);
    }
    bytes
}

/// Runs `read` with each seed. Some must pass and some fail, or the damage is of no use.
fn fuzz(rounds: u64, read: impl Fn(&mut Rng) -> Result<(), ReadError>) {
    let scale =
        std::env::var("AULA_FUZZ_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    let rounds = rounds * scale;
    let passes = (0..rounds).filter(|&seed| {
        match catch_unwind(AssertUnwindSafe(|| read(&mut Rng::with_seed(seed)))) {
            Ok(Ok(())) => true,
            Ok(Err(ReadError::Invalid(errors))) if !errors.is_empty() => false,
            other => panic!("seed {seed}: {other:?}"),
        }
    });
    assert!((1..rounds).contains(&(passes.count() as u64)));
}

#[test]
fn term_folders() {
    let folder = Folder::new();
    write_starter(folder.path()).unwrap();
    let names = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .sorted()
        .collect_vec();
    let sound = names.iter().fold(Files::new(), |files, name| files.with(name, folder.text(name)));
    fuzz(200, |rng| {
        let name = &names[rng.usize(..names.len())];
        sound.clone().with(name, damage(rng, &sound.0[name])).try_read().map(drop)
    });
}

#[test]
fn workbooks() {
    let folder = Folder::new();
    let path = folder.path().join("term.xlsx");
    write_starter(&path).unwrap();
    let parts = |book: Vec<u8>| {
        let mut archive = ZipArchive::new(Cursor::new(book)).unwrap();
        let names = archive.file_names().map(|name| name.unwrap().to_string()).collect_vec();
        let unpack = |name: String| {
            let mut contents = Vec::new();
            archive.by_name(&name).unwrap().read_to_end(&mut contents).unwrap();
            (name, contents)
        };
        names.into_iter().map(unpack).collect_vec()
    };
    let books = [parts(std::fs::read(path).unwrap()), parts(crate::workbooks::ods_term())];
    fuzz(30, |rng| {
        let mut parts = books[rng.usize(..books.len())].clone();
        let chosen = rng.usize(..parts.len());
        parts[chosen].1 = damage(rng, &parts[chosen].1);
        let book =
            zipped(parts.iter().map(|(name, contents)| (name.as_str(), contents.as_slice())));
        Files(Default::default()).with("term.xlsx", book).try_read().map(drop)
    });
}

#[test]
fn itc_files() {
    let folder = Folder::new();
    let [problem, solution] = ["problem.xml", "solution.xml"].map(|name| text(&fixture(name)));
    fuzz(300, |rng| {
        let mut files = [problem.clone().into_bytes(), solution.clone().into_bytes()];
        let chosen = rng.usize(..files.len());
        files[chosen] = damage(rng, &files[chosen]);
        let problem = read_problem(&folder.write("p.xml", &files[0]))?;
        problem.score(&read_solution(&folder.write("s.xml", &files[1]))?);
        Ok(())
    });
}

#[test]
fn an_export_that_imports_gives_a_sound_term_and_accounts_for_its_sections() {
    let exports = exports();
    fuzz(100, |rng| {
        let folder = Folder::new();
        let sound = text(&exports[rng.usize(..exports.len())]);
        let import =
            read_schedule(&folder.write("export.csv", damage(rng, sound.as_bytes())), None, "UTC")?;
        let accounted =
            import.rows.iter().flat_map(|row| &row.sections).unique().sorted().collect_vec();
        assert_eq!(
            accounted,
            import.catalogue.sections.iter().map(|row| &row.section).sorted().collect_vec()
        );
        import.write(&folder.path().join("term")).unwrap();
        let read = read_term(&folder.path().join("term")).unwrap();
        assert_eq!(read.term.sections.len(), import.catalogue.sections.len());
        Ok(())
    });
}

#[test]
fn the_splitter_agrees_with_the_csv_crate() {
    const PIECES: [&str; 8] = [",", ";", "\t", "\n", "\"", "x", "é", " "];
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut writer = csv::WriterBuilder::new();
        writer.delimiter(b",;\t"[rng.usize(..3)]);
        writer.quote_style(if rng.bool() {
            csv::QuoteStyle::Always
        } else {
            csv::QuoteStyle::Necessary
        });
        writer.terminator(if rng.bool() {
            csv::Terminator::CRLF
        } else {
            csv::Terminator::Any(b'\n')
        });
        let mut writer = writer.from_writer(Vec::new());
        let titles = (0..20)
            .map(|_| (0..rng.usize(..8)).map(|_| PIECES[rng.usize(..PIECES.len())]).join(""))
            .collect_vec();
        writer.write_record(["title", "course"]).unwrap();
        titles
            .iter()
            .zip(0..)
            .for_each(|(title, n)| writer.write_record([title, &format!("c{n}")]).unwrap());
        let term = Files::new().with("sections.csv", writer.into_inner().unwrap()).read().term;
        let read = term.catalogue().sections.iter().map(|row| row.title.as_str());
        assert_eq!(
            read.collect_vec(),
            titles.iter().map(|title| title.trim()).collect_vec(),
            "seed {seed}"
        );
    }
}
