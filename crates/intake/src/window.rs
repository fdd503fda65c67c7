//! Opening and closing a term's window.
//!
//! A schedule only says when to write the change. The window is what the log's last record says, so
//! replicas whose clocks differ still agree on which ballots came before the close.

use aula_log::{Guard, Stored, TermLog, keys};
use aula_proto::records::TermChanged;
use aula_proto::v1::window::State;
use aula_proto::v1::{
    CloseWindowRequest, OpenWindowRequest, ScheduleWindowRequest, Stamp, Term, Window,
};
use aula_proto::{names, time};
use aula_runtime::{Caller, Error, Result};
use jiff::Timestamp;

use crate::Intake;
use crate::terms::Current;

/// What the schedule makes of a window by `now`, if that is a change.
pub(crate) fn due(window: Window, now: Timestamp) -> Option<Window> {
    let has_come = |at: Option<_>| at.and_then(time::decode).is_some_and(|at| at <= now);
    let state = match window.state() {
        State::Scheduled | State::Open if has_come(window.close_time) => State::Closed,
        State::Scheduled if has_come(window.open_time) => State::Open,
        _ => return None,
    };
    Some(Window { state: state.into(), ..window })
}

/// A new term's window.
pub(crate) fn initial(open: bool, now: Timestamp) -> Window {
    let closed = Window { state: State::Closed.into(), ..Window::default() };
    if open { opened(closed, None, now) } else { closed }
}

/// Completes the window of the record at `position`, which could not know its own position.
pub(crate) fn located(window: Window, position: u64) -> Window {
    let closes_here = window.state() == State::Closed && window.close_position == 0;
    if closes_here { Window { close_position: position, ..window } } else { window }
}

/// A term's state, once any change that its schedule calls for is written. Unset if it has none.
pub(crate) async fn settle(term: &TermLog) -> Result<Option<Stored<TermChanged>>> {
    loop {
        let Some(mut last) = term.last(&keys::term()).await? else { return Ok(None) };
        let window = last.record.window.get_or_insert_default();
        *window = located(*window, last.position);
        let Some(window) = due(*window, Timestamp::now()) else { return Ok(Some(last)) };
        let next = TermChanged { stamp: Some(Stamp::now("")), window: Some(window), ..last.record };
        match term.append(&keys::term(), &next, Guard::After(last.position)).await {
            Ok(_) | Err(aula_log::Error::Conflict) => {}
            Err(error) => return Err(error.into()),
        }
    }
}

impl Intake {
    pub(crate) async fn open(&self, caller: Caller, request: OpenWindowRequest) -> Result<Term> {
        let OpenWindowRequest { name, close_time, etag } = request;
        check_close(close_time, Timestamp::now())?;
        self.move_window(caller, &name, &etag, |was| opened(was, close_time, Timestamp::now()))
            .await
    }

    pub(crate) async fn schedule(
        &self,
        caller: Caller,
        request: ScheduleWindowRequest,
    ) -> Result<Term> {
        let ScheduleWindowRequest { name, open_time, close_time, etag } = request;
        let opens = open_time.and_then(time::decode);
        let opens =
            opens.ok_or_else(|| Error::invalid("open_time", "give the time that it opens"))?;
        check_close(close_time, opens.max(Timestamp::now()))?;
        let state = State::Scheduled.into();
        let window = Window { state, open_time, close_time, close_position: 0 };
        self.move_window(caller, &name, &etag, |_| due(window, Timestamp::now()).unwrap_or(window))
            .await
    }

    pub(crate) async fn close(&self, caller: Caller, request: CloseWindowRequest) -> Result<Term> {
        let close = |was: Window| match was.state() {
            State::Closed => was,
            state => Window {
                state: State::Closed.into(),
                open_time: was.open_time.filter(|_| state == State::Open),
                close_time: Some(time::encode(Timestamp::now())),
                close_position: 0,
            },
        };
        self.move_window(caller, &request.name, &request.etag, close).await
    }

    async fn move_window(
        &self,
        caller: Caller,
        name: &str,
        etag: &str,
        change: impl Fn(Window) -> Window,
    ) -> Result<Term> {
        let [id] = names::TERM.parse("name", name)?;
        let change = |current: Current| {
            let window = Some(change(current.window()));
            std::future::ready(Ok(TermChanged { window, ..current.state }))
        };
        self.change(&caller, &id, etag, change).await
    }
}

fn opened(was: Window, close_time: Option<prost_types::Timestamp>, now: Timestamp) -> Window {
    let open_time = was.open_time.filter(|_| was.state() == State::Open);
    let open_time = open_time.or(Some(time::encode(now)));
    Window { state: State::Open.into(), open_time, close_time, close_position: 0 }
}

fn check_close(close_time: Option<prost_types::Timestamp>, earliest: Timestamp) -> Result<()> {
    if close_time.is_none_or(|at| time::decode(at).is_some_and(|at| at > earliest)) {
        return Ok(());
    }
    Err(Error::invalid("close_time", format!("give a time after {earliest:.0}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_schedule_opens_and_closes_on_the_instant() {
        let at = |second| Timestamp::from_second(second).unwrap();
        let (open_time, close_time) = (Some(time::encode(at(10))), Some(time::encode(at(20))));
        let after = |state: State, second| {
            let window = Window { state: state.into(), open_time, close_time, close_position: 0 };
            due(window, at(second)).map(|window| window.state())
        };
        assert_eq!(after(State::Scheduled, 9), None);
        assert_eq!(after(State::Scheduled, 10), Some(State::Open));
        assert_eq!(after(State::Scheduled, 20), Some(State::Closed));
        assert_eq!(after(State::Open, 19), None);
        assert_eq!(after(State::Open, 20), Some(State::Closed));
        assert_eq!(after(State::Closed, 15), None);
    }
}
