//! Starting and stopping servers and brokers.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};
use std::{env, fs};

use tempfile::TempDir;

use crate::api::Api;

/// Only a test that has failed waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A command that finds `aula` and the pinned tools.
pub(crate) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    let built = Path::new(env!("CARGO_BIN_EXE_aula")).parent().unwrap().display();
    let tools = in_checkout(".tools/bin");
    command.env("PATH", format!("{built}:{}:{}", tools.display(), env::var("PATH").unwrap()));
    command
}

pub(crate) fn aula() -> Command {
    command(env!("CARGO_BIN_EXE_aula"))
}

/// Each is given once, and from below the ports that the kernel hands out, so it stays free.
pub(crate) fn free_address() -> String {
    const PORTS: Range<u32> = 10_000..32_768;
    static TRIED: AtomicU32 = AtomicU32::new(0);
    // Two runs at once start far apart.
    let start = std::process::id() % 64 * 350;
    loop {
        let offset = (start + TRIED.fetch_add(1, Ordering::Relaxed)) % PORTS.len() as u32;
        let address = format!("127.0.0.1:{}", PORTS.start + offset);
        // Not tried by listening, since a child that is being spawned would share the socket.
        if !is_listening(&address) {
            return address;
        }
    }
}

pub(crate) fn is_listening(address: &str) -> bool {
    TcpStream::connect(address).is_ok()
}

/// The status and the body of a page.
pub(crate) fn get(address: &str, path: &str) -> (u16, String) {
    get_over(TcpStream::connect(address).unwrap(), path, &[])
}

pub(crate) fn get_over(
    mut stream: impl Read + Write,
    path: &str,
    headers: &[&str],
) -> (u16, String) {
    let (request, mut reply) = (format!("GET {path} HTTP/1.0"), String::new());
    stream.write_all([&[&*request], headers, &["", ""]].concat().join("\r\n").as_bytes()).unwrap();
    stream.read_to_string(&mut reply).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
}

pub(crate) async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !holds().await {
        assert!(started.elapsed() < PATIENCE, "it never happened that {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

pub(crate) fn signal(process: u32, signal: &str) {
    let kill = format!("kill -{signal} {process}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Killed when it is dropped.
pub(crate) struct Process(pub Child);

impl Process {
    pub(crate) fn signal(&self, signal: &str) {
        self::signal(self.0.id(), signal);
    }

    /// Asks it to end, and waits for it to succeed in that.
    pub(crate) async fn stop(&mut self) {
        self.signal("TERM");
        eventually("it stops", async || self.0.try_wait().unwrap().is_some()).await;
        assert!(self.0.wait().unwrap().success());
    }

    pub(crate) fn kill(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// An `aula serve` that is serving.
pub(crate) struct Server {
    pub process: Process,
    pub url: String,
    pub token: String,
    pub data: Arc<TempDir>,
}

impl Server {
    /// All four services, with their own broker.
    pub(crate) fn new() -> Self {
        Self::with(|serve| serve)
    }

    pub(crate) fn with(prepare: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        Self::start(&Arc::new(TempDir::new().unwrap()), prepare)
    }

    pub(crate) fn on(data: &Arc<TempDir>, args: &[&str]) -> Self {
        Self::start(data, |serve| serve.args(args))
    }

    pub(crate) fn start(
        data: &Arc<TempDir>,
        prepare: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Self {
        let mut serve = aula();
        serve.args(["serve", "--data"]).arg(data.path());
        serve.envs([("AULA_LISTEN", "127.0.0.1:0"), ("AULA_LOG", "error")]);
        let child = prepare(&mut serve).stdout(Stdio::piped()).spawn().unwrap();
        let (mut process, mut line) = (Process(child), String::new());
        BufReader::new(process.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("Serving on ").expect("it starts").to_owned();
        let token = fs::read_to_string(data.path().join("admin-token")).unwrap_or_default();
        Self { process, url, token: token.trim().to_owned(), data: Arc::clone(data) }
    }

    pub(crate) fn address(&self) -> &str {
        self.url.split_once("://").unwrap().1
    }

    pub(crate) fn api(&self) -> Api {
        Api::new(&self.url, &self.token)
    }

    /// A client command for this server.
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = aula();
        command.args(args).args(["--server", &self.url]).env("AULA_TOKEN", &self.token);
        command
    }

    pub(crate) fn run(&self, args: &[&str]) -> Output {
        self.command(args).output().unwrap()
    }
}

/// Brokers that run apart from the services.
pub(crate) struct Cluster {
    pub nodes: Vec<Process>,
    pub urls: String,
    data: Arc<TempDir>,
}

impl Cluster {
    pub(crate) async fn new(size: usize) -> Self {
        let data = Arc::new(TempDir::new().unwrap());
        let ports: Vec<_> = (0..size).map(|_| (free_address(), free_address())).collect();
        let routes: Vec<_> = ports.iter().map(|(_, route)| format!("nats://{route}")).collect();
        let start = |(node, (address, route)): (usize, &(String, String))| {
            let store = data.path().join(format!("node{node}"));
            let mut config = format!(
                "server_name: node{node}\nlisten: \"{address}\"\n\
                 jetstream {{ store_dir: {store:?}, sync_interval: always }}\n"
            );
            if size > 1 {
                config +=
                    &format!("cluster {{ name: aula, listen: {route:?}, routes: {routes:?} }}");
            }
            let file = store.with_extension("conf");
            fs::write(&file, config).unwrap();
            Process(
                command("nats-server").arg("-c").arg(file).stderr(Stdio::null()).spawn().unwrap(),
            )
        };
        let nodes = ports.iter().enumerate().map(start).collect();
        eventually("the brokers listen", async || ports.iter().all(|(at, _)| is_listening(at)))
            .await;
        let urls: Vec<_> = ports.iter().map(|(address, _)| format!("nats://{address}")).collect();
        Self { nodes, urls: urls.join(","), data }
    }

    pub(crate) fn serve(&self, args: &[&str]) -> Server {
        self.serve_with(|serve| serve.args(args))
    }

    pub(crate) fn serve_with(&self, prepare: impl FnOnce(&mut Command) -> &mut Command) -> Server {
        let replicas = self.nodes.len().to_string();
        Server::start(&self.data, |serve| {
            prepare(serve.args(["--nats-url", &self.urls, "--replicas", &replicas]))
        })
    }

    /// The store, as the services see it.
    pub(crate) async fn log(&self) -> aula_log::Log {
        aula_log::Log::connect(&aula_log::Broker::at(&self.urls)).await.unwrap()
    }

    /// The store, as an operator sees it.
    pub(crate) async fn jetstream(&self) -> async_nats::jetstream::Context {
        let urls: Vec<_> = self.urls.split(',').collect();
        async_nats::jetstream::new(async_nats::connect(urls).await.unwrap())
    }
}
