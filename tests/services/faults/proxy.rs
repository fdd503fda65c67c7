//! A loopback connection that can be cut.

use std::sync::Arc;

use tokio::io::copy_bidirectional;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinHandle;

const LOOPBACK: &str = "127.0.0.1";

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Wiring {
    /// Unset while its process is down, since another program may then be given that port.
    pub port: Option<u16>,
    pub is_cut: bool,
}

/// Stands before one port of a process, and keeps its own address while that process comes and
/// goes. Any change to its wiring drops the connections that it carries.
pub(super) struct Proxy {
    pub address: String,
    pub wiring: Arc<watch::Sender<Wiring>>,
    task: JoinHandle<()>,
}

impl Proxy {
    pub(super) async fn new() -> Self {
        let listener = TcpListener::bind((LOOPBACK, 0)).await.unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let (wiring, seen) = watch::channel(Wiring::default());
        let task = tokio::spawn(async move {
            loop {
                if let Ok((caller, _)) = listener.accept().await {
                    tokio::spawn(carry(caller, seen.clone()));
                }
            }
        });
        Self { address, wiring: Arc::new(wiring), task }
    }

    pub(super) fn lead_to(&self, port: Option<u16>) {
        self.wiring.send_modify(|wiring| wiring.port = port);
    }

    pub(super) fn cut(&self, is_cut: bool) {
        self.wiring.send_modify(|wiring| wiring.is_cut = is_cut);
    }

    pub(super) fn is_up(&self) -> bool {
        self.wiring.borrow().port.is_some()
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn carry(mut caller: TcpStream, mut wiring: watch::Receiver<Wiring>) {
    let Wiring { port: Some(port), is_cut: false } = *wiring.borrow_and_update() else { return };
    let relay = async {
        let mut callee = TcpStream::connect((LOOPBACK, port)).await?;
        caller.set_nodelay(true).and(callee.set_nodelay(true))?;
        copy_bidirectional(&mut caller, &mut callee).await
    };
    tokio::select! {
        _ = relay => {}
        _ = wiring.changed() => {}
    }
}
