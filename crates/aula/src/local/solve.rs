//! `aula solve`, for a term or an ITC-2019 problem.

use std::path::Path;
use std::time::Instant;

use aula_formats::{Output, itc};
use aula_matching::NoMatching;
use aula_solver::{Job, Mode, Report, SEARCH_VERSION, Settings};

use super::terminal::Terminal;
use crate::args::SolveArgs;
use crate::exit::{Failure, Outcome};
use crate::files::{is_itc, out_folder, read_tallied, write_solution};
use crate::show;

pub(crate) fn solve(args: &SolveArgs, json: bool) -> Outcome {
    let started = Instant::now();
    let out = out_folder(&args.out)?;
    let settings = match &args.search.replay {
        Some(earlier) => aula_formats::read_run(earlier)?.replay(),
        None => args.settings(),
    };
    let solve = Solve { args, settings, out, started };
    if is_itc(&args.source.term) { solve.problem(json) } else { solve.term(json) }
}

struct Solve<'a> {
    args: &'a SolveArgs,
    settings: Settings,
    out: &'a Path,
    started: Instant,
}

impl Solve<'_> {
    fn term(&self, json: bool) -> Outcome {
        let mut job = Job::new(read_tallied(&self.args.source.term)?);
        if let Some(file) = &self.args.delta {
            let (delta, warnings) = aula_formats::read_delta(file, &job.tallied().term)?;
            show::warnings(&warnings);
            job = job.with_delta(delta);
        }
        if let Some(folder) = &self.args.from {
            job = start_from(job, folder)?;
        }
        let replayed =
            self.args.search.replay.as_deref().map(aula_formats::read_report).transpose()?;

        let solved = job.run(&self.settings, &Terminal::new(self.started))?;
        if let Some(doubt) = replayed.and_then(|replayed| doubt(&replayed, &solved.report)) {
            show::warnings(&[doubt]);
        }
        write_solution(self.out, job.tallied(), &solved)?;
        show::solved(job.tallied(), &solved.report, None, Some(self.out), json)
    }

    fn problem(&self, json: bool) -> Outcome {
        let (Settings { mode, matching, .. }, SolveArgs { delta, from, .. }) =
            (&self.settings, self.args);
        if delta.is_some()
            || from.is_some()
            || *mode != Mode::Balanced
            || *matching != Default::default()
        {
            let message = "--mode, --from, --delta and the matching's options are for terms; leave \
                           them out for an ITC-2019 problem";
            return Err(Failure::Input(message.into()));
        }
        let problem = itc::read_problem(&self.args.source.term)?;
        let (answer, summary) = problem.solve(&self.settings, &Terminal::new(self.started));
        itc::write_solution(Output::new(self.out)?, &problem, &answer, &summary)?;
        show::problem_solved(&summary, self.out, json)
    }
}

fn start_from(job: Job, folder: &Path) -> Result<Job, Failure> {
    let (listing, warnings) = aula_formats::read_listing(folder)?;
    show::warnings(&warnings);
    let sections = &job.tallied().term.section_names;
    if listing.sections.keys().all(|section| sections.id(section).is_none()) {
        show::warnings(&[format!("{} has none of the term's sections", folder.display())]);
    }
    let places = (listing.sections.iter())
        .filter_map(|(section, listed)| Some((section.as_str(), listed.place.as_ref()?.named())));
    let seats = listing.seats.iter().flat_map(|(student, held)| {
        held.iter().map(move |section| (student.as_str(), section.as_str()))
    });
    Ok(job.starting_from(places, seats))
}

/// Why a replay does not vouch for the result that it repeated.
fn doubt(recorded: &Report, again: &Report) -> Option<String> {
    if recorded.search != SEARCH_VERSION {
        return Some(format!(
            "the replay is not checked: version {} of the search made that result, and this is \
             version {SEARCH_VERSION}; `aula check` still checks its constraints and figures",
            recorded.search
        ));
    }
    let advice = "give it the same term, --from and --delta";
    (recorded != again).then(|| format!("the replay came out differently; {advice}"))
}

impl From<NoMatching> for Failure {
    fn from(reason: NoMatching) -> Self {
        match reason {
            NoMatching::NoneExists(_) => Self::Impossible(reason.to_string()),
            _ => Self::Input(reason.to_string()),
        }
    }
}
