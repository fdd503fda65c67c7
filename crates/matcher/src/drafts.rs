//! Writing a draft: first its contents, and then the record that makes it exist.

use aula_ids::random_id;
use aula_log::{Guard, TermLog, keys};
use aula_proto::names;
use aula_proto::records::{Contents, DraftMade};
use aula_proto::v1::{Draft, Stamp};
use aula_runtime::Result;

pub(crate) async fn stage(term: &TermLog, draft: Draft, contents: &Contents) -> Result<DraftMade> {
    let made = DraftMade { draft: Some(draft), contents: random_id() };
    term.append(&keys::draft_contents(&made.contents), contents, Guard::None).await?;
    Ok(made)
}

/// If two matchers have made one draft, the first to record it makes the only one.
pub(crate) async fn record(
    term: &TermLog,
    id: &str,
    actor: &str,
    mut made: DraftMade,
) -> Result<Draft> {
    let (draft, key) = (made.draft.get_or_insert_default(), keys::draft(id));
    (draft.name, draft.created) = (names::DRAFT.name([term.id(), id]), Some(Stamp::now(actor)));
    let made = match term.append(&key, &made, Guard::Absent).await {
        Ok(_) => made,
        Err(aula_log::Error::Conflict) => term.referred(&key).await?,
        Err(error) => return Err(error.into()),
    };
    Ok(made.draft.unwrap_or_default())
}
