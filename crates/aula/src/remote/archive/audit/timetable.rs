//! Judging a version's timetable from the inputs that are stored with it.

use aula_log::keys;
use aula_model::{Score, TalliedTerm, Term};
use aula_proto::records::DraftMade;
use aula_proto::v1::{self, Draft, ExportDraftResponse, History};
use aula_proto::{Violations, names};
use aula_solver::{Job, SEARCH_VERSION, Solved, Unattended};

use super::Verdict;
use crate::exit::Failure;
use crate::remote::archive::source::damaged;
use crate::show::count;

/// Checks its hard constraints and its figures, and solves it again if today's search made it.
pub(super) fn judge(
    history: &History,
    draft: Draft,
    message: v1::Timetable,
    inputs: v1::TalliedTerm,
) -> Result<(Verdict, String), Failure> {
    // The first release had no further figures, and counted the others as if the pins were the term's.
    let is_first_release = draft.figures.as_ref().is_none_or(|it| it.further.is_empty());
    let with_pins = is_first_release.then(|| inputs.pinned_inputs(&message.pins)).transpose()?;
    let (is_edit, start, pins) = (draft.run.is_none(), draft.start.clone(), message.pins.clone());
    let export =
        ExportDraftResponse { draft: Some(draft), timetable: Some(message), inputs: Some(inputs) };
    let (tallied, recorded) = export.into_solved()?;
    let tallied = with_pins.map_or(tallied, |inputs| inputs.into_tallied());

    if let Some(flaw) = flaw(&tallied, &pins, &recorded) {
        return Ok(match is_first_release && was_judged_otherwise(&tallied.term) {
            true => {
                (Verdict::NotChecked, format!("its release had other rules; by today's, {flaw}"))
            }
            false => (Verdict::Differs, flaw),
        });
    }
    let sound = "its hard constraints and figures hold";
    if is_edit {
        return Ok((Verdict::NotChecked, format!("it is an edit, by hand, of `{start}`; {sound}")));
    }
    let Solved { timetable, report, .. } = recorded;
    if report.search != SEARCH_VERSION {
        let made = format!("version {} of the search made it", report.search);
        return Ok((Verdict::NotChecked, format!("{made}, and this is {SEARCH_VERSION}; {sound}")));
    }

    let mut job = Job::new(tallied);
    if !start.is_empty() {
        (job, _) = timetable_named(history, &start)?.start(job)?;
    }
    let how = format!("seed {} and {}", report.run.seed, count(report.run.iterations, "iteration"));
    Ok(match job.run(&report.run.replay(), &Unattended) {
        Ok(again) if again.timetable == timetable && again.report.score == report.score => {
            (Verdict::Agrees, format!("made again from {how}"))
        }
        _ => (Verdict::Differs, format!("{how} give another")),
    })
}

/// The first hard constraint that it breaks, or else the first figure that a recount does not give.
fn flaw(tallied: &TalliedTerm, pins: &[v1::Pin], recorded: &Solved) -> Option<String> {
    let held = tallied.pinned(pins.iter().map(Into::into));
    if let broken @ [first, ..] = &aula_model::violations(&held, &recorded.timetable)[..] {
        let broken = count(broken.len(), "hard constraint");
        return Some(format!("it breaks {broken}, such as: {}", first.describe(&held)));
    }
    // Only the figures that both have: a recount has no moves, and a later release has more.
    let [claimed, recounted] = [&recorded.report.score, &Score::new(tallied, &recorded.timetable)]
        .map(|score| serde_json::json!(score));
    claimed.as_object()?.iter().find_map(|(key, figure)| {
        let due = recounted.get(key).filter(|&due| due != figure)?;
        Some(format!("its `{key}` is {figure}, and a recount gives {due}"))
    })
}

/// Whether the term has one of the two things that the first release read differently: a time that
/// never comes, which it offered, or a parent with no child, which it left empty.
fn was_judged_otherwise(term: &Term) -> bool {
    let has_childless_parent = term.components.iter().any(|component| {
        let mut parents =
            component.parent.iter().flat_map(|&above| &term.components[above].sections);
        let children = || component.sections.iter().map(|&child| &term.sections[child]);
        parents.any(|&parent| children().all(|child| child.parent != Some(parent)))
    });
    has_childless_parent || term.times.indices().any(|time| !term.time_comes(time))
}

pub(super) fn draft_named(history: &History, name: &str) -> Result<DraftMade, Failure> {
    let [_, id] = names::DRAFT.parse("draft", name).map_err(Violations::from)?;
    keys::draft(&id).read_referred(history).map_err(damaged)
}

/// The timetable of a draft or a version.
fn timetable_named(history: &History, name: &str) -> Result<v1::Timetable, Failure> {
    let number =
        names::VERSION.parse("start", name).ok().and_then(|[_, number]| number.parse().ok());
    let key = match number.map(|number| keys::version(number).read_referred(history)) {
        Some(published) => keys::version_contents(&published.map_err(damaged)?.contents),
        None => keys::draft_contents(&draft_named(history, name)?.contents),
    };
    Ok(key.read_referred(history).map_err(damaged)?.timetable.unwrap_or_default())
}
