//! A solve's cost over its budget. An operation has only the present cost, so the page carries the
//! earlier ones in its address.

use std::fmt;

use aula_explain::wording::number;
use aula_proto::v1::Operation;
use aula_proto::v1::operation::Result as Ending;
use itertools::Itertools;
use maud::{Markup, Render, html};

/// The budget is cut into this many steps, and each has at most one point.
const STEPS: u64 = 50;

/// The plot's edges, in a drawing 480 wide and 200 high.
const LEFT: u64 = 76;
const RIGHT: u64 = 470;
const TOP: u64 = 12;
const BOTTOM: u64 = 172;

/// Steps and costs, in order.
pub(super) struct CostCurve(Vec<(u64, u64)>);

impl CostCurve {
    pub(super) fn read(text: &str) -> Self {
        let points = text.split('_').filter_map(|point| {
            let (step, cost) = point.split_once('-')?;
            Some((step.parse().ok().filter(|&step| step <= STEPS)?, cost.parse().ok()?))
        });
        Self(points.collect())
    }

    pub(super) fn extended(mut self, operation: &Operation) -> Self {
        let now = match (&operation.result, operation.progress) {
            (Some(Ending::Draft(draft)), _) => {
                (STEPS, draft.figures.as_ref().map_or(0, |it| it.cost))
            }
            (None, Some(best)) if best.iterations > 0 => {
                ((best.spent * STEPS as f64) as u64, best.cost)
            }
            _ => return self,
        };
        // A solve that another matcher has taken over starts again.
        self.0.retain(|&(step, _)| step < now.0);
        self.0.push(now);
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for CostCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.iter().map(|(step, cost)| format!("{step}-{cost}")).format("_"))
    }
}

impl Render for CostCurve {
    fn render(&self) -> Markup {
        let [(_, first), .., (step, last)] = self.0[..] else { return html! {} };
        let (least, most) =
            self.0.iter().map(|point| point.1).minmax().into_option().unwrap_or_default();
        let x = |step| LEFT + step * (RIGHT - LEFT) / STEPS;
        let y = |cost| {
            BOTTOM
                - ((cost - least) as f64 / (most - least).max(1) as f64 * (BOTTOM - TOP) as f64)
                    as u64
        };
        let points =
            self.0.iter().map(|&(step, cost)| format!("{},{}", x(step), y(cost))).join(" ");
        html! {
            svg.plot viewBox="0 0 480 200" role="img" aria-label={ "The cost went from " (number(first)) " to " (number(last)) } {
                @for cost in [least, most].into_iter().dedup() {
                    line x1=(LEFT) x2=(RIGHT) y1=(y(cost)) y2=(y(cost)) {}
                    text x=(LEFT - 8) y=(y(cost) + 4) text-anchor="end" { (number(cost)) }
                }
                text x=(LEFT) y="194" { "Start" }
                text x=(RIGHT) y="194" text-anchor="end" { "End of the search" }
                polyline points=(points) {}
                circle cx=(x(step)) cy=(y(last)) r="4" {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use aula_proto::v1::Progress;

    use super::*;

    #[test]
    fn a_curve_keeps_one_point_for_each_step_that_is_past() {
        let at = |curve: &str, spent| {
            let progress = Some(Progress { spent, iterations: 1, unplaced: 0, cost: 7 });
            CostCurve::read(curve)
                .extended(&Operation { progress, ..Operation::default() })
                .to_string()
        };
        assert_eq!(at("", 0.1), "5-7");
        assert_eq!(at("1-9_5-8_x_99-1", 0.1), "1-9_5-7");
        assert_eq!(at("1-9_5-8", 0.0), "0-7");
    }
}
