//! Rendered manifests, read as Kubernetes would read them.

use std::process::Stdio;

use serde_json::Value;

use crate::process::{command, in_checkout};

const TO_JSON: &str =
    "import json, sys, yaml; json.dump(list(yaml.safe_load_all(sys.stdin)), sys.stdout)";

pub(super) struct Manifests(Vec<Value>);

/// The items of a list that may be left out.
pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

pub(super) fn container(pod: &Value) -> &Value {
    &pod["spec"]["containers"][0]
}

/// The number of a container's port, from its name.
pub(super) fn port(pod: &Value, name: &Value) -> u64 {
    let port = items(&container(pod)["ports"]).iter().find(|port| port["name"] == *name);
    port.unwrap()["containerPort"].as_u64().unwrap()
}

impl Manifests {
    pub(super) fn render(overlay: &str) -> Self {
        let mut kubectl = command("kubectl");
        kubectl.arg("kustomize").arg(in_checkout("deploy/overlays").join(overlay));
        let mut kubectl = kubectl.stdout(Stdio::piped()).spawn().unwrap();
        let json =
            command("python3").args(["-c", TO_JSON]).stdin(kubectl.stdout.take().unwrap()).output();
        assert!(kubectl.wait().unwrap().success());
        Self(serde_json::from_slice(&json.unwrap().stdout).unwrap())
    }

    pub(super) fn all(&self, kind: &str) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(move |object| object["kind"] == kind)
    }

    pub(super) fn find(&self, kind: &str, name: &str) -> Option<&Value> {
        self.all(kind).find(|object| object["metadata"]["name"] == name)
    }

    /// Each workload's name and its pods' template.
    pub(super) fn pods(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().filter_map(|object| {
            let job = object.pointer("/spec/jobTemplate").unwrap_or(object);
            Some((text(&object["metadata"]["name"]), job.pointer("/spec/template")?))
        })
    }

    pub(super) fn pod(&self, workload: &str) -> &Value {
        self.pods().find(|(name, _)| *name == workload).unwrap().1
    }

    /// The names of a workload's pods. One stands for all of a Deployment's.
    pub(super) fn instances(&self, workload: &str) -> Vec<String> {
        let Some(set) = self.find("StatefulSet", workload) else {
            return vec![workload.to_owned()];
        };
        (0..set["spec"]["replicas"].as_u64().unwrap()).map(|n| format!("{workload}-{n}")).collect()
    }

    /// Each `HOST:PORT` that a Service makes, with the workload and the port that it leads to.
    pub(super) fn addresses(&self) -> Vec<(String, String, u64)> {
        let mut addresses = Vec::new();
        for service in self.all("Service") {
            let (name, spec) = (text(&service["metadata"]["name"]), &service["spec"]);
            let selector = serde_json::json!({ "matchLabels": spec["selector"] });
            let chosen: Vec<_> = self.pods().filter(|(_, pod)| selects(&selector, pod)).collect();
            let [(workload, pod)] = chosen[..] else { panic!("{name} must lead to one workload") };
            for instance in self.instances(workload) {
                let is_headless = spec["clusterIP"] == "None";
                let host = if is_headless { format!("{instance}.{name}") } else { name.to_owned() };
                addresses.extend(items(&spec["ports"]).iter().map(|it| {
                    let address = format!("{host}:{}", it["port"]);
                    (address, workload.to_owned(), port(pod, &it["targetPort"]))
                }));
            }
        }
        addresses
    }

    /// A pod's template with the ConfigMaps that it names, as text.
    pub(super) fn settings(&self, pod: &Value) -> String {
        let template = pod.to_string();
        let named = self
            .all("ConfigMap")
            .filter(|map| template.contains(&map["metadata"]["name"].to_string()));
        named.fold(template.clone(), |all, map| all + &map["data"].to_string())
    }

    /// Whether the network policies let one pod call another.
    pub(super) fn lets(&self, from: &Value, to: &Value, port: u64) -> bool {
        let allows = |own: &Value, kind: &str, side: &str, other: &Value| {
            let policies = self.all("NetworkPolicy").map(|policy| &policy["spec"]).filter(|spec| {
                selects(&spec["podSelector"], own)
                    && items(&spec["policyTypes"]).contains(&kind.into())
            });
            let mut policies = policies.peekable();
            let is_peer =
                |peer: &Value| peer.get("podSelector").is_some_and(|it| selects(it, other));
            let is_port = |allowed: &Value| allowed["port"] == port;
            policies.peek().is_none()
                || policies.flat_map(|spec| items(&spec[kind.to_lowercase()])).any(|rule| {
                    (rule[side].is_null() || items(&rule[side]).iter().any(is_peer))
                        && (rule["ports"].is_null() || items(&rule["ports"]).iter().any(is_port))
                })
        };
        allows(from, "Egress", "to", to) && allows(to, "Ingress", "from", from)
    }
}

fn selects(selector: &Value, pod: &Value) -> bool {
    let labels = &pod["metadata"]["labels"];
    let mut pairs = selector["matchLabels"].as_object().into_iter().flatten();
    pairs.all(|(key, value)| labels[key] == *value)
        && items(&selector["matchExpressions"]).iter().all(|rule| {
            assert_eq!(rule["operator"], "In");
            items(&rule["values"]).contains(&labels[text(&rule["key"])])
        })
}
