//! The gRPC face of intake.

use aula_proto::v1::intake_service_server::IntakeService;
use aula_proto::v1::*;
use aula_runtime::{Caller, Error, Replies, Reply, reply};
use tonic::{Request, Response, Streaming};

use crate::Intake;

#[tonic::async_trait]
impl IntakeService for Intake {
    type ExportTermStream = Replies<ExportTermResponse>;
    type ExportOfferingStream = Replies<ExportTermResponse>;
    type ExportHistoryStream = Replies<History>;
    type ExportRollStream = Replies<Roll>;
    type ImportBallotsStream = Replies<ImportBallotsResponse>;

    async fn create_term(&self, request: Request<CreateTermRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.create(caller, request).await)
    }

    async fn get_term(&self, request: Request<GetTermRequest>) -> Reply<Term> {
        reply(self.term(&request.get_ref().name).await)
    }

    async fn list_terms(&self, request: Request<ListTermsRequest>) -> Reply<ListTermsResponse> {
        reply(self.terms(request.into_inner()).await)
    }

    async fn update_term(&self, request: Request<UpdateTermRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.update(caller, request).await)
    }

    async fn delete_term(&self, request: Request<DeleteTermRequest>) -> Reply<()> {
        let (caller, request) = Caller::of(request)?;
        reply(self.delete(caller, request).await)
    }

    async fn import_term(
        &self,
        request: Request<Streaming<ImportTermRequest>>,
    ) -> Reply<ImportTermResponse> {
        let (caller, request) = Caller::of(request)?;
        reply(self.import(caller, request).await)
    }

    async fn export_term(
        &self,
        request: Request<ExportTermRequest>,
    ) -> Reply<Self::ExportTermStream> {
        reply(self.export(&request.get_ref().name).await)
    }

    async fn export_offering(
        &self,
        request: Request<ExportOfferingRequest>,
    ) -> Reply<Self::ExportOfferingStream> {
        reply(self.offering(&request.get_ref().name).await)
    }

    async fn export_history(
        &self,
        request: Request<ExportHistoryRequest>,
    ) -> Reply<Self::ExportHistoryStream> {
        let (caller, request) = Caller::of(request)?;
        reply(self.history(caller, request).await)
    }

    async fn restore_term(&self, request: Request<Streaming<RestoreTermRequest>>) -> Reply<Term> {
        let (caller, parts) = Caller::of(request)?;
        reply(self.restore(caller, parts).await)
    }

    async fn import_roll(&self, request: Request<Streaming<ImportRollRequest>>) -> Reply<Term> {
        let (caller, parts) = Caller::of(request)?;
        reply(self.enrol(caller, parts).await)
    }

    async fn export_roll(
        &self,
        request: Request<ExportRollRequest>,
    ) -> Reply<Self::ExportRollStream> {
        reply(self.roll(&request.get_ref().name).await)
    }

    async fn delete_roll(&self, request: Request<DeleteRollRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.drop_roll(caller, request).await)
    }

    async fn open_window(&self, request: Request<OpenWindowRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.open(caller, request).await)
    }

    async fn schedule_window(&self, request: Request<ScheduleWindowRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.schedule(caller, request).await)
    }

    async fn close_window(&self, request: Request<CloseWindowRequest>) -> Reply<Term> {
        let (caller, request) = Caller::of(request)?;
        reply(self.close(caller, request).await)
    }

    async fn submit_ballot(&self, request: Request<SubmitBallotRequest>) -> Reply<Receipt> {
        let (caller, request) = Caller::of(request)?;
        reply(self.submit(caller, request).await)
    }

    async fn withdraw_ballot(&self, request: Request<WithdrawBallotRequest>) -> Reply<Receipt> {
        let (caller, request) = Caller::of(request)?;
        reply(self.withdraw(caller, request).await)
    }

    async fn get_ballot(&self, request: Request<GetBallotRequest>) -> Reply<Ballot> {
        let (caller, request) = Caller::of(request)?;
        reply(self.ballot(caller, request).await)
    }

    async fn list_ballots(
        &self,
        request: Request<ListBallotsRequest>,
    ) -> Reply<ListBallotsResponse> {
        let listed = self.aggregator.clone().list_ballots(request.into_inner()).await;
        reply(listed.map(Response::into_inner).map_err(Error::Upstream))
    }

    async fn import_ballots(
        &self,
        request: Request<Streaming<ImportBallotsRequest>>,
    ) -> Reply<Self::ImportBallotsStream> {
        let (caller, batches) = Caller::of(request)?;
        reply(Ok(self.import_batches(caller, batches)))
    }

    async fn get_ranking(&self, request: Request<GetRankingRequest>) -> Reply<Ranking> {
        let (caller, request) = Caller::of(request)?;
        reply(self.ranking(caller, &request.name).await)
    }

    async fn update_ranking(&self, request: Request<UpdateRankingRequest>) -> Reply<Ranking> {
        let (caller, request) = Caller::of(request)?;
        reply(self.rank(caller, request).await)
    }

    async fn delete_ranking(&self, request: Request<DeleteRankingRequest>) -> Reply<Ranking> {
        let (caller, request) = Caller::of(request)?;
        reply(self.unrank(caller, request).await)
    }
}
