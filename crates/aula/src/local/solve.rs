//! `aula solve`, for a term or an ITC-2019 problem.

use std::path::Path;
use std::time::Instant;

use aula_export::Comparison;
use aula_formats::{NamedTimetable, Output, itc};
use aula_matching::NoMatching;
use aula_model::TalliedTerm;
use aula_solver::{Budget, Mode, Settings, Solution, Summary};

use super::terminal::Terminal;
use super::{is_itc, out_folder, read_tallied, show};
use crate::cli::SolveArgs;
use crate::exit::{Failure, Outcome};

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
    fn solve_term(mut self, json: bool) -> Outcome {
        let mut tallied = read_tallied(&self.args.source.term)?;
        if let Some(file) = &self.args.delta {
            let (delta, warnings) = aula_formats::read_delta(file, &tallied.term)?;
            show::warnings(&warnings);
            tallied = TalliedTerm::new(tallied.term, delta, tallied.theta, tallied.requests);
        }
        self.leave_time_to_write();
        let Solution { timetable, summary } =
            aula_solver::solve(&tallied, &self.settings, &Terminal::new(self.started))?;
        let Summary { figures, matching, run, .. } = &summary;
        let comparison = Comparison { name: &run.mode.to_string(), figures, matching };
        let mut output = Output::new(self.out)?;
        output.text("report.html", &aula_export::report(&tallied, &timetable, &comparison))?;
        let named = NamedTimetable::new(&tallied, &timetable);
        aula_formats::write_result(output, tallied.term.catalogue(), named, &summary)?;
        show::solved(&summary, Some(self.out), json)
    }

    fn solve_problem(mut self, json: bool) -> Outcome {
        let Settings { mode, matching, .. } = self.settings;
        if self.args.delta.is_some() || mode != Mode::Balanced || matching != Default::default() {
            let message = "an ITC-2019 problem has no votes to match on; leave out --mode, --delta \
                           and the matching's options";
            return Err(Failure::Input(message.into()));
        }
        let problem = itc::read_problem(&self.args.source.term)?;
        self.leave_time_to_write();
        let (answer, summary) = problem.solve(&self.settings, &Terminal::new(self.started));
        itc::write_solution(Output::new(self.out)?, &problem, &answer, &summary)?;
        show::problem_solved(&summary, self.out, json)
    }

    /// `--seconds` bounds the writing too, which takes no longer than the reading took.
    fn leave_time_to_write(&mut self) {
        if let Budget::Limits { time: Some(time), .. } = &mut self.settings.budget {
            *time = time.saturating_sub(self.started.elapsed());
        }
    }
}

impl From<NoMatching> for Failure {
    fn from(reason: NoMatching) -> Self {
        match reason {
            NoMatching::NoneExists(_) => Self::Impossible(reason.to_string()),
            _ => Self::Input(reason.to_string()),
        }
    }
}
