//! However a table was saved, it reads as the clean one does.

use aula_model::catalogue::RoomRow;

use crate::support::{Files, assert_messages};

const CLEAN: &str = "room,capacity,features\nSalão 007,30,piano\n0042,1200,\n";

fn rooms(saved: impl AsRef<[u8]>) -> Vec<RoomRow> {
    Files::new().with("rooms.csv", saved).read().term.catalogue().rooms.clone()
}

#[track_caller]
fn reads_as_clean(saved: impl AsRef<[u8]>) {
    let piano = RoomRow {
        room: "Salão 007".into(),
        capacity: Some(30),
        features: vec!["piano".into()],
        ..RoomRow::default()
    };
    assert_eq!(
        rooms(saved),
        [piano, RoomRow { room: "0042".into(), capacity: Some(1200), ..RoomRow::default() }]
    );
}

#[test]
fn encodings() {
    let marked = format!("\u{feff}{CLEAN}");
    for text in [CLEAN, &marked] {
        reads_as_clean(text);
        reads_as_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        reads_as_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    reads_as_clean(CLEAN.replace('ã', "a\u{303}"));
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let saved: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    reads_as_clean(&saved);
    assert_messages(
        Files::new().with("rooms.csv", saved).warnings(),
        &["rooms.csv, line 2: …Windows-1252…`ã`"],
    );
}

#[test]
fn mixed_encodings_and_binary_files_are_refused() {
    let mixed = [CLEAN.as_bytes(), b"Caf\xe9,10,\n"].concat();
    assert_messages(
        Files::new().with("rooms.csv", mixed).errors(),
        &["rooms.csv, line 4: …not valid UTF-8"],
    );
    assert_messages(
        Files::new().with("rooms.csv", b"\x7fELF\0\0\x01").errors(),
        &["rooms.csv: …not text"],
    );
}

#[test]
fn separators_and_line_endings() {
    for separator in [",", ";", "\t", "|"] {
        for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
            let saved = CLEAN.replace(',', separator).replace('\n', ending);
            reads_as_clean(&saved);
            reads_as_clean(saved.trim_end_matches(ending));
            reads_as_clean(format!("sep={separator}{ending}{saved}"));
        }
    }
    reads_as_clean(format!("sep=^\n{}", CLEAN.replace(',', "^")));
}

#[test]
fn lists_do_not_make_a_file_semicolon_separated() {
    assert_eq!(rooms("room,features\nA,a;b;c;d;e\n")[0].features.len(), 5);
    assert_eq!(rooms("room;features\nA, upstairs;\"a;b\"\n")[0].room, "A, upstairs");
}

#[test]
fn titles_blank_rows_and_padding() {
    reads_as_clean(format!("Rooms, as of May\nLocation\n,,\n\n{CLEAN}\n,,\n"));
    reads_as_clean(CLEAN.replace('\n', ",,\n\n"));
    reads_as_clean(CLEAN.replace(',', " \u{a0},\t ").replace("o 0", "o\u{a0}0"));
    reads_as_clean(
        "room,capacity,features\n \"Salão 007\" ,30.0,piano;\nroom,capacity,features\n=\"0042\",\"1,200\"\n",
    );
}

#[test]
fn headers_in_any_case_order_and_wording() {
    let saved = "Equipment,Floor,ROOM ID,Seats\npiano,2,Salão 007,30\n,0,0042,1200\n";
    reads_as_clean(saved);
    assert_messages(
        Files::new().with("rooms.csv", saved).warnings(),
        &["row 1: …not read: `Floor`"],
    );
    reads_as_clean("size,room,capacity,features\n1,Salão 007,30,piano\n2,0042,1200,\n");
}

#[test]
fn a_total_is_not_a_room() {
    let saved = format!("{CLEAN}Total,1230,\n");
    reads_as_clean(&saved);
    assert_messages(Files::new().with("rooms.csv", saved).warnings(), &["row 4: …total"]);
}

#[test]
fn ambiguous_layouts_are_refused() {
    for (saved, error) in [
        ("room,seats,size\nA,1,2\n", "row 1: both `seats` and `size`"),
        ("room,room\nA,B\n", "row 1: both `room` and `room`"),
        ("room,capcity\nA,1\n", "row 1, column `capcity`: …did you mean `capacity`?"),
        ("capacity\n1\n", "row 1: the column `room` is missing"),
        ("A,1\n", "there is no header"),
        ("room,capacity\nA,1\nB,1,200\n", "row 3: …more cells than the header"),
        ("room\nA\n\"B\nC\n", "row 3: a quote…never closed"),
        ("room\n\"A\n\"B\"\n", "row 2: a quote…never closed"),
        ("room\n#N/A\n", "row 2, column `room`: …spreadsheet's error"),
        ("room\n1.23457E+11\n", "row 2, column `room`: …rounded"),
    ] {
        assert_messages(Files::new().with("rooms.csv", saved).errors(), &[error]);
    }
}

#[test]
fn files_are_found_in_any_case_and_a_near_name_is_pointed_out() {
    let files = Files::new().without("rooms.csv").with("Rooms.TSV", "room\tcapacity\nB\t5\n");
    assert_eq!(files.read().term.catalogue().rooms[0].capacity, Some(5));
    assert_messages(
        Files::new().with("ballot.csv", "").warnings(),
        &["ballot.csv: …if it is `ballots.csv`, rename it"],
    );
    assert_messages(
        Files::new().with("rooms.txt", "").warnings(),
        &["rooms.txt: …because rooms.csv is"],
    );
}

#[test]
fn limits_on_cells_and_columns() {
    let errors = |row: String| Files::new().with("rooms.csv", format!("room\n{row}\n")).errors();
    assert_messages(
        errors("x".repeat((1 << 20) + 1)),
        &["row 2: a cell is over the limit of 1 MiB"],
    );
    assert_messages(errors(",".repeat(20_000)), &["row 2: there are over 16384 columns"]);
}

#[cfg(unix)]
#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let folder = crate::support::Folder::new();
    Files::new().0.iter().for_each(|(name, contents)| _ = folder.write(name, contents));
    // The file is sparse, so it takes no room on the disk.
    std::fs::File::create(folder.path().join("ballots.csv")).unwrap().set_len(5 << 30).unwrap();
    assert_messages(
        crate::support::errors(aula_formats::read_term(folder.path())),
        &["ballots.csv: …limit of 1 GiB"],
    );
}
