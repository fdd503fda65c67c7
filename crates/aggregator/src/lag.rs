//! Tells operators how far the counts are behind their logs.

use std::time::Duration;

use aula_runtime::telemetry::METRICS;

use crate::Aggregator;

/// More often than Prometheus scrapes. Each report asks the broker once for each term.
const REPORT_INTERVAL: Duration = Duration::from_secs(5);

impl Aggregator {
    pub(crate) async fn report_lag(self) {
        loop {
            let followers: Vec<_> = self.followers().values().cloned().collect();
            let stuck = followers.iter().filter(|one| one.progress.borrow().stuck.is_some());
            METRICS.stuck_terms.set(stuck.count() as i64);
            let mut most = 0;
            for follower in followers {
                // A broker that is away has an alert of its own.
                most = most.max(follower.lag().await.unwrap_or(0));
            }
            METRICS.aggregator_lag.set(most as i64);
            tokio::time::sleep(REPORT_INTERVAL).await;
        }
    }
}
