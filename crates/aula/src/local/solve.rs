//! `aula solve`, for a term or an ITC-2019 problem.

use std::path::Path;
use std::time::Instant;

use aula_formats::{Output, itc};
use aula_matching::NoMatching;
use aula_model::TalliedTerm;
use aula_solver::{Earlier, Mode, Settings};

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
    let job = Job { args, settings, out, started };
    if is_itc(&args.source.term) { job.solve_problem(json) } else { job.solve_term(json) }
}

struct Job<'a> {
    args: &'a SolveArgs,
    settings: Settings,
    out: &'a Path,
    started: Instant,
}

impl Job<'_> {
    fn solve_term(&self, json: bool) -> Outcome {
        let mut tallied = read_tallied(&self.args.source.term)?;
        if let Some(file) = &self.args.delta {
            let (delta, warnings) = aula_formats::read_delta(file, &tallied.term)?;
            show::warnings(&warnings);
            tallied = TalliedTerm::new(tallied.term, delta, tallied.theta, tallied.requests);
        }
        let earlier =
            self.args.from.as_deref().map(|folder| read_earlier(&tallied, folder)).transpose()?;
        let replayed =
            self.args.search.replay.as_deref().map(aula_formats::read_summary).transpose()?;

        let terminal = Terminal::new(self.started);
        let solution = match &earlier {
            Some(earlier) => aula_solver::resolve(&tallied, earlier, &self.settings, &terminal)?,
            None => aula_solver::solve(&tallied, &self.settings, &terminal)?,
        };
        drop(terminal);
        if replayed.is_some_and(|replayed| replayed != solution.summary) {
            show::warnings(&[
                "the replay came out differently; give it the same term, --from and --delta",
            ]);
        }

        write_solution(self.out, &tallied, &solution)?;
        show::solved(&solution.summary, Some(self.out), json)
    }

    fn solve_problem(&self, json: bool) -> Outcome {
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

fn read_earlier<'a>(tallied: &'a TalliedTerm, folder: &Path) -> Result<Earlier<'a>, Failure> {
    let (listing, warnings) = aula_formats::read_listing(folder)?;
    show::warnings(&warnings);
    if listing.sections.keys().all(|section| tallied.term.section_names.id(section).is_none()) {
        show::warnings(&[format!("{} has none of the term's sections", folder.display())]);
    }
    let mut earlier = Earlier::new(tallied);
    for (section, listed) in &listing.sections {
        listed.place.iter().for_each(|spot| earlier.place(section, &spot.time, &spot.room));
    }
    for (student, held) in &listing.seats {
        held.iter().for_each(|section| earlier.seat(student, section));
    }
    Ok(earlier)
}

impl From<NoMatching> for Failure {
    fn from(reason: NoMatching) -> Self {
        match reason {
            NoMatching::NoneExists(_) => Self::Impossible(reason.to_string()),
            _ => Self::Input(reason.to_string()),
        }
    }
}
