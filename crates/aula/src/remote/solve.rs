//! `aula solve --server`.

use std::path::Path;
use std::time::{Duration, Instant};

use aula_formats::Output;
use aula_model::Score;
use aula_proto::names;
use aula_proto::v1::operation::Result as Ending;
use aula_proto::v1::{
    CancelOperationRequest, CourseTally, ExportDraftRequest, ExportTermRequest, OutsideDelta, Pin,
    SolveSettings, SolveTermRequest, WatchOperationRequest, WhatIf,
};
use aula_runtime::client::{Connection, Matcher, gather};
use aula_solver::Budget;
use tokio::signal::ctrl_c;
use tonic::{Code, Status};

use super::client::Target;
use super::short_names::{short_name, timetable_name};
use crate::args::SolveArgs;
use crate::exit::{Failure, Outcome};
use crate::files::write_solution;
use crate::show::{self, ProgressBar};

/// A solve outlives a restart of its server, so the command waits out one that takes this long.
const RECONNECT_TIME: Duration = Duration::from_secs(30);
const RECONNECT_PAUSE: Duration = Duration::from_millis(500);

pub(super) async fn run(args: &SolveArgs, what_if: Option<WhatIf>, json: bool) -> Outcome {
    let started = Instant::now();
    let Target { id, server } = Target::from(&args.source);
    let connection = server.connect()?;
    let out = args.out.as_deref();
    out.map(Output::new).transpose()?;

    let delta = match &args.delta {
        Some(file) => Some(read_delta(&connection, &id, file).await?),
        None => None,
    };
    let settings = Some(settings(args, started.elapsed()));
    let name = names::TERM.name([&id]);
    let start = args.from.as_ref().map(|from| timetable_name(&id, &from.to_string_lossy()));
    let start = start.unwrap_or_default();
    let request = SolveTermRequest { name, settings, delta, start, what_if, ..Default::default() };
    let mut matcher = connection.matcher();
    let operation = matcher.solve_term(request).await?.into_inner().name;
    let ending = tokio::select! {
        ending = wait(matcher.clone(), &operation) => ending?,
        failure = cancel_on_ctrl_c(matcher.clone(), &operation) => return Err(failure),
    };
    let draft = match ending {
        Ending::Draft(draft) => draft,
        Ending::Failure(failure) => return Err(failure.into()),
    };
    for Pin { section, .. } in &draft.dropped_pins {
        show::warnings(&[format!("the term has changed so that `{section}` loses its pin")]);
    }

    let export = ExportDraftRequest { name: draft.name.clone(), include_inputs: true };
    let (tallied, solved) = gather(matcher.export_draft(export)).await?.into_solved()?;
    out.map(|out| write_solution(out, &tallied, &solved)).transpose()?;
    let unchanged = draft.unchanged_figures.map(Score::from);
    let status = show::solved(&tallied, &solved.report, unchanged.as_ref(), out, json)?;
    if !json {
        if draft.seeds > 1 {
            let (seed, seeds) = (solved.report.run.seed, draft.seeds);
            show::text(&format!("\nSeed {seed} gave the best of {seeds}."))?;
        }
        let next = if draft.what_if.is_some() { "diff" } else { "publish" };
        let draft = short_name(&draft.name);
        show::text(&format!("\nThe server keeps it as the draft {draft}, for `aula {next}`."))?;
    }
    Ok(status)
}

fn settings(args: &SolveArgs, spent: Duration) -> SolveSettings {
    let mut settings = args.settings();
    if let Budget::Limits { time: Some(time), .. } = &mut settings.budget {
        *time = time.saturating_sub(spent);
    }
    let mut message = SolveSettings { seeds: args.search.seeds.unwrap_or(1), ..settings.into() };
    if args.search.threads.is_none() {
        // Every core of the matcher, and not of this machine.
        message.threads = 0;
    }
    message
}

async fn read_delta(server: &Connection, id: &str, file: &Path) -> Result<OutsideDelta, Failure> {
    let request = ExportTermRequest { name: names::TERM.name([id]) };
    let export = gather(server.intake().export_term(request)).await?;
    let settings = export.term.and_then(|term| term.settings).unwrap_or_default();
    let term = export.catalogue.unwrap_or_default().into_term(id, &settings)?;
    let (delta, warnings) = aula_formats::read_delta(file, &term)?;
    show::warnings(&warnings);
    Ok(OutsideDelta { courses: CourseTally::of_delta(&term, &delta) })
}

async fn wait(mut matcher: Matcher, name: &str) -> Result<Ending, Status> {
    let bar = ProgressBar::new();
    let mut last_heard = Instant::now();
    loop {
        let watch = async {
            let request = WatchOperationRequest { name: name.to_owned() };
            let mut states = matcher.watch_operation(request).await?.into_inner();
            loop {
                let state = states.message().await;
                last_heard = Instant::now();
                let state = state?.ok_or_else(|| Status::unavailable("the watch ended"))?;
                state.progress.into_iter().for_each(|progress| bar.update(progress.into()));
                if let Some(ending) = state.result {
                    return Ok::<_, Status>(ending);
                }
            }
        };
        match watch.await {
            Err(status)
                if status.code() != Code::NotFound && last_heard.elapsed() < RECONNECT_TIME =>
            {
                tokio::time::sleep(RECONNECT_PAUSE).await;
            }
            ended => return ended,
        }
    }
}

/// The first Ctrl-C ends the search with its best so far, and the second stops waiting for that.
async fn cancel_on_ctrl_c(mut matcher: Matcher, name: &str) -> Failure {
    if ctrl_c().await.is_err() {
        return std::future::pending().await;
    }
    let request = CancelOperationRequest { name: name.to_owned() };
    if let Err(status) = matcher.cancel_operation(request).await {
        return status.into();
    }
    _ = ctrl_c().await;
    Failure::System(format!("stopped waiting for `{name}`"))
}
