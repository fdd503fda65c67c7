//! A student's ballot: reading it, changing it and casting it.

mod details;
mod form;
mod wishes;

use aula_model::Term;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::{Ballot, GetBallotRequest, SubmitBallotRequest, WithdrawBallotRequest};
use aula_proto::{names, time};
use aula_runtime::Role;
use jiff::Timestamp;

use crate::Problem;
use crate::fields::Fields;
use crate::problem::{Result, optional};
use crate::view::{Page, Tab};
use crate::visit::Visit;
use form::Form;
use wishes::Wishes;

/// How the last attempt to save or to withdraw went.
enum Attempt {
    None,
    Withdrawn,
    Refused(String),
}

impl Visit {
    pub(crate) async fn ballot(&self) -> Result<Option<Ballot>> {
        let request = GetBallotRequest { name: self.own(names::BALLOT), min_position: 0 };
        optional(self.intake().get_ballot(request).await)
    }
}

pub(crate) async fn show(visit: Visit, fields: Fields) -> Result<Page> {
    visit.expect(Role::Student)?;
    let (offering, saved) = tokio::try_join!(visit.offering(), visit.ballot())?;
    let wishes = Wishes::new(&offering.term, saved.as_ref().map_or(&[], |it| &it.choices));
    let (term, attempt) = (&visit.term, Attempt::None);
    let form =
        Form { term, offering: &offering, fields: &fields, wishes, opened: "", saved, attempt };
    Ok(visit.page(Tab::Ballot, "My ballot", form.draw()))
}

pub(crate) async fn act(visit: Visit, fields: Fields) -> Result<Page> {
    let (offering, mut saved) = tokio::try_join!(visit.offering(), visit.ballot())?;
    let mut wishes = Wishes::new(&offering.term, &fields.choices());
    let opened = edit(&offering.term, &mut wishes, &fields);

    let attempt = if fields.has("save") || fields.has("withdraw") {
        let wanted = fields.has("save").then_some(&wishes);
        match cast(&visit, &offering.term, wanted, saved.as_ref()).await {
            Ok(standing) => {
                saved = standing;
                if saved.is_some() { Attempt::None } else { Attempt::Withdrawn }
            }
            Err(problem) if problem.is_passing() => return Err(problem),
            Err(problem) => Attempt::Refused(problem.detail),
        }
    } else {
        Attempt::None
    };
    let term = &visit.term;
    let form = Form { term, offering: &offering, fields: &fields, wishes, opened, saved, attempt };
    Ok(visit.page(Tab::Ballot, "My ballot", form.draw()))
}

/// Does what the button that was pressed asks, and gives the course whose grid is then open.
fn edit<'a>(term: &Term, wishes: &mut Wishes, fields: &'a Fields) -> &'a str {
    let opened = fields.get("add").or(fields.get("open")).unwrap_or(fields.text("opened"));
    if let Some(course) = fields.get("add") {
        wishes.add(course);
    }
    if let Some(course) = fields.get("remove") {
        wishes.remove(course);
    }
    if let Some(time) = fields.get("pick") {
        wishes.pick(term, opened, time);
    }
    opened
}

/// Casts `wishes`, or withdraws the ballot if there are none, and gives what then stands.
async fn cast(
    visit: &Visit,
    term: &Term,
    wishes: Option<&Wishes>,
    saved: Option<&Ballot>,
) -> Result<Option<Ballot>> {
    // After the ballot that stands, even if the replica that cast it has a faster clock.
    let last = saved.and_then(|ballot| time::nanos(ballot.cast_time?)).unwrap_or(0);
    let now = Timestamp::now().as_nanosecond() as i64;
    let (name, cast_time) = (visit.own(names::BALLOT), Some(time::from_nanos(now.max(last + 1))));
    let standing = saved.map_or(&[][..], |ballot| &ballot.choices);
    // With no details, so that the server keeps those that stand.
    let ballot = wishes.map(|wishes| Ballot {
        name: name.clone(),
        choices: [wishes.choices(), wishes.unseen(term, standing)].concat(),
        cast_time,
        ..Ballot::default()
    });
    let receipt = match ballot.clone() {
        None => visit.intake().withdraw_ballot(WithdrawBallotRequest { name, cast_time }).await,
        ballot => visit.intake().submit_ballot(SubmitBallotRequest { ballot }).await,
    };
    match receipt?.get_ref().outcome() {
        Outcome::Superseded => {
            Err(Problem::invalid("A change from another window came later. Try again."))
        }
        _ => Ok(ballot.map(|ballot| {
            let details = saved.and_then(|saved| saved.details.clone());
            Ballot { details: details.map(|it| it.fitted(term, &ballot.choices)), ..ballot }
        })),
    }
}
