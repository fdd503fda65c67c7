//! A port that is taken at the start, and opened only once it can be served.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};

use tokio::net::{TcpListener, TcpSocket};

use crate::exit::Failure;

/// Connections that wait to be accepted: a lecture hall's worth arriving at once.
const BACKLOG: u32 = 1024;

pub(super) struct Port {
    socket: TcpSocket,
    address: SocketAddr,
    /// The setting that chose it.
    flag: &'static str,
}

impl Port {
    pub(super) fn take(address: SocketAddr, flag: &'static str) -> Result<Self, Failure> {
        let bind = || {
            let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
            // So that a restart need not wait for the old connections to time out.
            socket.set_reuseaddr(true)?;
            socket.bind(address)?;
            Ok(Self { address: socket.local_addr()?, socket, flag })
        };
        bind().map_err(cannot_listen(address, flag))
    }

    pub(super) fn open(self) -> Result<TcpListener, Failure> {
        self.socket.listen(BACKLOG).map_err(cannot_listen(self.address, self.flag))
    }

    /// Where this machine reaches it, since it may be on all of its addresses.
    pub(super) fn reachable(&self) -> SocketAddr {
        match self.address {
            address if !address.ip().is_unspecified() => address,
            SocketAddr::V4(address) => (Ipv4Addr::LOCALHOST, address.port()).into(),
            SocketAddr::V6(address) => (Ipv6Addr::LOCALHOST, address.port()).into(),
        }
    }
}

fn cannot_listen(address: SocketAddr, flag: &str) -> impl Fn(io::Error) -> Failure {
    move |error| {
        let advice = format!("stop what is using it, or give another {flag}");
        Failure::System(format!("cannot listen on {address}: {error}; {advice}"))
    }
}

pub(super) fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or("give a host and a port, such as 127.0.0.1:7070")
}
