//! TLS on every connection, and plain text only on loopback.

use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fs, thread};

use aula_proto::v1::receipt::Outcome;
use aula_runtime::Tls;
use aula_runtime::client::Connection;
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tempfile::TempDir;

use super::provider::Provider;
use crate::api::{Api, catalogue};
use crate::process::{
    PATIENCE, Process, Server, aula, command, eventually, free_address, is_listening,
};

/// An authority, and a certificate from it for `localhost`, as files.
pub(crate) struct Certificates {
    pub ca: PathBuf,
    pub cert: PathBuf,
    pub key: PathBuf,
    folder: TempDir,
}

impl Certificates {
    pub(crate) fn new() -> Self {
        let mut authority = CertificateParams::default();
        authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        authority.distinguished_name.push(DnType::CommonName, "An authority for tests");
        let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap());
        let (authority, key) = (authority.unwrap(), KeyPair::generate().unwrap());
        let leaf = CertificateParams::new(["localhost".to_owned()]).unwrap();
        let leaf = leaf.signed_by(&key, &authority).unwrap();

        let folder = TempDir::new().unwrap();
        let files = [("ca", authority.pem()), ("cert", leaf.pem()), ("key", key.serialize_pem())];
        let [ca, cert, key] = files.map(|(name, text)| {
            let file = folder.path().join(name);
            fs::write(&file, text).unwrap();
            file
        });
        Self { ca, cert, key, folder }
    }

    /// Has a server or a client command trust the authority, and show the certificate.
    fn give<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("AULA_TLS_CA", &self.ca);
        command.env("AULA_TLS_CERT", &self.cert).env("AULA_TLS_KEY", &self.key)
    }

    /// A client that trusts this authority, and may show a certificate.
    fn api(&self, url: &str, token: &str, shown: Option<&Self>) -> Api {
        let mut tls = Tls::default();
        tls.trust(&self.ca).unwrap();
        if let Some(Self { cert, key, .. }) = shown {
            tls.identify(cert, key).unwrap();
        }
        Api(Connection::with_tls(url, token, &tls).unwrap())
    }

    async fn broker(&self, settings: &str) -> (Process, String) {
        let (address, folder) = (free_address(), self.folder.path());
        let store = format!("jetstream {{ store_dir: {folder:?}, sync_interval: always }}");
        let config = folder.join("nats.conf");
        fs::write(&config, format!("listen: {address:?}\n{store}\n{settings}")).unwrap();
        let broker = command("nats-server").arg("-c").arg(config).stderr(Stdio::null()).spawn();
        let broker = Process(broker.unwrap());
        eventually("the broker listens", async || is_listening(&address)).await;
        (broker, by_name(&address))
    }
}

fn by_name(address: &str) -> String {
    address.replace("127.0.0.1", "localhost")
}

fn assert_fails(output: &Output, code: i32, words: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && said.contains(words), "{words}: {output:?}");
    assert!(!said.contains("hunter2"), "{said}");
}

fn assert_does_not_start(words: &str, prepare: impl FnOnce(&mut Command) -> &mut Command) {
    let (mut serve, data) = (aula(), TempDir::new().unwrap());
    serve.arg("serve").env("AULA_LISTEN", "127.0.0.1:0").env("AULA_DATA", data.path());
    let mut server = prepare(&mut serve).stderr(Stdio::piped()).spawn().unwrap();
    let started = Instant::now();
    while server.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
        thread::sleep(Duration::from_millis(25));
    }
    _ = server.kill();
    assert_fails(&server.wait_with_output().unwrap(), 2, words);
}

#[tokio::test]
async fn one_process_serves_grpc_and_pages_over_tls() {
    let (ours, theirs) = (Certificates::new(), Certificates::new());
    let server = Server::with(|serve| ours.give(serve));
    let url = by_name(&server.url);
    let api = ours.api(&url, &server.token, None).with_term().await;
    assert_eq!(api.outcome("s", "A@9", 1).await, Outcome::Counted);

    let wrong_name = ours.api(&server.url, &server.token, None);
    let wrong_authority = theirs.api(&url, &server.token, None);
    let plain = Api::new(&url.replace("https", "http"), &server.token);
    for refused in [wrong_name, wrong_authority, plain] {
        refused.export().await.unwrap_err();
    }

    let fetch = "import http.client, ssl, sys; tls = ssl.create_default_context(cafile=sys.argv[2]); \
                 tls.verify_flags = ssl.VERIFY_DEFAULT; tls.set_alpn_protocols(['http/1.1']); \
                 tls.maximum_version = ssl.TLSVersion.TLSv1_2; \
                 page = http.client.HTTPSConnection(sys.argv[1], context=tls); \
                 page.request('GET', '/'); print(page.getresponse().read())";
    let mut python = command("python3");
    let page =
        python.args(["-c", fetch, &by_name(server.address())]).arg(&ours.ca).output().unwrap();
    assert!(String::from_utf8_lossy(&page.stdout).contains("<h1>Aula</h1>"), "{page:?}");
}

#[tokio::test]
async fn mutual_tls_joins_clients_services_the_broker_and_the_provider() {
    let (ours, theirs) = (Certificates::new(), Certificates::new());
    let Certificates { ca, cert, key, .. } = &ours;
    let mut provider = Provider::with(|node| node.args([cert, key]).env("NODE_EXTRA_CA_CERTS", ca));
    let settings = format!(
        "tls {{ cert_file: {cert:?}, key_file: {key:?}, ca_file: {ca:?}, verify: true, timeout: 60 }}\n\
         authorization {{ user: aula, password: hunter2, timeout: 60 }}"
    );
    let (_broker, address) = ours.broker(&settings).await;
    let url = format!("tls://{address}");
    let login =
        [("AULA_NATS_URL", &*url), ("AULA_NATS_USER", "aula"), ("AULA_NATS_PASSWORD", "hunter2")];
    let data = Arc::new(TempDir::new().unwrap());
    let serve = |args: &[&str]| {
        Server::start(&data, |serve| {
            ours.give(serve)
                .envs(login)
                .env("AULA_TLS_CLIENT_CA", ca)
                .args(provider.flags())
                .args(args)
        })
    };
    let aggregator = serve(&["--role", "aggregator"]);
    let rest = serve(&["--role", "intake,matcher", "--aggregator-url", &by_name(&aggregator.url)]);

    let (url, token) = (by_name(&rest.url), provider.token("r", "registrar"));
    let api = ours.api(&url, &token, Some(&ours)).with_term().await;
    assert_eq!(api.outcome("s", "A@9", 1).await, Outcome::Counted);
    api.solve().await;
    for shown in [None, Some(&theirs)] {
        ours.api(&url, &token, shown).put(catalogue()).await.unwrap_err();
    }

    let mut window = aula();
    window.args(["window", "t", "--server", &url]).env("AULA_TOKEN", &token);
    assert_fails(&window.output().unwrap(), 1, "AULA_TLS_CA");
    assert!(ours.give(&mut window).output().unwrap().status.success());

    assert_does_not_start("authorization", |serve| {
        ours.give(serve).envs(login).env("AULA_NATS_PASSWORD", "not hunter2")
    });
    assert_does_not_start("certificate", |serve| theirs.give(serve).envs(login));
}

#[tokio::test]
async fn a_broker_takes_a_token_and_tls_is_never_given_up() {
    let files = Certificates::new();
    let (_broker, address) = files.broker("authorization { token: hunter2, timeout: 60 }").await;
    let login = [("AULA_NATS_URL", &*address), ("AULA_NATS_TOKEN", "hunter2")];
    Server::with(|serve| serve.envs(login)).api().with_term().await;
    let tls = format!("tls://{address}");
    assert_does_not_start("does not offer", |serve| serve.envs(login).args(["--nats-url", &tls]));
}

#[test]
fn unsafe_settings_are_refused_before_anything_is_sent() {
    let peer = TcpListener::bind("127.0.0.1:0").unwrap();
    // It would reach that peer, but is not a loopback address.
    let anywhere = format!("0.0.0.0:{}", peer.local_addr().unwrap().port());
    let flag = "AULA_ALLOW_PLAINTEXT";
    let url = format!("http://{anywhere}");
    let refused =
        |words: &str, args: &[&str]| assert_does_not_start(words, |serve| serve.args(args));
    refused(flag, &["--listen", "0.0.0.0:0"]);
    refused(flag, &["--nats-url", &anywhere]);
    refused(flag, &["--aggregator-url", &url]);
    refused(flag, &["--oidc-issuer", &url, "--oidc-audience", "aula"]);
    refused("--oidc-audience", &["--oidc-issuer", &url]);
    refused("one of student", &["--oidc-role", "service=anyone"]);
    refused("AULA_NATS_TOKEN", &["--nats-url", &format!("nats://aula:hunter2@{anywhere}")]);
    peer.set_nonblocking(true).unwrap();
    peer.accept().unwrap_err();

    let (ours, theirs) = (Certificates::new(), Certificates::new());
    for (words, variable, file) in [
        ("is not the key of", "AULA_TLS_KEY", &theirs.key),
        ("holds no private key", "AULA_TLS_KEY", &ours.cert),
        ("holds no certificate", "AULA_TLS_CLIENT_CA", &ours.key),
        ("No such file", "AULA_TLS_CA", &ours.ca.with_extension("missing")),
    ] {
        assert_does_not_start(words, |serve| ours.give(serve).env(variable, file));
    }
    fs::write(ours.folder.path().join("admin-token"), "hunter2").unwrap();
    assert_does_not_start("too short", |serve| serve.env("AULA_DATA", ours.folder.path()));
}

#[tokio::test]
async fn plain_text_leaves_loopback_when_both_ends_allow_it() {
    let server = Server::with(|serve| serve.args(["--listen", "0.0.0.0:0", "--allow-plaintext"]));
    server.api().with_term().await;
    let mut window = aula();
    window.args(["window", "t", "--server", &server.url.replace("127.0.0.1", "0.0.0.0")]);
    window.env("AULA_TOKEN", &server.token);
    assert_fails(&window.output().unwrap(), 2, "AULA_ALLOW_PLAINTEXT");
    assert!(window.env("AULA_ALLOW_PLAINTEXT", "true").output().unwrap().status.success());
}
