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
        let knows_settings = settings.as_ref().is_some_and(|settings| settings.further.is_some());
        let knows_cells = knows_settings || given.has_further();
        let model =
            blocking(move || given.into_term(&checked, &settings.unwrap_or_default())).await??;
        // As the model writes them, so that another spelling of the same term is no change.
        let settings = Some(TermSettings::from(model.tables()));
        let catalogue = Catalogue::from(model.tables());
        let warnings =
            model.all_warnings().iter().take(MAX_WARNINGS).map(Violation::from).collect();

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

            let standing = if created { None } else { Some(log.catalogue(&current.state).await?) };
            let has_settings =
                current.state.settings.as_ref().is_some_and(|it| it.further.is_some());
            let has_cells = standing.as_ref().is_some_and(Catalogue::has_further);
            if (has_settings && !knows_settings) || (has_cells && !knows_cells) {
                return Err(would_drop(&name));
            }

            let mut next = TermChanged { settings: settings.clone(), ..current.state.clone() };
            if standing.as_ref() != Some(&catalogue) {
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

/// Refuses a caller that may not know of all that the term holds, and so would wipe some of it.
fn would_drop(name: &str) -> Error {
    let message = format!(
        "`{name}` has further settings, columns or tables that this request would drop; upgrade \
         the client, or set `term.settings.further`, even if it is empty, to drop them"
    );
    Error::Precondition { reason: "WOULD_DROP", message }
}
