//! Uploading a term's files.

mod faults;

use aula_explain::wording::count;
use aula_formats::{ReadError, TermFiles, read_uploaded_term};
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::window::State;
use aula_proto::v1::{
    GetTermRequest, ImportBallotsRequest, ImportTermRequest, ImportedBallot, Term,
};
use aula_proto::{MAX_BATCH_BALLOTS, Parts, batches, names, time};
use aula_runtime::Role;
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use futures_util::stream;
use itertools::Itertools;
use jiff::Timestamp;
use maud::{Markup, html};
use multer::{Constraints, Multipart, SizeLimit};

use crate::Problem;
use crate::link::Link;
use crate::problem::{Result, blocking, optional};
use crate::view::{Page, Tab, Tone, notice};
use crate::visit::Visitor;

/// Six times the files of 100,000 students, and small enough to read in a replica's memory.
const MAX_BYTES: u64 = 128 << 20;

/// Each file's name and contents.
type Files = Vec<(String, Vec<u8>)>;

#[derive(Default)]
struct Upload {
    files: Files,
    replaces: bool,
    opens: bool,
}

pub(crate) async fn show(visitor: Visitor) -> Result<Page> {
    visitor.expect(Role::Registrar)?;
    Ok(page(&visitor, html! {}))
}

pub(crate) async fn act(visitor: Visitor, request: Request) -> Result<Page> {
    // Before the body is read, so that nobody else can make a replica hold one.
    visitor.expect(Role::Registrar)?;
    let upload = receive(request).await.map_err(|error| match error {
        multer::Error::StreamSizeExceeded { .. } => Problem::invalid(format!(
            "The files are over {} MiB. Send them with `aula push`.",
            MAX_BYTES >> 20
        )),
        _ => Problem::invalid("The files did not arrive whole. Choose them again."),
    })?;
    let files = upload.files.clone();
    let outcome = match blocking(move || read_uploaded_term(files)).await? {
        Ok(term) => html! {
            (import(&visitor, &term, &upload).await?)
            (faults::in_place("Worth a second look", &term.warnings, &upload.files))
        },
        Err(ReadError::Invalid(errors)) => html! {
            (notice(Tone::Bad, &format!("Nothing was saved. Mend {}, and upload the files again.", count(errors.len(), "error"))))
            (faults::in_place("Errors", &errors, &upload.files))
        },
        Err(error) => return Err(Problem::internal(error)),
    };
    Ok(page(&visitor, outcome))
}

fn page(visitor: &Visitor, outcome: Markup) -> Page {
    let content = html! {
        p.crumbs { a href="/" { "Terms" } }
        h1 { "Upload a term" }
        form.card method="post" enctype="multipart/form-data" {
            p.muted {
                "Choose one workbook, or " b { "term.toml" } ", " b { "times.csv" } ", " b { "rooms.csv" } " and "
                b { "sections.csv" } " with any of the optional tables. Everything is checked before anything is saved."
            }
            label { span { "The term's files" } input type="file" name="files" multiple required; }
            label.check { input type="checkbox" name="opens"; "If the term is new, open voting at once" }
            label.check { input type="checkbox" name="replaces"; "If the term exists, replace its settings and catalogue" }
            p.actions { button.primary { "Check and upload" } }
        }
        div #outcome { (outcome) }
    };
    Page::outside("Upload a term", Some(&visitor.caller), content)
}

async fn receive(request: Request) -> multer::Result<Upload> {
    let kind = request.headers().get(CONTENT_TYPE).and_then(|kind| kind.to_str().ok());
    let boundary = multer::parse_boundary(kind.unwrap_or_default())?;
    let limit = Constraints::new().size_limit(SizeLimit::new().whole_stream(MAX_BYTES));
    let mut parts =
        Multipart::with_constraints(request.into_body().into_data_stream(), boundary, limit);
    let mut upload = Upload::default();
    while let Some(part) = parts.next_field().await? {
        match (part.name(), part.file_name().map(str::to_owned)) {
            (_, Some(name)) => upload.files.push((name, part.bytes().await?.into())),
            (Some("opens"), _) => upload.opens = true,
            (Some("replaces"), _) => upload.replaces = true,
            _ => {}
        }
    }
    Ok(upload)
}

async fn import(visitor: &Visitor, files: &TermFiles, upload: &Upload) -> Result<Markup> {
    let id = &files.term.settings().id;
    let existing =
        optional(visitor.intake().get_term(GetTermRequest { name: names::TERM.name([id]) }).await)?;
    let is_open = existing
        .as_ref()
        .map_or(upload.opens, |term| term.window.unwrap_or_default().state() == State::Open);
    let refusal = match (&existing, files.written_ballots().next()) {
        (Some(_), _) if !upload.replaces => Some(format!("the term `{id}` exists. Tick the box to replace it, or give this one another id.")),
        (_, Some(_)) if !is_open => Some("the files hold ballots, which are taken only while voting is open. Open it, or leave them out.".into()),
        _ => None,
    };
    if let Some(refusal) = refusal {
        return Ok(notice(
            Tone::Bad,
            &format!("The files are sound, but nothing was saved: {refusal}"),
        ));
    }

    let (name, settings) = (names::TERM.name([id]), Some(files.term.settings().into()));
    let whole = ImportTermRequest {
        term: Some(Term { name, settings, ..Term::default() }),
        catalogue: Some(files.term.catalogue().clone().into()),
        open_window: upload.opens,
        complete: false,
    };
    let parts = whole.split().chain([ImportTermRequest { complete: true, ..Default::default() }]);
    let saved = visitor.intake().import_term(stream::iter(parts)).await?.into_inner();
    let (counted, refused) = import_ballots(visitor, files).await?;
    let done = if saved.created {
        "is created"
    } else if saved.changed {
        "is replaced"
    } else {
        "is unchanged"
    };
    let (sections, ballots) =
        (count(files.term.sections.len(), "section"), count(counted, "ballot"));
    Ok(html! {
        (notice(Tone::Good, &format!("The term `{id}` {done}, with {sections}. The upload cast {ballots}.")))
        @if let Some(first) = refused.first() {
            (notice(Tone::Warn, &format!("{} did not count. The first is {first}.", count(refused.len(), "ballot"))))
        }
        p.actions { a.button.primary href=(Link::term(id).join(Tab::Votes.segment())) { "Go to the term" } }
    })
}

/// How many count, and why each of the others does not.
async fn import_ballots(visitor: &Visitor, files: &TermFiles) -> Result<(usize, Vec<String>)> {
    let ballots = files.written_ballots().map(|(student, rows)| ImportedBallot {
        student: student.to_owned(),
        choices: rows.into_iter().map_into().collect(),
        remove: false,
    });
    let (parent, cast_time) =
        (names::TERM.name([&files.term.settings().id]), Some(time::encode(Timestamp::now())));
    let requests = batches(ballots, MAX_BATCH_BALLOTS).map(|ballots| ImportBallotsRequest {
        parent: parent.clone(),
        cast_time,
        ballots,
    });
    let requests = requests.collect_vec();
    let mut responses = visitor.intake().import_ballots(stream::iter(requests)).await?.into_inner();
    let (mut counted, mut refused) = (0, Vec::new());
    while let Some(response) = responses.message().await? {
        for result in response.results {
            let why = match result.result {
                Some(Verdict::Failure(failure)) => failure.message,
                Some(Verdict::Receipt(receipt))
                    if matches!(receipt.outcome(), Outcome::KeptDirect | Outcome::Superseded) =>
                {
                    "their own ballot, or a newer one, stands".to_owned()
                }
                _ => {
                    counted += 1;
                    continue;
                }
            };
            refused.push(format!("that of `{}`: {why}", result.student));
        }
    }
    Ok((counted, refused))
}
