//! A real OpenID Connect provider: see `tests/oidc/provider.cjs`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::api::Api;
use crate::process::{Process, Server, command, in_checkout};

pub(crate) struct Provider {
    pub process: Process,
    pub url: String,
}

impl Provider {
    pub(crate) fn new() -> Self {
        Self::with(|node| node)
    }

    pub(super) fn with(prepare: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let mut node = command("node");
        node.arg(in_checkout("tests/oidc/provider.cjs"));
        node.env("NODE_PATH", in_checkout(".tools/node_modules"));
        let child = prepare(&mut node).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let process = Process(child.expect("`.ci/tools` installs Node"));
        let mut provider = Self { process, url: String::new() };
        provider.url = provider.answer();
        provider
    }

    /// What makes `aula serve` accept its tokens.
    pub(crate) fn flags(&self) -> [&str; 4] {
        ["--oidc-issuer", &self.url, "--oidc-audience", "aula"]
    }

    pub(crate) fn server(&self) -> Server {
        Server::with(|serve| serve.args(self.flags()))
    }

    pub(super) fn sign(&mut self, algorithm: &str, claims: Value) -> String {
        self.order(&json!({ "alg": algorithm, "claims": claims }))
    }

    pub(crate) fn token(&mut self, id: &str, role: &str) -> String {
        self.sign("RS256", json!({ "sub": id, "roles": [role] }))
    }

    pub(crate) fn api(&mut self, server: &Server, id: &str, role: &str) -> Api {
        Api::new(&server.url, &self.token(id, role))
    }

    pub(super) fn rotate(&mut self) {
        self.order(&json!({ "rotate": true }));
    }

    fn order(&mut self, order: &Value) -> String {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{order}").unwrap();
        self.answer()
    }

    fn answer(&mut self) -> String {
        let mut lines = BufReader::new(self.process.0.stdout.as_mut().unwrap()).lines();
        lines.next().expect("the provider is running").unwrap()
    }
}
