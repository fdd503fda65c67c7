//! Terms, and changes to them.

mod import;

use aula_log::{Guard, Stored, TermLog, keys};
use aula_model::Catalogue;
use aula_model::table::{ROOMS, SECTIONS, Tables};
use aula_proto::records::TermChanged;
use aula_proto::v1::{
    DeleteTermRequest, ExportTermResponse, ListTermsRequest, ListTermsResponse, Stamp, Term,
    TermSettings, UpdateTermRequest, Window,
};
use aula_proto::{Parts, names};
use aula_runtime::{Caller, Error, Page, Replies, Result, blocking, find_term, replies};

use crate::{Intake, window};

/// A term's state at one position.
#[derive(Clone)]
pub(crate) struct Current {
    pub log: TermLog,
    pub position: u64,
    pub state: TermChanged,
}

impl Current {
    /// Unset if the term's creation is not finished.
    async fn read(log: TermLog) -> Result<Option<Self>> {
        let settled = window::settle(&log).await?;
        Ok(settled.map(|Stored { position, record, .. }| Self { log, position, state: record }))
    }

    pub(crate) fn name(&self) -> String {
        names::TERM.name([self.log.id()])
    }

    pub(crate) fn window(&self) -> Window {
        self.state.window.unwrap_or_default()
    }

    fn check_etag(&self, etag: &str) -> Result<()> {
        check_etag(etag, &self.log, self.position, self.name())
    }

    /// Records the next state, unless it is no change. Unset if another change came first.
    async fn replace(self, caller: &Caller, next: TermChanged) -> Result<Option<Self>> {
        if next == self.state {
            return Ok(Some(self));
        }
        let state = TermChanged { stamp: Some(Stamp::now(&caller.id)), ..next };
        match self.log.append(&keys::term(), &state, Guard::After(self.position)).await {
            Ok(position) => Ok(Some(Self { log: self.log, position, state })),
            Err(aula_log::Error::Conflict) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub(crate) fn into_term(self) -> Term {
        let window = window::located(self.window(), self.position);
        Term {
            name: self.name(),
            settings: self.state.settings,
            window: Some(window),
            etag: etag(&self.log, self.position),
            create_time: self.state.create_time,
            updated: self.state.stamp,
            position: self.position,
            has_roll: self.state.roll_position != 0,
        }
    }
}

pub(crate) fn etag(log: &TermLog, position: u64) -> String {
    format!("{}-{position}", log.uid())
}

/// A blank etag matches anything.
pub(crate) fn check_etag(given: &str, log: &TermLog, position: u64, name: String) -> Result<()> {
    let matches = given.is_empty() || given == etag(log, position);
    if matches { Ok(()) } else { Err(Error::EtagMismatch(name)) }
}

impl Intake {
    pub(crate) async fn current(&self, id: &str) -> Result<Current> {
        let current = Current::read(find_term(&self.log, id).await?).await?;
        current.ok_or_else(|| Error::NotFound(names::TERM.name([id])))
    }

    /// Changes a term, starting again whenever another change comes first.
    pub(crate) async fn change<F: Future<Output = Result<TermChanged>>>(
        &self,
        caller: &Caller,
        id: &str,
        etag: &str,
        change: impl Fn(Current) -> F,
    ) -> Result<Term> {
        loop {
            let current = self.current(id).await?;
            current.check_etag(etag)?;
            let next = change(current.clone()).await?;
            if let Some(changed) = current.replace(caller, next).await? {
                return Ok(changed.into_term());
            }
        }
    }

    pub(crate) async fn term(&self, name: &str) -> Result<Term> {
        let [id] = names::TERM.parse("name", name)?;
        Ok(self.current(&id).await?.into_term())
    }

    pub(crate) async fn terms(&self, request: ListTermsRequest) -> Result<ListTermsResponse> {
        let page = Page::of_records(request.page_size, &request.page_token)?;
        let found = self.log.terms(page.after, page.size).await?;
        let next_page_token = page.next_token(&found, |&(position, _)| position);
        let mut terms = Vec::new();
        for (_, log) in found {
            let name = names::TERM.name([log.id()]);
            match Current::read(log).await {
                Ok(current) => terms.extend(current.map(Current::into_term)),
                Err(Error::Log(aula_log::Error::Gone)) => {}
                // A damaged term must not hide the others, and a backup needs only its name.
                Err(error @ Error::Log(aula_log::Error::Unreadable { .. })) => {
                    tracing::error!(name, %error, "a term is listed by its name alone");
                    terms.push(Term { name, ..Term::default() });
                }
                Err(error) => return Err(error),
            }
        }
        Ok(ListTermsResponse { terms, next_page_token })
    }

    pub(crate) async fn update(&self, caller: Caller, request: UpdateTermRequest) -> Result<Term> {
        let Term { name, settings, etag, .. } = request.term.unwrap_or_default();
        let [id] = names::TERM.parse("term.name", &name)?;
        let change = |Current { log, state, .. }: Current| {
            let mut settings = settings.clone().unwrap_or_default();
            // A caller that does not send them may not know of them.
            let standing = state.settings.as_ref().and_then(|standing| standing.further.clone());
            settings.further = settings.further.or(standing);
            async move {
                let catalogue = log.catalogue(&state).await?;
                let model = blocking(move || catalogue.into_term(log.id(), &settings)).await??;
                Ok(TermChanged { settings: Some(TermSettings::from(model.tables())), ..state })
            }
        };
        self.change(&caller, &id, &etag, change).await
    }

    pub(crate) async fn delete(&self, caller: Caller, request: DeleteTermRequest) -> Result<()> {
        let [id] = names::TERM.parse("name", &request.name)?;
        if !request.etag.is_empty() {
            self.current(&id).await?.check_etag(&request.etag)?;
        }
        let existed = self.log.delete_term(&id, &caller.id).await?;
        self.views.forget(&id);
        if existed { Ok(()) } else { Err(Error::NotFound(request.name)) }
    }

    pub(crate) async fn export(&self, name: &str) -> Result<Replies<ExportTermResponse>> {
        let [id] = names::TERM.parse("name", name)?;
        let current = self.current(&id).await?;
        let catalogue = Some(current.log.catalogue(&current.state).await?);
        Ok(replies(ExportTermResponse { term: Some(current.into_term()), catalogue }.split()))
    }

    /// From the view, since any student may ask, and the stored catalogue is mostly rankings.
    pub(crate) async fn offering(&self, name: &str) -> Result<Replies<ExportTermResponse>> {
        let [id] = names::TERM.parse("name", name)?;
        let view = self.view(&id).await?;
        let whole = view.model.catalogue();
        let mut offered = Tables::from(Catalogue {
            times: whole.times.clone(),
            rooms: whole.rooms.clone(),
            sections: whole.sections.clone(),
            travel: whole.travel.clone(),
            ..Catalogue::default()
        });
        for table in [&ROOMS, &SECTIONS] {
            for (row, cells) in view.model.tables().further(table).iter().enumerate() {
                // An attribute is the registrar's own column, and may hold anything.
                let known = cells.cells().filter(|(column, _)| table.column(column).is_some());
                let known = known.map(|(column, text)| (column.to_owned(), text));
                offered.set_further(table, row, known.collect());
            }
        }
        let term = Some(view.current.clone().into_term());
        Ok(replies(ExportTermResponse { term, catalogue: Some((&offered).into()) }.split()))
    }
}
