//! Three brokers and two replicas of each service, each reached only through proxies.
//!
//! A signal goes only to a child that has not been waited for, whose id is therefore still its own.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::Arc;
use std::thread::JoinHandle;

use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;

use super::proxy::Proxy;
use crate::api::Api;
use crate::process::{Process, aula, command, eventually};

pub(super) const BROKERS: usize = 3;
pub(super) const REPLICAS: usize = 2;
pub(super) const ROLES: [&str; 4] = ["aggregator", "intake", "matcher", "publisher"];

/// A process that is down when it is unset, and the proxy that its clients come through.
pub(super) struct Node {
    pub process: Option<Process>,
    pub proxy: Proxy,
    /// Leads the proxy to the port that a service prints.
    reader: Option<JoinHandle<()>>,
}

/// The first nodes are the brokers. Then come the replicas of each role in turn.
pub(super) struct Rig {
    pub nodes: Vec<Node>,
    /// What each broker dials to reach each other, by the two.
    routes: BTreeMap<(usize, usize), Proxy>,
    /// The address that brokers pass on to each other, so that they use only `routes`.
    nowhere: Proxy,
    data: TempDir,
}

pub(super) fn replicas_of(role: &str) -> [usize; REPLICAS] {
    let role = ROLES.iter().position(|&known| known == role).unwrap();
    std::array::from_fn(|replica| BROKERS + role * REPLICAS + replica)
}

impl Rig {
    pub(super) async fn start() -> Self {
        let (nowhere, data) = (Proxy::new().await, TempDir::new().unwrap());
        let mut rig = Self { nodes: Vec::new(), routes: BTreeMap::new(), nowhere, data };
        for [one, other] in (0..BROKERS).array_combinations() {
            rig.routes.insert((one, other), Proxy::new().await);
            rig.routes.insert((other, one), Proxy::new().await);
        }
        for _ in 0..BROKERS + ROLES.len() * REPLICAS {
            rig.nodes.push(Node { process: None, proxy: Proxy::new().await, reader: None });
        }
        for node in 0..rig.nodes.len() {
            rig.launch(node).await;
        }
        rig
    }

    pub(super) async fn apis(&self, role: &str) -> [Api; REPLICAS] {
        self.all_up().await;
        let token = fs::read_to_string(self.data.path().join("admin-token")).unwrap();
        replicas_of(role).map(|node| Api::new(&self.nodes[node].proxy.address, token.trim()))
    }

    pub(super) async fn all_up(&self) {
        eventually("all serve", async || self.nodes.iter().all(|node| node.proxy.is_up())).await;
    }

    pub(super) fn kill(&mut self, node: usize) {
        self.nodes[node].process = None;
        if let Some(reader) = self.nodes[node].reader.take() {
            reader.join().unwrap();
        }
        self.nodes[node].proxy.lead_to(None);
        self.routes(|_, to| to == node).for_each(|route| route.lead_to(None));
    }

    /// Parts a broker from the others, whichever dialled, or joins it again.
    pub(super) fn isolate(&self, node: usize, is_cut: bool) {
        self.routes(|from, to| from == node || to == node).for_each(|route| route.cut(is_cut));
    }

    fn routes(&self, wanted: impl Fn(usize, usize) -> bool) -> impl Iterator<Item = &Proxy> {
        self.routes.iter().filter(move |&(&(from, to), _)| wanted(from, to)).map(|(_, proxy)| proxy)
    }

    pub(super) fn signal(&self, node: usize, signal: &str) {
        self.nodes[node].process.as_ref().unwrap().signal(signal);
    }

    pub(super) async fn launch(&mut self, node: usize) {
        let process =
            if node < BROKERS { self.launch_broker(node).await } else { self.launch_service(node) };
        self.nodes[node].process = Some(process);
    }

    /// The broker that leads the term's log, if one does and can be asked.
    pub(super) async fn leader(&self) -> Option<usize> {
        let client = async_nats::connect(self.broker_urls().collect_vec()).await.ok()?;
        let jetstream = async_nats::jetstream::new(client);
        let name = jetstream.stream_by_subject("aula.log.>").await.ok()?;
        let stream = jetstream.get_stream(name).await.ok()?;
        stream.cached_info().cluster.as_ref()?.leader.as_ref()?.strip_prefix("node")?.parse().ok()
    }

    fn broker_urls(&self) -> impl Iterator<Item = String> {
        self.nodes[..BROKERS].iter().map(|node| format!("nats://{}", node.proxy.address))
    }

    async fn launch_broker(&self, node: usize) -> Process {
        let (client, others) = (&self.nodes[node].proxy, self.routes(|from, _| from == node));
        let others = others.map(|other| format!("nats://{}", other.address)).collect_vec();
        let (store, ports) =
            (self.data.path().join(format!("node{node}")), TempDir::new().unwrap());
        let config = format!(
            "server_name: node{node}\nlisten: \"127.0.0.1:-1\"\nclient_advertise: {:?}\n\
             ports_file_dir: {:?}\njetstream {{ store_dir: {store:?}, sync_interval: always }}\n\
             cluster {{ name: aula, listen: \"127.0.0.1:-1\", advertise: {:?}, routes: {others:?} }}\n",
            client.address,
            ports.path(),
            self.nowhere.address,
        );
        let file = store.with_extension("conf");
        fs::write(&file, config).unwrap();
        let child = command("nats-server").arg("-c").arg(file).stderr(self.log(node)).spawn();
        let process = Process(child.unwrap());

        let read = || -> Option<[u16; 2]> {
            let file = fs::read_dir(ports.path()).ok()?.next()?.ok()?.path();
            let urls: Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
            Some([port_of(urls["nats"][0].as_str()?)?, port_of(urls["cluster"][0].as_str()?)?])
        };
        eventually("a broker listens", async || read().is_some()).await;
        let [client_port, route_port] = read().unwrap();
        client.lead_to(Some(client_port));
        self.routes(|_, to| to == node).for_each(|route| route.lead_to(Some(route_port)));
        process
    }

    /// Returns at once, since a service does not serve until the brokers do.
    fn launch_service(&mut self, node: usize) -> Process {
        let (role, replica) = ((node - BROKERS) / REPLICAS, (node - BROKERS) % REPLICAS);
        let aggregator = &self.nodes[replicas_of("aggregator")[replica]].proxy.address;
        let mut serve = aula();
        serve.args(["serve", "--listen", "127.0.0.1:0", "--role", ROLES[role], "--data"]);
        serve.arg(self.data.path()).args(["--aggregator-url", &format!("http://{aggregator}")]);
        serve.args([
            "--nats-url",
            &self.broker_urls().join(","),
            "--replicas",
            &BROKERS.to_string(),
        ]);
        let mut child = serve.stdout(Stdio::piped()).stderr(self.log(node)).spawn().unwrap();

        let (output, wiring) =
            (child.stdout.take().unwrap(), Arc::clone(&self.nodes[node].proxy.wiring));
        let reader = std::thread::spawn(move || {
            for line in BufReader::new(output).lines().map_while(Result::ok) {
                if let Some(url) = line.strip_prefix("Serving on ") {
                    wiring.send_modify(|wiring| wiring.port = port_of(url));
                }
            }
        });
        self.nodes[node].reader = Some(reader);
        Process(child)
    }

    fn log(&self, node: usize) -> File {
        let path = self.data.path().join(format!("node{node}.log"));
        File::options().create(true).append(true).open(path).unwrap()
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.nodes.clear();
        if std::thread::panicking() {
            self.data.disable_cleanup(true);
            eprintln!("The stores and the logs are kept in {}", self.data.path().display());
        }
    }
}

fn port_of(url: &str) -> Option<u16> {
    url.rsplit(':').next()?.parse().ok()
}
