//! Uploading a term's files.

mod faults;

use aula_explain::wording::{count, number};
use aula_formats::{Diagnostic, ReadError, TermFiles, read_uploaded_term};
use aula_push::{Error, Options, Push, Report};
use aula_runtime::Role;
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use maud::{Markup, html};
use multer::{Constraints, Multipart, SizeLimit};

use crate::Problem;
use crate::problem::{Result, blocking};
use crate::url::Url;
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
            (push(&visitor, &term, &upload).await?)
            (faults::in_place("Worth a second look", &term.warnings, &upload.files))
        },
        Err(ReadError::Invalid(found)) => errors(&found, &upload.files),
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

async fn push(visitor: &Visitor, files: &TermFiles, upload: &Upload) -> Result<Markup> {
    let options = Options::default().replace(upload.replaces).open(upload.opens);
    let pushed = match Push::check(visitor.intake(), files, options).await {
        Ok(push) => push.send(|_| {}).await,
        Err(error) => Err(error),
    };
    let not_saved = |why: &str| {
        notice(Tone::Bad, &format!("The files are sound, but nothing was saved: {why}"))
    };
    let cut_short = |why: &str| {
        notice(
            Tone::Bad,
            &format!(
                "The term was saved, but perhaps not all its ballots: {why}\nUpload the files again to finish."
            ),
        )
    };
    Ok(match pushed {
        Ok(report) => saved(files, &report),
        Err(error @ Error::Exists(_)) => {
            not_saved(&format!("{error}. Tick the box to replace it, or give this one another id."))
        }
        Err(Error::WindowNotOpen { .. }) => not_saved(
            "the files hold ballots, which are taken only while voting is open. Open it, or leave them out.",
        ),
        Err(Error::Ballot(error)) => errors(&[error], &upload.files),
        Err(Error::Refused(failure)) => cut_short(&failure.message),
        Err(Error::Unconfirmed) => cut_short("Aula could not tell which of them count."),
        Err(Error::Unreadable(faults)) => return Err(Problem::internal(faults)),
        Err(Error::Call(status)) => return Err(status.into()),
    })
}

fn errors(errors: &[Diagnostic], files: &Files) -> Markup {
    html! {
        (notice(Tone::Bad, &format!("Nothing was saved. Mend {}, and upload the files again.", count(errors.len(), "error"))))
        (faults::in_place("Errors", errors, files))
    }
}

fn saved(files: &TermFiles, report: &Report) -> Markup {
    let Report { term: id, imported, unchanged, kept, superseded, .. } = report;
    let done = match (report.created, report.changed) {
        (true, _) => "is created",
        (false, true) => "is replaced",
        (false, false) => "is unchanged",
    };
    let (sections, cast) =
        (count(files.term.sections.len(), "section"), count(*imported, "ballot"));
    let same = if *unchanged > 0 {
        format!(", and left {} unchanged", number(*unchanged))
    } else {
        String::new()
    };
    html! {
        (notice(Tone::Good, &format!("The term `{id}` {done}, with {sections}. The upload cast {cast}{same}.")))
        @if let Some(first) = kept.iter().chain(superseded).next() {
            @let ballots = count(kept.len() + superseded.len(), "ballot");
            (notice(Tone::Warn, &format!("{ballots} did not count, because the student's own or a newer one stands. The first is that of `{first}`.")))
        }
        p.actions { a.button.primary href=(Url::term(id).join(Tab::Votes.segment())) { "Go to the term" } }
    }
}
