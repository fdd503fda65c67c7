//! The connections that a server takes: from its port, and from its own services.

use std::convert::Infallible;
use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::{Stream, StreamExt, future, stream};
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tonic::transport::server::Connected;

/// Students share the connections of a portal or a proxy. Any more wait in the kernel's backlog.
const MAX_CONNECTIONS: usize = 16_384;

/// Several lost packets' worth.
const HANDSHAKE_TIME: Duration = Duration::from_secs(10);

/// After a failure to accept, which mostly means that no file descriptor is free.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

pub struct Listener {
    pub tcp: TcpListener,
    pub tls: Option<ServerConfig>,
    pub pipes: Pipes,
}

/// The server's end of [`Connection::in_process`](crate::client::Connection::in_process).
pub struct Pipes(pub(crate) mpsc::Receiver<DuplexStream>);

impl Listener {
    pub(crate) fn incoming(self) -> impl Stream<Item = Result<Accepted, Infallible>> {
        let Self { tcp, tls, pipes: Pipes(mut pipes) } = self;
        let tls = tls.map(|config| TlsAcceptor::from(Arc::new(config)));
        let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
        let handshakes = async_stream::stream! {
            while let Ok(place) = Arc::clone(&places).acquire_owned().await {
                match tcp.accept().await {
                    Ok((socket, _)) => yield greet(socket, tls.clone(), place),
                    Err(error) => {
                        tracing::warn!(%error, "cannot accept a connection");
                        sleep(ACCEPT_PAUSE).await;
                    }
                }
            }
        };
        let outside = handshakes.buffer_unordered(MAX_CONNECTIONS).filter_map(|greeted| {
            let failed = |error: &io::Error| tracing::debug!(%error, "a handshake failed");
            future::ready(greeted.inspect_err(failed).ok())
        });
        let inside = stream::poll_fn(move |context| pipes.poll_recv(context))
            .map(|pipe| Accepted { io: Box::pin(pipe), _place: None });
        stream::select(outside, inside).map(Ok)
    }
}

async fn greet(
    socket: TcpStream,
    tls: Option<TlsAcceptor>,
    place: OwnedSemaphorePermit,
) -> io::Result<Accepted> {
    socket.set_nodelay(true)?;
    let io: Pin<Box<dyn Io>> = match tls {
        // In a task of its own, so that handshakes use every core.
        Some(tls) => Box::pin(tokio::spawn(timeout(HANDSHAKE_TIME, tls.accept(socket))).await???),
        None => Box::pin(socket),
    };
    Ok(Accepted { io, _place: Some(place) })
}

trait Io: AsyncRead + AsyncWrite + Send {}

impl<T: AsyncRead + AsyncWrite + Send> Io for T {}

pub(crate) struct Accepted {
    io: Pin<Box<dyn Io>>,
    _place: Option<OwnedSemaphorePermit>,
}

impl Connected for Accepted {
    type ConnectInfo = ();

    fn connect_info(&self) {}
}

impl AsyncRead for Accepted {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        self.io.as_mut().poll_read(context, buffer)
    }
}

impl AsyncWrite for Accepted {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.io.as_mut().poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        self.io.as_mut().poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.io.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.io.as_mut().poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.io.as_mut().poll_shutdown(context)
    }
}
