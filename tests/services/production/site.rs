//! Runs pods as processes. Only their addresses, their paths and their secrets are this test's own.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use aula_runtime::Tls;
use aula_runtime::client::Connection;
use serde_json::Value;
use tempfile::TempDir;

use super::manifests::{Manifests, container, items, port, text};
use crate::access::provider::Provider;
use crate::access::tls::Certificates;
use crate::api::Api;
use crate::process::{Process, command, eventually, free_address, get, is_listening};

/// The Secrets and their keys, as docs/operations.md tells an operator to make them.
const SECRETS: [(&str, &[&str]); 5] = [
    ("aula-tokens", &["admin-token", "service-token"]),
    ("aula-web", &["session-key"]),
    ("aula-nats-passwords", &["intake", "aggregator", "matcher", "publisher", "restore"]),
    ("aula-tls", &["ca.crt", "tls.crt", "tls.key"]),
    ("aula-nats-tls", &["ca.crt", "tls.crt", "tls.key"]),
];

type Entries = BTreeMap<String, String>;

pub(super) struct Site {
    /// Each with its workload and its own name.
    running: Vec<(String, String, Process)>,
    manifests: Manifests,
    provider: Provider,
    certificates: Certificates,
    /// Where each port of each pod is on loopback.
    ports: RefCell<BTreeMap<(String, u64), String>>,
    root: TempDir,
}

impl Site {
    pub(super) fn new(manifests: Manifests) -> Self {
        let (provider, certificates) = (Provider::new(), Certificates::new());
        let (ports, root) = (RefCell::default(), TempDir::new().unwrap());
        Self { running: Vec::new(), manifests, provider, certificates, ports, root }
    }

    pub(super) fn start(&mut self, workload: &str) {
        for name in self.manifests.instances(workload) {
            let process = Process(self.command(workload, &name, None).spawn().unwrap());
            self.running.push((workload.to_owned(), name, process));
        }
    }

    /// Runs a job to its end.
    pub(super) fn run(&self, workload: &str) {
        assert!(self.command(workload, workload, None).status().unwrap().success());
    }

    /// Runs a shell command in a pod's surroundings.
    pub(super) fn exec(&self, workload: &str, script: &str) {
        assert!(self.command(workload, workload, Some(script)).status().unwrap().success());
    }

    /// Waits until every pod passes all of its probes.
    pub(super) async fn all_ready(&mut self) {
        for index in 0..self.running.len() {
            let (workload, name, _) = &self.running[index];
            let (pod, name) = (self.manifests.pod(workload), name.clone());
            let probes = ["startupProbe", "livenessProbe", "readinessProbe"];
            let probes =
                probes.iter().filter_map(|probe| container(pod).get(probe)?.get("httpGet"));
            let probes: Vec<_> = probes
                .map(|it| (self.port(&name, port(pod, &it["port"])), text(&it["path"]).to_owned()))
                .collect();
            let process = &mut self.running[index].2;
            eventually(&format!("{name} is ready"), async || {
                assert_eq!(process.0.try_wait().unwrap(), None, "{name} has ended");
                probes.iter().all(|(at, path)| is_listening(at) && get(at, path).0 == 200)
            })
            .await;
        }
    }

    /// Where the ingress sends a request: to the rule with the longest prefix.
    pub(super) fn route(&self, host: &str, path: &str) -> String {
        let rules = self.manifests.all("Ingress").flat_map(|it| items(&it["spec"]["rules"]));
        let paths =
            rules.filter(|rule| rule["host"] == host).flat_map(|it| items(&it["http"]["paths"]));
        let fitting = paths.filter(|rule| Path::new(path).starts_with(text(&rule["path"])));
        let backend =
            &fitting.max_by_key(|rule| text(&rule["path"]).len()).unwrap()["backend"]["service"];
        let name = text(&backend["name"]);
        let ports = items(&self.manifests.find("Service", name).unwrap()["spec"]["ports"]);
        let port = ports.iter().find(|port| port["name"] == backend["port"]["name"]).unwrap();
        self.localise(&format!("{name}:{}", port["port"]))
    }

    pub(super) fn token(&mut self, id: &str, role: &str) -> String {
        self.provider.token(id, role)
    }

    pub(super) fn tls(&self) -> Tls {
        let mut tls = Tls::default();
        tls.trust(&self.certificates.ca).unwrap();
        tls
    }

    /// It speaks TLS, unless the address says otherwise.
    pub(super) fn api(&self, address: &str, token: &str) -> Api {
        let scheme = if address.contains("://") { "" } else { "https://" };
        Api(Connection::with_tls(&format!("{scheme}{address}"), token, &self.tls()).unwrap())
    }

    pub(super) fn secret(&self, name: &str, key: &str) -> String {
        let Certificates { ca, cert, key: private, .. } = &self.certificates;
        match key {
            "ca.crt" => fs::read_to_string(ca).unwrap(),
            "tls.crt" => fs::read_to_string(cert).unwrap(),
            "tls.key" => fs::read_to_string(private).unwrap(),
            _ => format!("x{}", aula_ids::digest(&format!("{:?}{name}{key}", self.root))),
        }
    }

    pub(super) fn logs(&self) -> String {
        fs::read_to_string(self.root.path().join("log")).unwrap_or_default()
    }

    /// Moves the addresses of the Services and of the provider to loopback.
    pub(super) fn localise(&self, setting: &str) -> String {
        let mut setting = setting.replace("https://login.example.edu", &self.provider.url);
        for (address, workload, port) in self.manifests.addresses() {
            let name = address.split_once('.').map_or(&*workload, |(pod, _)| pod);
            setting =
                setting.replace(&address, &self.port(name, port).replace("127.0.0.1", "localhost"));
        }
        setting
    }

    fn port(&self, pod: &str, port: u64) -> String {
        self.ports.borrow_mut().entry((pod.to_owned(), port)).or_insert_with(free_address).clone()
    }

    fn command(&self, workload: &str, name: &str, script: Option<&str>) -> Command {
        let pod = self.manifests.pod(workload);
        let container = container(pod);
        let mounts = items(&container["volumeMounts"]);
        let localise = |setting: &str| {
            let mut setting = self.localise(setting);
            for port in
                items(&container["ports"]).iter().filter_map(|it| it["containerPort"].as_u64())
            {
                setting = setting.replace(&format!("0.0.0.0:{port}"), &self.port(name, port));
            }
            for mount in mounts {
                let folder = self.volume(name, pod, &mount["name"]).0;
                setting = setting.replace(text(&mount["mountPath"]), folder.to_str().unwrap());
            }
            let is_ours = |url: &str| url.starts_with("localhost:") || url.starts_with(super::WEB);
            let stays_here =
                !setting.contains("0.0.0.0") && setting.split("://").skip(1).all(is_ours);
            assert!(stays_here, "{name} would leave this machine: {setting}");
            setting
        };
        for mount in mounts {
            let (folder, files) = self.volume(name, pod, &mount["name"]);
            fs::create_dir_all(&folder).unwrap();
            files.iter().for_each(|(file, it)| fs::write(folder.join(file), localise(it)).unwrap());
        }

        let entry =
            if text(&container["image"]).starts_with("nats:") { "nats-server" } else { "aula" };
        let mut words: Vec<_> =
            container.get("command").map_or(vec![entry], |it| items(it).iter().map(text).collect());
        words.extend(items(&container["args"]).iter().map(text));
        let words = script.map_or(words, |script| vec!["sh", "-c", script]);
        let mut command = command(words[0]);
        command.args(words[1..].iter().map(|word| localise(word)));
        command
            .envs(self.environment(name, container).iter().map(|(name, it)| (name, localise(it))));
        let log = File::options().create(true).append(true).open(self.root.path().join("log"));
        command.stdout(Stdio::null()).stderr(log.unwrap());
        command
    }

    /// A volume's folder, and the files that it starts with.
    fn volume(&self, name: &str, pod: &Value, volume: &Value) -> (PathBuf, Entries) {
        let own = self.root.path().join(name).join(text(volume));
        // What the pod does not list comes from a StatefulSet's claims.
        let listed = items(&pod["spec"]["volumes"]).iter().find(|it| it["name"] == *volume);
        let listed = listed.unwrap_or(&Value::Null);
        if let Some(secret) = listed.get("secret") {
            let all = self.secrets(&secret["secretName"]);
            let chosen = items(&secret["items"]).iter();
            let chosen =
                chosen.map(|it| (text(&it["path"]).to_owned(), all[text(&it["key"])].clone()));
            (own, if secret["items"].is_null() { all.clone() } else { chosen.collect() })
        } else if let Some(claim) = listed.pointer("/persistentVolumeClaim/claimName") {
            assert!(self.manifests.find("PersistentVolumeClaim", text(claim)).is_some());
            (self.root.path().join(text(claim)), Entries::new())
        } else {
            (own, listed.get("configMap").map(|map| self.config(&map["name"])).unwrap_or_default())
        }
    }

    fn environment(&self, name: &str, container: &Value) -> Entries {
        let mut all = Entries::new();
        for source in items(&container["envFrom"]) {
            let entries = match source.get("secretRef") {
                Some(secret) => self.secrets(&secret["name"]),
                None => self.config(&source["configMapRef"]["name"]),
            };
            let prefix = source["prefix"].as_str().unwrap_or_default();
            all.extend(entries.into_iter().map(|(key, value)| (format!("{prefix}{key}"), value)));
        }
        for variable in items(&container["env"]) {
            let value = if let Some(wanted) = variable.pointer("/valueFrom/secretKeyRef") {
                let value = self.secrets(&wanted["name"]).remove(text(&wanted["key"]));
                assert!(value.is_some() || wanted["optional"] == true, "{variable}");
                value
            } else if variable["valueFrom"]["fieldRef"]["fieldPath"] == "metadata.name" {
                Some(name.to_owned())
            } else {
                Some(text(&variable["value"]).to_owned())
            };
            all.extend(value.map(|value| (text(&variable["name"]).to_owned(), value)));
        }
        all
    }

    fn config(&self, name: &Value) -> Entries {
        let map = self.manifests.find("ConfigMap", text(name)).unwrap();
        serde_json::from_value(map["data"].clone()).unwrap()
    }

    fn secrets(&self, name: &Value) -> Entries {
        let (name, keys) = SECRETS.into_iter().find(|(known, _)| name == known).unwrap();
        keys.iter().map(|&key| (key.to_owned(), self.secret(name, key))).collect()
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        self.running.clear();
        if std::thread::panicking() {
            eprintln!("{}", self.logs());
        }
    }
}
