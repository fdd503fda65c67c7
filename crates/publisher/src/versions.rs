//! Publishing versions, and finding them.

use aula_ids::{random_id, trace};
use aula_log::{Guard, Stored, StoredTimetable, Tail, TermLog, keys};
use aula_proto::records::VersionPublished;
use aula_proto::v1::{
    CheckTimetableResponse, Draft, ExportVersionRequest, ExportVersionResponse,
    ListVersionsRequest, ListVersionsResponse, PublishDraftRequest, RollBackRequest, Stamp,
    Version, WatchVersionsRequest,
};
use aula_proto::{Parts, names};
use aula_runtime::telemetry::Span;
use aula_runtime::{Caller, Error, Page, Replies, Result, Role, find_term, replies, until};

use crate::{Publisher, check};

impl Publisher {
    pub(crate) async fn publish(
        &self,
        caller: Caller,
        request: PublishDraftRequest,
    ) -> Result<Version> {
        let PublishDraftRequest { name, base_version, request_id, force } = request;
        let [id, draft] = names::DRAFT.parse("name", &name)?;
        let term = find_term(&self.log, &id).await?;
        let made = term.draft(&draft).await?.ok_or(Error::NotFound(name))?;
        let next = Publication::new(&term, base_version, request_id)?;
        if newest(&term).await? != base_version {
            return next.overtaken().await;
        }
        let Draft { name: draft, position, figures, what_if, .. } = made.draft.unwrap_or_default();
        if what_if.is_some() {
            let advice = "change the term and solve from it, or name another draft";
            let message = format!("`{draft}` is a what-if; {advice}");
            return Err(Error::Precondition { reason: "WHAT_IF", message });
        }

        // The solve's trace then runs from its request to its publication.
        let [_, draft_id] = names::DRAFT.parse("name", &draft)?;
        let solve = term.last(&keys::draft(&draft_id)).await?.and_then(|made| made.traceparent);
        let traces = [trace::current(), solve];
        let _span = Span::in_each("publish draft", traces.iter().flatten().map(String::as_str));

        let contents = term.referred(&keys::draft_contents(&made.contents)).await?;
        let CheckTimetableResponse { total: forced_violations, missing_sections, .. } =
            check::admit(&term, contents.clone(), force).await?;

        // A copy, so that a version needs nothing but its own stream.
        let copy = random_id();
        term.append(&keys::version_contents(&copy), &contents, Guard::None).await?;
        let version = Version {
            draft,
            position,
            figures,
            forced_violations,
            missing_sections,
            ..Version::default()
        };
        next.publish(&caller, version, copy).await
    }

    pub(crate) async fn restore(
        &self,
        caller: Caller,
        request: RollBackRequest,
    ) -> Result<Version> {
        let stored = self.version(&request.name).await?;
        let next = Publication::new(&stored.term, request.base_version, request.request_id)?;
        if newest(&stored.term).await? != request.base_version {
            return next.overtaken().await;
        }
        let CheckTimetableResponse { total: forced_violations, missing_sections, .. } =
            check::admit(&stored.term, stored.contents().await?, request.force).await?;
        let earlier = stored.version.unwrap_or_default();
        let version =
            Version { restores: earlier.number, forced_violations, missing_sections, ..earlier };
        next.publish(&caller, version, stored.contents_id).await
    }

    pub(crate) async fn version(&self, name: &str) -> Result<StoredTimetable> {
        let [id, number] = names::VERSION.parse("name", name)?;
        Ok(StoredTimetable::version(find_term(&self.log, &id).await?, "name", &number).await?)
    }

    pub(crate) async fn list(
        &self,
        caller: Caller,
        request: ListVersionsRequest,
    ) -> Result<ListVersionsResponse> {
        let [id] = names::TERM.parse("parent", &request.parent)?;
        let page = Page::of_records(request.page_size, &request.page_token)?;
        let term = find_term(&self.log, &id).await?;
        let found = term.page(&keys::versions(), page.after, page.size).await?;
        let next_page_token = page.next_token(&found, |found| found.position);
        let versions = found.into_iter().filter_map(|found| found.record.version);
        let versions = versions.map(|version| shown_to(&caller, version)).collect();
        Ok(ListVersionsResponse { versions, next_page_token })
    }

    pub(crate) async fn watch(
        &self,
        caller: Caller,
        request: WatchVersionsRequest,
    ) -> Result<Replies<Version>> {
        let [id] = names::TERM.parse("parent", &request.parent)?;
        let term = find_term(&self.log, &id).await?;
        let (_, mut published) = follow(&term, request.after_version).await?;
        let versions = async_stream::try_stream! {
            loop {
                yield shown_to(&caller, published.next().await?.record.version.unwrap_or_default());
            }
        };
        Ok(until(&self.shutdown, versions))
    }

    pub(crate) async fn export(
        &self,
        caller: Caller,
        request: ExportVersionRequest,
    ) -> Result<Replies<ExportVersionResponse>> {
        let stored = self.version(&request.name).await?;
        let mut timetable = stored.contents().await?.timetable.unwrap_or_default();
        if request.omit_enrolments {
            timetable.enrolments = Vec::new();
        }
        let version = stored.version.map(|version| shown_to(&caller, version));
        Ok(replies(ExportVersionResponse { version, timetable: Some(timetable) }.split()))
    }
}

/// A version as the caller may see it. In a small term, the further figures could give away a
/// student's hours, needs or priority.
pub(crate) fn shown_to(caller: &Caller, mut version: Version) -> Version {
    if !caller.roles.contains(&Role::Registrar) {
        version.figures.iter_mut().for_each(|figures| figures.further.clear());
    }
    version
}

/// The number of the newest version, or 0.
async fn newest(term: &TermLog) -> Result<u64> {
    let last = term.last(&keys::versions()).await?;
    Ok(last.and_then(|last| last.record.version).map_or(0, |version| version.number))
}

/// The version numbered `after`, unless that is 0, and those that follow it.
pub(crate) async fn follow(
    term: &TermLog,
    after: u64,
) -> Result<(Option<VersionPublished>, Tail<VersionPublished>)> {
    let (position, last) = match term.last(&keys::version(after)).await? {
        Some(Stored { position, record, .. }) => (position, Some(record)),
        None if after == 0 => (0, None),
        None => return Err(Error::PastTheEnd { asked: after, end: newest(term).await? }),
    };
    Ok((last, term.follow(&keys::versions(), position).await?))
}

/// A request to write the version after `base`.
struct Publication<'a> {
    term: &'a TermLog,
    base: u64,
    request_id: String,
}

impl<'a> Publication<'a> {
    fn new(term: &'a TermLog, base: u64, request_id: String) -> Result<Self> {
        if !request_id.is_empty() {
            names::check_id("request_id", &request_id)?;
        }
        Ok(Self { term, base, request_id })
    }

    /// Names and stamps `version`, and makes it exist. Its base must exist.
    async fn publish(
        &self,
        caller: &Caller,
        version: Version,
        contents: String,
    ) -> Result<Version> {
        let number = self.base + 1;
        let name = names::VERSION.name([self.term.id(), &number.to_string()]);
        let version = Version { name, number, created: Some(Stamp::now(&caller.id)), ..version };
        let request_id = self.request_id.clone();
        let published = VersionPublished { version: Some(version.clone()), contents, request_id };
        match self.term.append(&keys::version(number), &published, Guard::Absent).await {
            Ok(_) => Ok(version),
            Err(aula_log::Error::Conflict) => self.overtaken().await,
            Err(error) => Err(error.into()),
        }
    }

    /// Answers when the base is not the newest version. This may be a retry of what overtook it.
    async fn overtaken(&self) -> Result<Version> {
        let Self { term, base, request_id: id } = self;
        match term.last(&keys::version(base.saturating_add(1))).await? {
            Some(Stored { record, .. }) if !id.is_empty() && record.request_id == *id => {
                Ok(record.version.unwrap_or_default())
            }
            _ => Err(Error::StaleVersion { base: *base, newest: newest(term).await? }),
        }
    }
}
