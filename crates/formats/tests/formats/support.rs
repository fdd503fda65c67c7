//! A small term in memory, to change one file of.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::path::{Path, PathBuf};

use aula_formats::{ReadError, TermFiles, read_uploaded_term};

pub(crate) const SETTINGS: &str =
    "id = \"t\"\ntimezone = \"Europe/Lisbon\"\nfirst_day = 2027-09-06\nlast_day = 2027-12-10\n";

#[derive(Clone)]
pub(crate) struct Files(pub BTreeMap<String, Vec<u8>>);

impl Files {
    pub(crate) fn new() -> Self {
        Self(BTreeMap::new())
            .with("term.toml", SETTINGS)
            .with("times.csv", "time,days,start,end\nearly,MW,09:00,09:50\nlate,TR,14:00,15:15\n")
            .with("rooms.csv", "room,capacity\n007,30\n")
            .with("sections.csv", "course,instructors\nCS 101,00123456\nART 1,\n")
    }

    pub(crate) fn with(mut self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.0.insert(name.into(), contents.as_ref().into());
        self
    }

    pub(crate) fn without(mut self, name: &str) -> Self {
        self.0.remove(name);
        self
    }

    pub(crate) fn try_read(self) -> Result<TermFiles, ReadError> {
        read_uploaded_term(self.0.into_iter().collect())
    }

    pub(crate) fn read(self) -> TermFiles {
        self.try_read().unwrap_or_else(|errors| panic!("{errors}"))
    }

    pub(crate) fn errors(self) -> Vec<String> {
        errors(self.try_read())
    }

    pub(crate) fn warnings(self) -> Vec<String> {
        self.read().warnings.iter().map(ToString::to_string).collect()
    }
}

pub(crate) fn errors(read: Result<impl Debug, ReadError>) -> Vec<String> {
    read.expect_err("the files are refused").to_string().lines().map(String::from).collect()
}

/// Holds that there is one message for each pattern, in order. `…` stands for any text.
#[track_caller]
pub(crate) fn assert_messages(messages: Vec<String>, patterns: &[&str]) {
    let fits = |(message, pattern): (&String, &&str)| {
        pattern
            .split('…')
            .try_fold(message.as_str(), |rest, part| Some(rest.split_once(part)?.1))
            .is_some()
    };
    assert!(
        messages.len() == patterns.len() && messages.iter().zip(patterns).all(fits),
        "{messages:#?}\nis not\n{patterns:#?}"
    );
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A temporary folder to put files in.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().expect("there is a temporary folder"))
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::write(&path, contents).expect("the file can be written");
        path
    }

    pub(crate) fn text(&self, name: &str) -> String {
        text(&self.path().join(name))
    }
}

pub(crate) fn text(path: &Path) -> String {
    std::fs::read_to_string(path).expect("the file is there")
}
