//! The nats-server that `aula serve` runs for itself, on a loopback port that needs a secret.

use std::ffi::OsStr;
use std::fs::{self, File, TryLockError};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{self, Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use aula_ids::random_id;
use aula_log::{Broker, Log, Login, OLDEST_BROKER};
use tokio::process::{Child, ChildStdin, Command};
use tokio::time::{sleep, timeout};

use super::data::{cannot_use, create_folder, write_secret};
use crate::exit::Failure;

/// A script that execs the broker, and forks a watcher that stops it when standard input closes.
/// The kernel closes that pipe however this process ends, so not even SIGKILL leaves a broker.
const LEASH: &str = r#"exec 3<&0; (read -r _ <&3; kill -TERM 0) >/dev/null 2>&1 & exec "$@" 3<&-"#;

const HOW_TO_GET: &str = "install 2.15 or later from https://nats.io/download, and put it on the \
                          PATH or name it with --nats-server";

/// Time for a broker to close its store: this process's own, or that of one that was just killed.
const STOP_TIME: Duration = Duration::from_secs(10);

/// Another program may take the port between its being chosen and the broker's binding it.
const START_ATTEMPTS: usize = 3;

/// Before a broker that has died is started again, so that one which cannot run does not spin.
const RESTART_PAUSE: Duration = Duration::from_millis(500);

const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct Supervised {
    setup: Setup,
    running: Running,
}

struct Setup {
    program: PathBuf,
    folder: PathBuf,
    /// Locked for as long as this process or its broker lives.
    lock: File,
    address: SocketAddr,
    token: String,
}

struct Running {
    process: Child,
    _leash: Option<ChildStdin>,
}

impl Supervised {
    /// Returns once the broker has opened its store.
    pub(super) async fn start(program: Option<&OsStr>, data: &Path) -> Result<Self, Failure> {
        let program = find_program(program).await?;
        let folder = path::absolute(data.join("broker")).map_err(cannot_use(data))?;
        create_folder(&folder)?;
        let lock = lock(data, &folder.join("lock")).await?;
        let mut setup = Setup { program, folder, lock, address: free_port()?, token: random_id() };
        for _ in 0..START_ATTEMPTS {
            let mut running = setup.spawn()?;
            tokio::select! {
                ready = setup.ready() => return ready.map(|()| Self { setup, running }),
                _ = running.process.wait() => setup.address = free_port()?,
            }
        }
        let log = fs::read_to_string(setup.log_file()).unwrap_or_default();
        Err(Failure::System(format!(
            "{} stopped as it started, and {} ends: {}",
            setup.program.display(),
            setup.log_file().display(),
            log.lines().last().unwrap_or_default(),
        )))
    }

    pub(super) fn address(&self) -> Broker {
        self.setup.broker()
    }

    /// Starts the broker again whenever it ends. Returns only if it cannot.
    pub(super) async fn keep_running(&mut self) -> Failure {
        loop {
            let status = self.running.process.wait().await.ok();
            tracing::error!(?status, log = ?self.setup.log_file(), "the broker stopped; restarting it");
            sleep(RESTART_PAUSE).await;
            match self.setup.spawn() {
                Ok(running) => self.running = running,
                Err(failure) => return failure,
            }
        }
    }

    pub(super) async fn stop(self) {
        let Running { mut process, _leash: leash } = self.running;
        drop(leash);
        if timeout(STOP_TIME, process.wait()).await.is_err() {
            // Everything that it confirmed is on disk.
            _ = process.kill().await;
        }
    }
}

impl Setup {
    fn broker(&self) -> Broker {
        let urls = format!("nats://{}", self.address);
        Broker { login: Some(Login::Token(self.token.clone())), ..Broker::at(&urls) }
    }

    fn log_file(&self) -> PathBuf {
        self.folder.join("nats.log")
    }

    fn spawn(&self) -> Result<Running, Failure> {
        let Self { program, folder, address, token, .. } = self;
        let (config, log) = (folder.join("nats.conf"), self.log_file());
        let settings = format!(
            "# Written by `aula serve` at every start.\n\
             listen: \"{address}\"\n\
             authorization {{ token: \"{token}\" }}\n\
             jetstream {{ sync_interval: always }}\n"
        );
        write_secret(&config, &settings)?;
        let output =
            File::options().create(true).append(true).open(&log).map_err(cannot_use(&log))?;
        let mut process = Command::new("/bin/sh")
            .args(["-c", LEASH, "sh"])
            .args([program, Path::new("--config"), &config, Path::new("--store_dir"), folder])
            .stdin(Stdio::piped())
            // It writes nothing here, and by holding the file it holds the lock.
            .stdout(self.lock.try_clone().map_err(cannot_use(folder))?)
            .stderr(output)
            // Out of reach of the terminal's Ctrl-C, so that it outlasts the services' draining.
            .process_group(0)
            .spawn()
            .map_err(cannot_use(program))?;
        Ok(Running { _leash: process.stdin.take(), process })
    }

    async fn ready(&self) -> Result<(), Failure> {
        loop {
            match Log::connect(&self.broker()).await {
                Ok(_) => return Ok(()),
                Err(error @ aula_log::Error::Unsuitable(_)) => {
                    return Err(Failure::System(format!("{error}; {HOW_TO_GET}")));
                }
                Err(_) => sleep(POLL_INTERVAL).await,
            }
        }
    }
}

async fn find_program(named: Option<&OsStr>) -> Result<PathBuf, Failure> {
    let program =
        PathBuf::from(named.filter(|name| !name.is_empty()).unwrap_or("nats-server".as_ref()));
    let shown = program.display();
    let said = Command::new(&program).arg("--version").output().await;
    let said = said
        .map_err(|error| Failure::System(format!("cannot run {shown}: {error}; {HOW_TO_GET}")))?;
    // An old one would only stop at a setting that it does not know.
    match release(&String::from_utf8_lossy(&said.stdout)) {
        Some((major, minor)) if (major, minor) < OLDEST_BROKER => Err(Failure::System(format!(
            "{shown} is {major}.{minor}, which is too old; {HOW_TO_GET}"
        ))),
        _ => Ok(program),
    }
}

/// Reads `nats-server: v2.15.1`.
fn release(said: &str) -> Option<(i64, i64)> {
    let mut numbers = said.split_once(": v")?.1.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

/// Two brokers on one store would corrupt it.
async fn lock(data: &Path, path: &Path) -> Result<File, Failure> {
    let (file, started) = (File::create(path).map_err(cannot_use(path))?, Instant::now());
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) if started.elapsed() < STOP_TIME => {
                sleep(POLL_INTERVAL).await;
            }
            Err(TryLockError::WouldBlock) => {
                let data = data.display();
                let message =
                    format!("another `aula serve` is using {data}; stop it, or use another");
                return Err(Failure::System(message));
            }
            Err(TryLockError::Error(error)) => return Err(cannot_use(path)(error)),
        }
    }
}

fn free_port() -> Result<SocketAddr, Failure> {
    let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).and_then(|socket| socket.local_addr());
    bound.map_err(|error| Failure::System(format!("cannot find a port for the broker: {error}")))
}
