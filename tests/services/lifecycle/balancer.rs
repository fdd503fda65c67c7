//! Gives each new connection to the next replica, and leaves the old ones be, as a Service does.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use tokio::io::copy_bidirectional;
use tokio::net::{TcpListener, TcpStream};

pub(super) struct Balancer {
    pub address: String,
    replicas: Arc<Mutex<VecDeque<String>>>,
}

impl Balancer {
    pub(super) async fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap().to_string();
        let balancer = Self { address, replicas: Arc::default() };
        let replicas = Arc::clone(&balancer.replicas);
        tokio::spawn(async move {
            while let Ok((mut client, _)) = listener.accept().await {
                let mut replicas = replicas.lock().unwrap();
                replicas.rotate_left(1);
                let next = replicas[0].clone();
                tokio::spawn(async move {
                    let mut replica = TcpStream::connect(next).await?;
                    client.set_nodelay(true).and(replica.set_nodelay(true))?;
                    copy_bidirectional(&mut client, &mut replica).await
                });
            }
        });
        balancer
    }

    pub(super) fn add(&self, address: &str) {
        self.replicas.lock().unwrap().push_back(address.to_owned());
    }

    pub(super) fn remove(&self, address: &str) {
        self.replicas.lock().unwrap().retain(|replica| replica != address);
    }
}
