//! `aula tally --server`.

use aula_formats::Output;
use aula_proto::names;
use aula_proto::v1::ExportTallyRequest;
use aula_runtime::client::gather;

use super::client::Target;
use crate::args::TallyArgs;
use crate::exit::Outcome;
use crate::show;

pub(super) async fn run(args: &TallyArgs, json: bool) -> Outcome {
    let Target { id, server } = Target::from(&args.source);
    let mut aggregator = server.connect()?.aggregator();
    let out = args.out.as_deref();
    out.map(Output::new).transpose()?;

    let name = names::TALLY.name([&id]);
    let request =
        ExportTallyRequest { name, include_theta: true, include_busy: true, ..Default::default() };
    let tallied = gather(aggregator.export_tally(request)).await?;
    let delta = tallied.courses.iter().flat_map(|row| {
        row.delta.iter().map(|cell| (row.course.as_str(), cell.time.as_str(), cell.votes))
    });
    let theta = tallied.courses.iter().flat_map(|row| {
        row.theta.iter().map(|cell| (row.course.as_str(), cell.course.as_str(), cell.students))
    });
    if let Some(out) = out {
        aula_formats::write_tally(Output::new(out)?, delta.clone(), theta.clone())?;
    }
    let busy = tallied.courses.iter().flat_map(|row| {
        let course = &row.course;
        row.busy.iter().map(|at| show::Busy {
            course,
            time: &at.time,
            firm: at.firm,
            soft: at.soft,
        })
    });
    let ballots = tallied.tally.as_ref().map_or(0, |tally| tally.ballots);
    show::tally(ballots, delta, theta, busy.collect(), out, json)
}
