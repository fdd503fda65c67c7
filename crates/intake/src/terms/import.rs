//! Creating a term, or replacing its settings and catalogue.

use aula_log::{Guard, keys};
use aula_proto::records::TermChanged;
use aula_proto::v1::{
    Catalogue, CreateTermRequest, ImportTermRequest, ImportTermResponse, Term, TermSettings,
    Violation,
};
use aula_proto::{Parts, names, time};
use aula_runtime::{Caller, Error, Result, blocking};
use jiff::Timestamp;
use prost::Message;
use tonic::Streaming;

use super::Current;
use crate::parts::{next_part, no_more_parts};
use crate::{Intake, window};

/// Three times the catalogue of a university of a million students, which is mostly rankings.
const MAX_CATALOGUE_BYTES: usize = 256 << 20;

/// Enough to show a pattern.
const MAX_WARNINGS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum IfExists {
    Refuse,
    Replace,
}

impl Intake {
    pub(crate) async fn create(&self, caller: Caller, request: CreateTermRequest) -> Result<Term> {
        let CreateTermRequest { term_id, term, catalogue, open_window } = request;
        names::check_id("term_id", &term_id)?;
        let name = names::TERM.name([&term_id]);
        let term =
            Some(Term { name, settings: term.and_then(|term| term.settings), ..Term::default() });
        let request = ImportTermRequest { term, catalogue, open_window, complete: true };
        Ok(self.save(caller, request, IfExists::Refuse).await?.term.unwrap_or_default())
    }

    pub(crate) async fn import(
        &self,
        caller: Caller,
        mut parts: Streaming<ImportTermRequest>,
    ) -> Result<ImportTermResponse> {
        let (mut whole, mut bytes) = (ImportTermRequest::default(), 0);
        while !whole.complete {
            let part = next_part(&mut parts).await?;
            bytes += part.encoded_len();
            if bytes > MAX_CATALOGUE_BYTES {
                let cause = format!("it is over the limit of {} MiB", MAX_CATALOGUE_BYTES >> 20);
                return Err(Error::invalid("catalogue", cause));
            }
            whole.absorb(part);
        }
        no_more_parts(&mut parts).await?;
        self.save(caller, whole, IfExists::Replace).await
    }

    async fn save(
        &self,
        caller: Caller,
        request: ImportTermRequest,
        if_exists: IfExists,
    ) -> Result<ImportTermResponse> {
        let Term { name, settings, etag, .. } = request.term.unwrap_or_default();
        let [id] = names::TERM.parse("term.name", &name)?;
        let (given, checked) = (request.catalogue.unwrap_or_default(), id.clone());
        let model =
            blocking(move || given.into_term(&checked, &settings.unwrap_or_default())).await??;
        // As the model writes them, so that another spelling of the same term is no change.
        let settings = Some(TermSettings::from(model.settings()));
        let catalogue = Catalogue::from(model.catalogue().clone());
        let warnings = model.warnings().iter().take(MAX_WARNINGS).map(Violation::from).collect();

        if !etag.is_empty() {
            self.current(&id).await?;
        }
        let log = self.log.create_term(&id, &caller.id).await?;
        loop {
            let found = Current::read(log.clone()).await?;
            let created = found.is_none();
            if !created && if_exists == IfExists::Refuse {
                return Err(Error::AlreadyExists(name));
            }
            let current = found.unwrap_or_else(|| {
                let now = Timestamp::now();
                let state = TermChanged {
                    create_time: Some(time::encode(now)),
                    window: Some(window::initial(request.open_window, now)),
                    ..TermChanged::default()
                };
                Current { log: log.clone(), position: 0, state }
            });
            current.check_etag(&etag)?;

            let mut next = TermChanged { settings: settings.clone(), ..current.state.clone() };
            if created || log.catalogue(&current.state).await? != catalogue {
                next.catalogue_position =
                    log.append(&keys::catalogue(), &catalogue, Guard::None).await?;
            }
            let changed = next != current.state;
            if let Some(saved) = current.replace(&caller, next).await? {
                let term = Some(saved.into_term());
                return Ok(ImportTermResponse { term, created, changed, warnings });
            }
        }
    }
}
