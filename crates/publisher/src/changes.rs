//! What changed from one timetable to another.

use aula_explain::{Listing, diff};
use aula_log::StoredTimetable;
use aula_proto::v1::{
    CompareTimetablesRequest, Difference, WatchChangesRequest, WatchChangesResponse,
};
use aula_proto::{Parts, names};
use aula_runtime::{Caller, Replies, Result, blocking, find_term, replies, until};

use crate::Publisher;
use crate::versions::{follow, shown_to};

impl Publisher {
    pub(crate) async fn compare(
        &self,
        caller: Caller,
        request: CompareTimetablesRequest,
    ) -> Result<Replies<Difference>> {
        let before = self.visible(&caller, "before", &request.before).await?;
        let after = self.visible(&caller, "after", &request.after).await?;
        Ok(replies(self.difference(Some(&before), &after).await?.split()))
    }

    pub(crate) async fn changes(
        &self,
        caller: Caller,
        request: WatchChangesRequest,
    ) -> Result<Replies<WatchChangesResponse>> {
        let [id] = names::TERM.parse("parent", &request.parent)?;
        let (publisher, term) = (self.clone(), find_term(&self.log, &id).await?);
        let (last, mut published) = follow(&term, request.after_version).await?;
        let mut before = last.map(|last| StoredTimetable::published(term.clone(), last));
        let changes = async_stream::try_stream! {
            loop {
                let after = StoredTimetable::published(term.clone(), published.next().await?.record);
                let difference = Some(publisher.difference(before.as_ref(), &after).await?);
                let version = after.version.clone().map(|version| shown_to(&caller, version));
                for part in (WatchChangesResponse { version, difference, complete: false }).split() {
                    yield part;
                }
                yield WatchChangesResponse { complete: true, ..Default::default() };
                before = Some(after);
            }
        };
        Ok(until(&self.shutdown, changes))
    }

    /// With nothing before, everything is added.
    async fn difference(
        &self,
        before: Option<&StoredTimetable>,
        after: &StoredTimetable,
    ) -> Result<Difference> {
        let before = match before {
            Some(before) => Some(self.cached(before).await?),
            None => None,
        };
        let (after, nothing) = (self.cached(after).await?, Listing::default());
        blocking(move || {
            diff(before.as_ref().map_or(&nothing, |it| &it.listing), &after.listing).into()
        })
        .await
    }
}
