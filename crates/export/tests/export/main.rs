//! Exports are judged by what independent readers find in them.

mod calendar;
mod report;
mod tables;

use std::process::Command;

use aula_explain::{Listed, Listing, Spot};
use aula_model::catalogue::Settings;
use aula_model::samples;
use jiff::civil::date;
use serde::de::DeserializeOwned;

/// From a Wednesday to a Thursday. The clocks go back on 7 November.
fn autumn() -> Settings {
    Settings {
        id: "autumn".into(),
        timezone: "America/Toronto".into(),
        first_day: date(2027, 10, 27),
        last_day: date(2027, 11, 18),
        ..Settings::default()
    }
}

/// A section of `Art` that Ada teaches in the hall.
fn class(hours: &str) -> Listed {
    let place = Spot {
        time: hours.into(),
        room: "Hall".into(),
        campus: "North".into(),
        hours: Some(samples::hours(hours)),
    };
    let instructors = vec!["Ada".into()];
    Listed {
        course: "Art".into(),
        instructors,
        enrolled: 7,
        place: Some(place),
        ..Listed::default()
    }
}

fn listing<const N: usize>(sections: [(&str, Listed); N]) -> Listing {
    Listing {
        sections: sections.map(|(id, listed)| (id.into(), listed)).into(),
        ..Listing::default()
    }
}

/// What `read.py` finds in a file.
fn read<T: DeserializeOwned>(name: &str, bytes: impl AsRef<[u8]>) -> T {
    let folder = tempfile::tempdir().expect("there is a folder for temporary files");
    let file = folder.path().join(name);
    std::fs::write(&file, bytes).expect("the folder can be written to");
    let output = Command::new("python3").arg("tests/export/read.py").arg(file).output();
    let output = output.expect("python3 is on the PATH");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}\n`.ci/tools cargo test` provides the readers");
    serde_json::from_slice(&output.stdout).expect("the reader prints JSON")
}
