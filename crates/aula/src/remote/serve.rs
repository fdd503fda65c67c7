//! `aula serve`: check the settings, start, and drain.

mod args;
mod broker;
mod data;
mod port;
mod security;
mod telemetry;
mod web;

use std::io;
use std::time::Duration;

use aula_ids::random_id;
use aula_log::{Broker, Log};
use aula_runtime::client::{Aggregator, Connection};
use aula_runtime::{Authenticator, Error, Listener, Pipes, Server, ServerTls, Shutdown};
use axum::Router;
use clap::ValueEnum;
use serde_json::json;
use tokio::signal::unix::{SignalKind, signal};

pub(crate) use args::Args;

use crate::exit::{Failure, Outcome, Status};
use crate::show;
use args::Role;
use broker::Supervised;
use port::Port;
use security::Security;

/// Between attempts to start on a broker that is away.
const RETRY_PAUSE: Duration = Duration::from_millis(500);

/// How calls come in and go out.
struct Wiring {
    authenticator: Authenticator,
    server_tls: Option<ServerTls>,
    pipes: Pipes,
    aggregator: Aggregator,
    site: Option<Router>,
}

pub(super) async fn run(args: Args, json: bool) -> Outcome {
    let needs_aggregator = args.runs(Role::Intake) || args.runs(Role::Matcher);
    if needs_aggregator && !args.runs(Role::Aggregator) && args.aggregator_url.is_none() {
        let message = "intake and the matcher call an aggregator; give its --aggregator-url";
        return Err(Failure::Input(message.to_owned()));
    }
    if !args.role.is_empty() && args.runs_a_service() && args.nats_url.is_none() {
        let message = "services that run apart share a broker; give its --nats-url";
        return Err(Failure::Input(message.to_owned()));
    }
    let shutdown = on_signals().map_err(|error| Failure::System(error.to_string()))?;
    let Security { tls, server_tls, issuer } = args.security.load(args.listen)?;
    let roles = args.role.iter().filter_map(Role::to_possible_value);
    let roles: Vec<_> = roles.map(|role| role.get_name().to_owned()).collect();
    let _telemetry = args.telemetry.start(&roles, &tls)?;
    let broker = args.nats_url.as_ref().map(|urls| args.security.broker(urls, &tls)).transpose()?;

    // The pages call as their visitors, so alone they are trusted with no token.
    let service_token = match args.runs_a_service() {
        true => data::token(&args.data, data::SERVICE_TOKEN)?,
        false => random_id(),
    };
    let admin_token = args.admin_token().map(|name| data::token(&args.data, name)).transpose()?;
    let mut authenticator =
        Authenticator::new(&service_token, admin_token.as_deref(), issuer.clone());
    let (own, pipes) = Connection::in_process(&service_token)?;
    let aggregator = match &args.aggregator_url {
        Some(url) => Connection::with_tls(url, &service_token, &tls)?.aggregator(),
        None => own.aggregator(),
    };
    let site = web::site(&args, issuer, &mut authenticator, &own, &tls)?;
    let wiring = Wiring { authenticator, server_tls, pipes, aggregator, site };

    if !args.runs_a_service() {
        return serve(&args, wiring, None, &shutdown, json).await;
    }
    if let Some(broker) = broker {
        let broker = Broker { replicas: args.replicas.into(), ..broker };
        return serve(&args, wiring, Some(&broker), &shutdown, json).await;
    }
    let starting = Supervised::start(args.nats_server.as_deref(), &args.data);
    let Some(started) = shutdown.run_until_cancelled(starting).await else {
        return Ok(Status::Done);
    };
    let mut supervised = started?;
    let broker = supervised.address();
    let outcome = tokio::select! {
        outcome = serve(&args, wiring, Some(&broker), &shutdown, json) => outcome,
        failure = supervised.keep_running() => Err(failure),
    };
    supervised.stop().await;
    outcome
}

async fn serve(
    args: &Args,
    Wiring { authenticator, server_tls, pipes, aggregator, site }: Wiring,
    broker: Option<&Broker>,
    shutdown: &Shutdown,
    json: bool,
) -> Outcome {
    let port = Port::take(args.listen, "--listen")?;
    let scheme = if server_tls.is_some() { "https" } else { "http" };
    let own_url = format!("{scheme}://{}", port.reachable());

    let starting = async {
        loop {
            match start(args, broker, &aggregator, shutdown).await {
                Err(Error::Log(error @ aula_log::Error::Unsuitable(_))) => {
                    return Err(Failure::Input(error.to_string()));
                }
                Err(error) if error.is_transient() => tracing::warn!(%error, "waiting to start"),
                started => return started.map_err(|error| Failure::System(error.to_string())),
            }
            tokio::time::sleep(RETRY_PAUSE).await;
        }
    };
    let Some(started) = shutdown.run_until_cancelled(starting).await else {
        return Ok(Status::Done);
    };
    let (log, mut server) = started?;
    if let Some(site) = site {
        server = server.with_site(site);
    }
    let tcp = port.open()?;
    let token_file = args.admin_token().map(|name| args.data.join(name).display().to_string());
    show::print(&json!({ "url": own_url, "token_file": token_file }), json, || {
        let token = token_file.iter().map(|file| format!("A registrar's token is in {file}"));
        [format!("Serving on {own_url}")].into_iter().chain(token).collect()
    })?;

    let solving = async {
        if let Some(log) = log.as_ref().filter(|_| args.runs(Role::Matcher)) {
            aula_matcher::work(log.clone(), aggregator, shutdown.clone()).await;
        }
        Ok(())
    };
    let listener = Listener { tcp, tls: server_tls, pipes };
    let serving = server.serve(listener, authenticator, log.as_ref(), shutdown);
    tokio::try_join!(serving, solving).map_err(|error| Failure::System(error.to_string()))?;
    Ok(Status::Done)
}

async fn start(
    args: &Args,
    broker: Option<&Broker>,
    aggregator: &Aggregator,
    shutdown: &Shutdown,
) -> Result<(Option<Log>, Server), Error> {
    let mut server = Server::new(Duration::from_secs(args.connection_age.into()));
    let Some(broker) = broker else { return Ok((None, server)) };
    let log = Log::connect(broker).await?;
    for &role in Role::value_variants().iter().filter(|&&role| args.runs(role)) {
        let (log, shutdown) = (log.clone(), shutdown.clone());
        server = match role {
            Role::Intake => server.with(aula_intake::service(log, aggregator.clone(), shutdown)),
            Role::Aggregator => server.with(aula_aggregator::service(log, shutdown).await?),
            Role::Matcher => server.with(aula_matcher::service(log, aggregator.clone(), shutdown)),
            Role::Publisher => server.with(aula_publisher::service(log, shutdown)),
            Role::Web => server,
        };
    }
    Ok((Some(log), server))
}

fn on_signals() -> io::Result<Shutdown> {
    let shutdown = Shutdown::new();
    for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
        let (mut signals, shutdown) = (signal(kind)?, shutdown.clone());
        tokio::spawn(async move {
            signals.recv().await;
            shutdown.cancel();
        });
    }
    Ok(shutdown)
}
