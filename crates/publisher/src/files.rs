//! Timetables as files.

use aula_export::{Edition, Extract, Format, Subject};
use aula_log::StoredTimetable;
use aula_proto::v1::subject::Id;
use aula_proto::v1::{ExportFileRequest, ExportFileResponse, FileFormat};
use aula_proto::{Parts, time};
use aula_runtime::{Caller, Error, Replies, Result, blocking, replies};

use crate::Publisher;
use crate::cache::CachedTimetable;

impl Publisher {
    pub(crate) async fn file(
        &self,
        caller: Caller,
        request: ExportFileRequest,
    ) -> Result<Replies<ExportFileResponse>> {
        let format = match request.format() {
            FileFormat::Ics => Format::Ics,
            FileFormat::Xlsx => Format::Xlsx,
            FileFormat::Csv => Format::Csv,
            FileFormat::Json => Format::Json,
            FileFormat::Unspecified => {
                return Err(Error::invalid("format", "give one of the formats that the API lists"));
            }
        };
        let stored = self.visible(&caller, "name", &request.name).await?;
        let cached = self.cached(&stored).await?;
        let subject = request.subject.and_then(|subject| subject.id);
        let subject = subject.map(|id| known(&cached, id)).transpose()?;
        Ok(replies(self.render(&stored, subject, format).await?.split()))
    }

    pub(crate) async fn render(
        &self,
        stored: &StoredTimetable,
        subject: Option<Subject>,
        format: Format,
    ) -> Result<ExportFileResponse> {
        let (cached, edition) = (self.cached(stored).await?, edition(stored));
        blocking(move || {
            let extract = Extract::new(cached.term.settings(), &cached.listing, subject.as_ref());
            let data =
                extract.file(format, edition).map_err(|error| Error::invalid("format", error))?;
            Ok(ExportFileResponse { sections: extract.len() as u32, data })
        })
        .await?
    }
}

/// A draft's is 0, so that any version replaces its events.
fn edition(StoredTimetable { draft, version, .. }: &StoredTimetable) -> Edition {
    let (number, created) = match (version, draft) {
        (Some(version), _) => (version.number, version.created.as_ref()),
        (None, draft) => (0, draft.as_ref().and_then(|draft| draft.created.as_ref())),
    };
    let published = created.and_then(|stamp| time::decode(stamp.time?)).unwrap_or_default();
    Edition { version: number.try_into().unwrap_or(u32::MAX), published }
}

pub(crate) fn subject(id: Id) -> Subject {
    match id {
        Id::Student(id) => Subject::Student(id),
        Id::Instructor(id) => Subject::Instructor(id),
        Id::Room(id) => Subject::Room(id),
        Id::Course(id) => Subject::Course(id),
    }
}

/// The subject, if the timetable's term has it.
pub(crate) fn known(cached: &CachedTimetable, id: Id) -> Result<Subject> {
    match subject(id) {
        // With no suggestion, which would tell one student of another.
        Subject::Student(id) if !cached.listing.seats.contains_key(&id) => Err(Error::invalid(
            "subject",
            format!("the timetable has no student `{id}`; check the id"),
        )),
        subject => subject
            .known(&cached.term, &cached.listing)
            .map_err(|unknown| Error::invalid("subject", unknown)),
    }
}
