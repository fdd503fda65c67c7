//! A week drawn to scale.

use aula_model::catalogue::Hours;
use itertools::Itertools;
use maud::{Markup, html};

use super::{scrolling, words};
use crate::url::Url;

/// The minutes to which a block's place is rounded.
const STEP: u16 = 5;
pub(crate) const STEPS_A_DAY: u16 = 24 * 60 / STEP;

/// With more blocks side by side, none could be read.
pub(crate) const MAX_LANES: u16 = 4;

/// The hours that are drawn even when they are empty.
const WORKING_HOURS: (u16, u16) = (9, 15);

pub(crate) struct Block<'a> {
    pub hours: Hours,
    pub title: &'a str,
    pub detail: &'a str,
    pub link: Option<Url>,
    pub clashes: bool,
}

/// A block's place among those that it shares a day's hours with.
struct PositionedBlock<'a> {
    block: &'a Block<'a>,
    lane: u16,
    lanes: u16,
}

/// Unset if there is nothing to draw, or too much at once.
pub(crate) fn week(blocks: &[Block]) -> Option<Markup> {
    let first = (blocks.iter().map(|block| block.hours.start.0).min()? / 60).min(WORKING_HOURS.0);
    let last =
        blocks.iter().map(|block| block.hours.end.0).max()?.div_ceil(60).max(WORKING_HOURS.1);
    let days = words::columns(blocks.iter().map(|block| block.hours));
    let days: Vec<_> =
        days.iter().map(|&day| Some((day, lay_out(blocks, day)?))).collect::<Option<_>>()?;
    let grid = html! {
        div.week {
            div.hours aria-hidden="true" { @for hour in first..last { span { (format!("{hour:02}:00")) } } }
            @for (day, laid) in &days {
                div class={ "day lanes-" (laid.iter().map(|it| it.lanes).max().unwrap_or(1)) } {
                    p { (words::day(*day)) }
                    ul { @for laid in laid { (draw(laid, first * 60)) } }
                }
            }
        }
    };
    Some(scrolling("The week", grid))
}

fn lay_out<'a>(blocks: &'a [Block], day: u8) -> Option<Vec<PositionedBlock<'a>>> {
    let today = blocks.iter().filter(|block| block.hours.days.iter().contains(&day));
    // When each lane of the present run of overlapping blocks is next free.
    let (mut laid, mut run, mut ends) = (Vec::<PositionedBlock>::new(), 0, Vec::new());
    for block in today.sorted_by_key(|block| block.hours.start) {
        let Hours { start, end, .. } = block.hours;
        if ends.iter().all(|&free| free <= start) {
            (run, ends) = (laid.len(), Vec::new());
        }
        let lane = ends.iter().position(|&free| free <= start).unwrap_or(ends.len());
        ends.resize(ends.len().max(lane + 1), end);
        ends[lane] = end;
        let lanes = u16::try_from(ends.len()).ok().filter(|&lanes| lanes <= MAX_LANES)?;
        laid.push(PositionedBlock { block, lane: lane as u16, lanes });
        laid[run..].iter_mut().for_each(|other| other.lanes = lanes);
    }
    Some(laid)
}

fn draw(PositionedBlock { block, lane, lanes }: &PositionedBlock, top: u16) -> Markup {
    let Hours { start, end, weeks, .. } = block.hours;
    let (from, length) = ((start.0 - top) / STEP, end.0.saturating_sub(start.0).div_ceil(STEP));
    let text = html! {
        b { (block.title) }
        @if block.clashes { span.unseen { " overlaps another" } }
        span.clock { (start) "–" (end) }
        span { (block.detail) }
        @if let Some(weeks) = weeks { span { (words::weeks(weeks)) } }
    };
    html! {
        li.clashes[block.clashes].{ "from-" (from) " for-" (length) " lane-" (lane) " lanes-" (lanes) } {
            @if let Some(link) = &block.link { a href=(link) { (text) } } @else { div { (text) } }
        }
    }
}

#[cfg(test)]
mod tests {
    use aula_model::{Clock, Days};

    use super::*;

    fn lanes(spans: &[(u16, u16)]) -> Option<Vec<(u16, u16)>> {
        let block = |&(start, end)| {
            let hours = Hours { days: Days(1), start: Clock(start), end: Clock(end), weeks: None };
            Block { hours, title: "", detail: "", link: None, clashes: false }
        };
        let blocks = spans.iter().map(block).collect_vec();
        Some(lay_out(&blocks, 0)?.iter().map(|laid| (laid.lane, laid.lanes)).collect())
    }

    #[test]
    fn only_blocks_that_overlap_share_a_days_width() {
        let laid = lanes(&[(0, 30), (10, 20), (20, 40), (40, 50)]);
        assert_eq!(laid.unwrap(), [(0, 2), (1, 2), (1, 2), (0, 1)]);
        assert_eq!(lanes(&[(0, 10); MAX_LANES as usize + 1]), None);
    }
}
