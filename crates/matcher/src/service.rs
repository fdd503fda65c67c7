//! The gRPC face of the matcher.

use aula_log::{Log, TermLog, keys};
use aula_proto::records::{Contents, DraftMade};
use aula_proto::v1::matcher_service_server::MatcherService;
use aula_proto::v1::*;
use aula_proto::{Parts, names};
use aula_runtime::client::Aggregator;
use aula_runtime::{
    Caller, Error, Page, Recent, Replies, Reply, Result, Shutdown, find_term, replies, reply, until,
};
use tonic::Request;

use crate::operation::OperationHandle;
use crate::queue::queue;
use crate::reasons::Solved;
use crate::{automatic, race};

pub(crate) struct Matcher {
    pub log: Log,
    pub aggregator: Aggregator,
    pub shutdown: Shutdown,
    pub recent: Recent<Solved>,
}

impl Matcher {
    async fn operation(&self, name: &str) -> Result<OperationHandle> {
        let [term, id] = names::OPERATION.parse("name", name)?;
        Ok(OperationHandle { term: find_term(&self.log, &term).await?, id })
    }

    async fn operations(&self, request: ListOperationsRequest) -> Result<ListOperationsResponse> {
        let (term, page) =
            self.list(&request.parent, request.page_size, &request.page_token).await?;
        let requests = term.page(&keys::solve_requests(), page.after, page.size).await?;
        let mut operations = Vec::new();
        for asked in &requests {
            // A request that the queue refused has no operation.
            let last = term.last(&keys::operation(&asked.record.request_id)).await?;
            operations.extend(last.and_then(|last| last.record.operation));
        }
        let next_page_token = page.next_token(&requests, |asked| asked.position);
        Ok(ListOperationsResponse { operations, next_page_token })
    }

    async fn watch(&self, name: &str) -> Result<Replies<Operation>> {
        let handle = self.operation(name).await?;
        let mut last = handle.read().await?;
        let mut changes = handle.term.follow(&keys::operation(&handle.id), last.position).await?;
        let states = async_stream::try_stream! {
            loop {
                let operation = last.record.operation.unwrap_or_default();
                let done = operation.done;
                yield operation;
                if done {
                    break;
                }
                last = changes.next().await?;
            }
        };
        Ok(until(&self.shutdown, states))
    }

    pub(crate) async fn draft(&self, name: &str) -> Result<(TermLog, DraftMade)> {
        let [term, id] = names::DRAFT.parse("name", name)?;
        let term = find_term(&self.log, &term).await?;
        let made = term.draft(&id).await?.ok_or_else(|| Error::NotFound(name.to_owned()))?;
        Ok((term, made))
    }

    async fn get(&self, name: &str) -> Result<Draft> {
        let (term, made) = self.draft(name).await?;
        Ok(dated(made, term.last_edit().await?))
    }

    async fn drafts(&self, request: ListDraftsRequest) -> Result<ListDraftsResponse> {
        let (term, page) =
            self.list(&request.parent, request.page_size, &request.page_token).await?;
        let made = term.page(&keys::drafts(), page.after, page.size).await?;
        let next_page_token = page.next_token(&made, |made| made.position);
        let edited = term.last_edit().await?;
        let drafts = made.into_iter().map(|made| dated(made.record, edited)).collect();
        Ok(ListDraftsResponse { drafts, next_page_token })
    }

    async fn export(&self, request: ExportDraftRequest) -> Result<Replies<ExportDraftResponse>> {
        let (term, DraftMade { draft, contents }) = self.draft(&request.name).await?;
        let Contents { timetable, inputs } =
            term.referred(&keys::draft_contents(&contents)).await?;
        let inputs = inputs.filter(|_| request.include_inputs);
        Ok(replies(ExportDraftResponse { draft, timetable, inputs }.split()))
    }

    async fn list(&self, parent: &str, size: u32, token: &str) -> Result<(TermLog, Page<u64>)> {
        let [term] = names::TERM.parse("parent", parent)?;
        Ok((find_term(&self.log, &term).await?, Page::of_records(size, token)?))
    }
}

/// The draft, marked if the term was `edited` after the position that it was made from.
fn dated(made: DraftMade, edited: u64) -> Draft {
    let draft = made.draft.unwrap_or_default();
    Draft { out_of_date: draft.position < edited, ..draft }
}

#[tonic::async_trait]
impl MatcherService for Matcher {
    type WatchOperationStream = Replies<Operation>;
    type ExportDraftStream = Replies<ExportDraftResponse>;

    async fn solve_term(&self, request: Request<SolveTermRequest>) -> Reply<Operation> {
        let (caller, request) = Caller::of(request)?;
        reply(queue(&self.log, &caller.id, request).await)
    }

    async fn get_operation(&self, request: Request<GetOperationRequest>) -> Reply<Operation> {
        let last = self.operation(&request.get_ref().name).await?.read().await;
        reply(last.map(|last| last.record.operation.unwrap_or_default()))
    }

    async fn list_operations(
        &self,
        request: Request<ListOperationsRequest>,
    ) -> Reply<ListOperationsResponse> {
        reply(self.operations(request.into_inner()).await)
    }

    async fn watch_operation(
        &self,
        request: Request<WatchOperationRequest>,
    ) -> Reply<Replies<Operation>> {
        reply(self.watch(&request.get_ref().name).await)
    }

    async fn cancel_operation(&self, request: Request<CancelOperationRequest>) -> Reply<Operation> {
        let handle = self.operation(&request.get_ref().name).await?;
        handle.change(|operation, _| operation.cancel_requested = true).await?;
        reply(race::conclude(&handle).await)
    }

    async fn get_draft(&self, request: Request<GetDraftRequest>) -> Reply<Draft> {
        reply(self.get(&request.get_ref().name).await)
    }

    async fn list_drafts(&self, request: Request<ListDraftsRequest>) -> Reply<ListDraftsResponse> {
        reply(self.drafts(request.into_inner()).await)
    }

    async fn export_draft(
        &self,
        request: Request<ExportDraftRequest>,
    ) -> Reply<Replies<ExportDraftResponse>> {
        reply(self.export(request.into_inner()).await)
    }

    async fn edit_draft(&self, request: Request<EditDraftRequest>) -> Reply<Draft> {
        let (caller, request) = Caller::of(request)?;
        reply(self.edit(caller, request).await)
    }

    async fn get_draft_policy(
        &self,
        request: Request<GetDraftPolicyRequest>,
    ) -> Reply<DraftPolicy> {
        reply(automatic::policy(&self.log, request.into_inner().name).await)
    }

    async fn update_draft_policy(
        &self,
        request: Request<UpdateDraftPolicyRequest>,
    ) -> Reply<DraftPolicy> {
        let (caller, request) = Caller::of(request)?;
        reply(automatic::set_policy(&self.log, caller, request.policy.unwrap_or_default()).await)
    }

    async fn explain_section(&self, request: Request<ExplainSectionRequest>) -> Reply<Reasons> {
        let (caller, request) = Caller::of(request)?;
        reply(self.explain(caller, request).await)
    }

    async fn explain_student(&self, request: Request<ExplainStudentRequest>) -> Reply<Reasons> {
        let (caller, request) = Caller::of(request)?;
        reply(self.explain_week(caller, request).await)
    }

    async fn diagnose_term(&self, request: Request<DiagnoseTermRequest>) -> Reply<Reasons> {
        reply(self.diagnose(&request.get_ref().name).await)
    }
}
