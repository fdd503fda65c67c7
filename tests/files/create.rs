//! `aula init`, `aula generate` and `aula import`.

use crate::support::Desk;

#[test]
fn a_starter_solves_alike_as_a_folder_and_as_a_workbook() {
    let desk = Desk::new();
    let [folder, workbook] = ["term", "term.xlsx"].map(|term| {
        desk.run(&format!("init {term}"), 0);
        assert_eq!(desk.run(&format!("solve {term} --out out --iterations 1000"), 0).stderr, "");
        desk.read("out/timetable.csv")
    });
    assert_eq!(folder, workbook);
    desk.run("init term.ods", 2);
}

#[test]
fn a_starter_has_every_table_and_counts_only_the_ballots_put_in_it() {
    let desk = Desk::new();
    desk.run("init term", 0);
    for table in aula_model::table::CATALOGUE {
        assert!(desk.read(&format!("term/{table}.csv")).lines().count() > 1, "{table}");
    }
    desk.write("term/ballots.csv", "student,course\nanother,BIO 101");
    assert_eq!(desk.run("check term", 0).stderr, "");
    assert_eq!(desk.json("check term", 0)["students"], 1);
}

#[test]
fn a_term_is_replaced_only_by_force() {
    let desk = Desk::with_term(&[("ballots", "real")]);
    for command in ["init term", "generate --out term", "import any.csv --out term --timezone UTC"]
    {
        assert!(desk.run(command, 2).stderr.contains("--force"));
    }
    assert_eq!(desk.read("term/ballots.csv"), "real");
    desk.run("generate --out term --students 10 --force", 0);
    assert_eq!(desk.json("check term", 0)["students"], 10);
}

#[test]
fn a_seed_gives_the_same_ballots() {
    let desk = Desk::new();
    let [first, again, other] = [1, 1, 2].map(|seed| {
        desk.run(
            &format!(
                "generate --out term --force --campuses 2 --rule borda --students 200 --seed {seed}"
            ),
            0,
        );
        desk.read("term/ballots.csv")
    });
    assert!(first == again && first != other);
    assert_eq!(desk.json("tally term --out out", 0)["ballots"], 200);
    desk.run("generate --out large --students 2000000", 2);
}

#[test]
fn an_import_shows_its_mapping_and_is_ready_to_check() {
    let desk = Desk::new();
    desk.write("export.csv", "Course,Sec,Days,Time,Location,Cap\nGEO 1,01,MW,9-10AM,H 1,30\nGEO 2,01,,TBA,,5\nGEO 3,01,M,930-11AM,H 1,20\n");
    let run = desk.run("import export.csv --out term --timezone UTC", 0);
    for shown in [
        "`Location`",
        "3 imported",
        "Check first:\n- ",
        "1 section is arranged",
        "the largest class that it held",
        "breaks 1 hard constraint",
    ] {
        assert!(run.stdout.contains(shown), "{}", run.stdout);
    }
    assert!(
        run.stderr.contains("placeholders") && desk.read("term/term.toml").contains("PLACEHOLDER")
    );
    assert_eq!(desk.json("check term term/actual", 3)["sections"], 3);

    desk.write("term/rankings.csv", "instructor,time,rank\n");
    let again = desk.json(
        "import export.csv --out term --timezone UTC --force --mapping term/import/mapping.toml",
        0,
    );
    assert_eq!((&again["mapping"]["room"], &again["rows"]), (&"Location".into(), &3.into()));
    assert!(desk.path("term/rankings.csv").exists());

    let moved = desk
        .json("import export.csv --out next --timezone UTC --move-to 2028-09-04 --common-times", 0);
    assert_eq!(moved["term"], "term-2028-09-04");
    desk.run("import export.csv --out never --timezone UTC --move-to soon", 2);
}

#[test]
fn a_generated_term_can_have_weeks_and_policies() {
    let desk = Desk::new();
    desk.run("generate --out term --students 200 --campuses 1 --objective week --policies 6", 0);
    assert!(desk.read("term/term.toml").contains("objective = \"week\""));
    assert_eq!(desk.read("term/policies.csv").lines().count(), 1 + 6);
    let tally = desk.json("tally term --out out", 0);
    assert!(tally["ballots"] == 200 && tally["busy"][0]["course"].is_string(), "{tally}");
    assert!(desk.run("generate --out other --objective weak", 2).stderr.contains("`week`"));
}
