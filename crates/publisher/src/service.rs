//! The gRPC face of the publisher.

use aula_proto::v1::publisher_service_server::PublisherService;
use aula_proto::v1::*;
use aula_runtime::{Caller, Replies, Reply, reply};
use tonic::Request;

use crate::Publisher;
use crate::versions::shown_to;

#[tonic::async_trait]
impl PublisherService for Publisher {
    type WatchVersionsStream = Replies<Version>;
    type ExportVersionStream = Replies<ExportVersionResponse>;
    type CompareTimetablesStream = Replies<Difference>;
    type WatchChangesStream = Replies<WatchChangesResponse>;
    type ExportFileStream = Replies<ExportFileResponse>;

    async fn publish_draft(&self, request: Request<PublishDraftRequest>) -> Reply<Version> {
        let (caller, request) = Caller::of(request)?;
        reply(self.publish(caller, request).await)
    }

    async fn check_timetable(
        &self,
        request: Request<CheckTimetableRequest>,
    ) -> Reply<CheckTimetableResponse> {
        reply(self.check(&request.get_ref().name).await)
    }

    async fn get_version(&self, request: Request<GetVersionRequest>) -> Reply<Version> {
        let (caller, request) = Caller::of(request)?;
        let found = self.version(&request.name).await;
        reply(found.map(|found| shown_to(&caller, found.version.unwrap_or_default())))
    }

    async fn list_versions(
        &self,
        request: Request<ListVersionsRequest>,
    ) -> Reply<ListVersionsResponse> {
        let (caller, request) = Caller::of(request)?;
        reply(self.list(caller, request).await)
    }

    async fn watch_versions(
        &self,
        request: Request<WatchVersionsRequest>,
    ) -> Reply<Replies<Version>> {
        let (caller, request) = Caller::of(request)?;
        reply(self.watch(caller, request).await)
    }

    async fn export_version(
        &self,
        request: Request<ExportVersionRequest>,
    ) -> Reply<Replies<ExportVersionResponse>> {
        let (caller, request) = Caller::of(request)?;
        reply(self.export(caller, request).await)
    }

    async fn get_schedule(&self, request: Request<GetScheduleRequest>) -> Reply<Schedule> {
        let (caller, request) = Caller::of(request)?;
        reply(self.schedule(caller, &request.name).await)
    }

    async fn get_teaching(&self, request: Request<GetTeachingRequest>) -> Reply<Schedule> {
        let (caller, request) = Caller::of(request)?;
        reply(self.teaching(caller, &request.name).await)
    }

    async fn roll_back(&self, request: Request<RollBackRequest>) -> Reply<Version> {
        let (caller, request) = Caller::of(request)?;
        reply(self.restore(caller, request).await)
    }

    async fn compare_timetables(
        &self,
        request: Request<CompareTimetablesRequest>,
    ) -> Reply<Replies<Difference>> {
        let (caller, request) = Caller::of(request)?;
        reply(self.compare(caller, request).await)
    }

    async fn watch_changes(
        &self,
        request: Request<WatchChangesRequest>,
    ) -> Reply<Replies<WatchChangesResponse>> {
        let (caller, request) = Caller::of(request)?;
        reply(self.changes(caller, request).await)
    }

    async fn export_file(
        &self,
        request: Request<ExportFileRequest>,
    ) -> Reply<Replies<ExportFileResponse>> {
        let (caller, request) = Caller::of(request)?;
        reply(self.file(caller, request).await)
    }

    async fn create_subscription(
        &self,
        request: Request<CreateSubscriptionRequest>,
    ) -> Reply<Subscription> {
        let (caller, request) = Caller::of(request)?;
        reply(self.subscribe(caller, request).await)
    }

    async fn delete_subscription(
        &self,
        request: Request<DeleteSubscriptionRequest>,
    ) -> Reply<DeleteSubscriptionResponse> {
        let (caller, request) = Caller::of(request)?;
        reply(self.revoke(caller, request).await.map(|()| DeleteSubscriptionResponse {}))
    }
}
