//! Traces, logs and metrics, as a collector and Prometheus receive them.

mod metrics;
mod traces;

use crate::process::get;

/// The sum of the series on a metrics port whose line starts with `name` and holds all the `labels`.
pub(crate) fn measured(address: &str, name: &str, labels: &[&str]) -> f64 {
    let (_, scrape) = get(address, "/metrics");
    let is_wanted = |series: &str| {
        series.split('{').next() == Some(name) && labels.iter().all(|label| series.contains(label))
    };
    let samples = scrape.lines().filter_map(|line| line.rsplit_once(' '));
    samples
        .filter(|(series, _)| is_wanted(series))
        .map(|(_, value)| value.parse::<f64>().unwrap())
        .sum()
}
