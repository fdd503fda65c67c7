//! Publishing versions, and finding them.

use aula_log::{Guard, Stored, TermLog, keys, random_id};
use aula_proto::records::VersionPublished;
use aula_proto::v1::{
    Draft, ExportVersionRequest, ExportVersionResponse, ListVersionsRequest, ListVersionsResponse,
    PublishDraftRequest, Stamp, Version, WatchVersionsRequest,
};
use aula_proto::{Parts, names};
use aula_runtime::{Caller, Error, Page, Replies, Result, find_term, replies, until};

use crate::Publisher;

impl Publisher {
    pub(crate) async fn publish(
        &self,
        caller: Caller,
        request: PublishDraftRequest,
    ) -> Result<Version> {
        let PublishDraftRequest { name, base_version, request_id } = &request;
        let [id, draft] = names::DRAFT.parse("name", name)?;
        if !request_id.is_empty() {
            names::check_id("request_id", request_id)?;
        }
        let term = find_term(&self.log, &id).await?;
        let made = term.draft(&draft).await?.ok_or_else(|| Error::NotFound(name.clone()))?;
        if newest(&term).await? != *base_version {
            return overtaken(&term, &request).await;
        }

        let number = base_version + 1;
        let Draft { name: draft, position, figures, .. } = made.draft.unwrap_or_default();
        let name = names::VERSION.name([&id, &number.to_string()]);
        let created = Some(Stamp::now(&caller.id));
        let version = Version { name, number, created, draft, position, figures };
        let published = VersionPublished {
            version: Some(version.clone()),
            contents: random_id(),
            request_id: request_id.clone(),
        };
        // A copy, so that a version needs nothing but its own stream.
        let contents = term.referred(&keys::draft_contents(&made.contents)).await?;
        term.append(&keys::version_contents(&published.contents), &contents, Guard::None).await?;
        match term.append(&keys::version(number), &published, Guard::Absent).await {
            Ok(_) => Ok(version),
            Err(aula_log::Error::Conflict) => overtaken(&term, &request).await,
            Err(error) => Err(error.into()),
        }
    }

    /// The version that a name's ids lead to.
    pub(crate) async fn find(&self, id: &str, number: &str) -> Result<(TermLog, VersionPublished)> {
        let key = match number.parse() {
            Ok(number) => keys::version(number),
            Err(_) if number == names::LATEST => keys::versions(),
            Err(_) => return Err(Error::invalid("name", "a version is a number, or `latest`")),
        };
        let term = find_term(&self.log, id).await?;
        let missing = || Error::NotFound(names::VERSION.name([id, number]));
        let found = term.last(&key).await?.ok_or_else(missing)?;
        Ok((term, found.record))
    }

    pub(crate) async fn version(&self, name: &str) -> Result<(TermLog, VersionPublished)> {
        let [id, number] = names::VERSION.parse("name", name)?;
        self.find(&id, &number).await
    }

    pub(crate) async fn list(&self, request: ListVersionsRequest) -> Result<ListVersionsResponse> {
        let [id] = names::TERM.parse("parent", &request.parent)?;
        let page = Page::of_records(request.page_size, &request.page_token)?;
        let term = find_term(&self.log, &id).await?;
        let found = term.page(&keys::versions(), page.after, page.size).await?;
        let next_page_token = page.next_token(&found, |found| found.position);
        let versions = found.into_iter().filter_map(|found| found.record.version).collect();
        Ok(ListVersionsResponse { versions, next_page_token })
    }

    pub(crate) async fn watch(&self, request: WatchVersionsRequest) -> Result<Replies<Version>> {
        let [id] = names::TERM.parse("parent", &request.parent)?;
        let (term, asked) = (find_term(&self.log, &id).await?, request.after_version);
        let position = match term.last(&keys::version(asked)).await? {
            Some(Stored { position, .. }) => position,
            None if asked == 0 => 0,
            None => return Err(Error::PastTheEnd { asked, end: newest(&term).await? }),
        };
        let mut published = term.follow(&keys::versions(), position).await?;
        let versions = async_stream::try_stream! {
            loop {
                yield published.next().await?.record.version.unwrap_or_default();
            }
        };
        Ok(until(&self.shutdown, versions))
    }

    pub(crate) async fn export(
        &self,
        request: ExportVersionRequest,
    ) -> Result<Replies<ExportVersionResponse>> {
        let (term, VersionPublished { version, contents, .. }) =
            self.version(&request.name).await?;
        let contents = term.referred(&keys::version_contents(&contents)).await?;
        let mut timetable = contents.timetable.unwrap_or_default();
        if request.omit_enrolments {
            timetable.enrolments = Vec::new();
        }
        Ok(replies(ExportVersionResponse { version, timetable: Some(timetable) }.split()))
    }
}

/// The number of the newest version, or 0.
async fn newest(term: &TermLog) -> Result<u64> {
    let last = term.last(&keys::versions()).await?;
    Ok(last.and_then(|last| last.record.version).map_or(0, |version| version.number))
}

/// Answers a request whose base is not the newest version. It may be a retry of what overtook it.
async fn overtaken(term: &TermLog, request: &PublishDraftRequest) -> Result<Version> {
    let (base, id) = (request.base_version, &request.request_id);
    match term.last(&keys::version(base.saturating_add(1))).await? {
        Some(Stored { record, .. }) if !id.is_empty() && record.request_id == *id => {
            Ok(record.version.unwrap_or_default())
        }
        _ => Err(Error::StaleVersion { base, newest: newest(term).await? }),
    }
}
