//! What a running service tells its operators.

use std::io;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

#[derive(Debug, clap::Args)]
pub(super) struct TelemetryArgs {
    /// What to log on standard error: error, warn, info or debug
    #[arg(long, value_name = "LEVEL", env = "AULA_LOG", default_value = "warn")]
    log: LevelFilter,
}

impl TelemetryArgs {
    /// Libraries log only their warnings: below that level they may quote headers and messages.
    pub(super) fn start(&self) {
        let levels = Targets::new()
            .with_target("aula", self.log)
            .with_default(self.log.min(LevelFilter::WARN));
        let lines =
            tracing_subscriber::fmt::layer().with_writer(io::stderr).log_internal_errors(false);
        tracing_subscriber::registry().with(lines).with(levels).init();
    }
}
