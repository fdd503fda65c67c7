//! `aula revise`.

use aula_explain::itemised::Price;
use aula_proto::names::{self, LATEST};
use aula_proto::v1::{EditDraftRequest, GetVersionRequest, Pin};
use itertools::Itertools;
use serde_json::json;

use super::drafts::Entry;
use super::inspect::data;
use crate::exit::{Outcome, Status};
use crate::remote::client::Target;
use crate::remote::short_names::timetable_name;
use crate::show::{self, count};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    /// The timetable to start from: a draft's id, latest, published, or a version such as v3
    #[arg(long, value_name = "TIMETABLE", default_value = LATEST)]
    from: String,
    #[command(flatten, next_help_heading = "Changes, which may be repeated and are made together")]
    changes: Changes,
    /// Check and price the changes, and make no draft
    #[arg(long)]
    dry_run: bool,
}

#[derive(Debug, clap::Args)]
#[group(required = true)]
struct Changes {
    /// Move a section to a time, and pin it there
    #[arg(long = "move", num_args = 2, value_names = ["SECTION", "TIME"])]
    times: Vec<String>,
    /// Move a section to a room, and pin its time and room
    #[arg(long = "room", num_args = 2, value_names = ["SECTION", "ROOM"])]
    rooms: Vec<String>,
    /// Pin a section to the time and room that it has
    #[arg(long, value_name = "SECTION")]
    pin: Vec<String>,
    /// Release a section's pin
    #[arg(long, value_name = "SECTION")]
    unpin: Vec<String>,
}

impl Changes {
    /// A section that is named twice stays so, for the server to refuse, unless it is to give a
    /// move its room.
    fn pins(&self) -> Vec<Pin> {
        let pin = |section: &String| Pin { section: section.clone(), ..Pin::default() };
        let moves = self.times.iter().tuples();
        let mut pins =
            moves.map(|(section, time)| Pin { time: time.clone(), ..pin(section) }).collect_vec();
        for (section, room) in self.rooms.iter().tuples() {
            match pins.iter_mut().find(|pin| pin.section == *section && pin.room.is_empty()) {
                Some(moved) => moved.room.clone_from(room),
                None => pins.push(Pin { room: room.clone(), ..pin(section) }),
            }
        }
        pins.extend(self.pin.iter().map(pin));
        pins
    }
}

pub(super) async fn run(Args { target, from, changes, dry_run }: Args, json: bool) -> Outcome {
    let connection = target.server.connect()?;
    let mut name = timetable_name(&target.id, &from);
    if names::VERSION.parse("name", &name).is_ok() {
        let version = connection.publisher().get_version(GetVersionRequest { name }).await?;
        name = version.into_inner().draft;
    }
    let (pins, unpin) = (changes.pins(), changes.unpin);
    let request =
        EditDraftRequest { name, pins, unpin, validate_only: dry_run, request_id: String::new() };
    let draft = connection.matcher().edit_draft(request).await?.into_inner();

    let Entry { draft: id, figures, .. } = Entry::from(&draft);
    let moved = draft.changes.unwrap_or_default().moved;
    let price: Price = data(&draft.edit.and_then(|edit| edit.price).unwrap_or_default())?;
    let made = (!dry_run).then_some(&id);
    let report = json!({ "draft": made, "moved": moved, "price": price, "figures": figures });
    show::print(&report, json, || {
        let kept = match made {
            Some(id) => format!("The server keeps it as the draft {id}, for `aula publish`."),
            None => "It keeps every hard constraint. No draft was made.".into(),
        };
        vec![format!("Moving {} {price}.", count(moved, "section")), kept]
    })?;
    Ok(Status::Done)
}
