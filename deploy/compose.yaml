# The four services and one broker, in plain text on this machine's loopback.
#
#   docker compose --file deploy/compose.yaml up --build --detach
#   export AULA_TOKEN=$(docker compose --file deploy/compose.yaml exec -T aula cat /var/lib/aula/admin-token)
#   aula push examples/terms/riverside --server http://127.0.0.1:7070
name: aula

services:
  aula:
    image: aula:0.1.0
    build: { context: .., dockerfile: deploy/Dockerfile }
    environment:
      AULA_LISTEN: 0.0.0.0:7070
      AULA_METRICS_LISTEN: 0.0.0.0:9090
      AULA_NATS_URL: nats://nats:4222
      AULA_ALLOW_PLAINTEXT: "true"
    ports: ["127.0.0.1:7070:7070", "127.0.0.1:9090:9090"]
    networks: [default, store]
    volumes: ["tokens:/var/lib/aula"]
    depends_on: [nats]
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s
    restart: unless-stopped

  nats:
    image: nats:2.15.1
    command: [--config, /etc/nats/nats.conf]
    networks: [store]
    volumes: ["./base/broker/nats.conf:/etc/nats/nats.conf:ro", "store:/var/lib/nats"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped

networks:
  store: { internal: true }

volumes:
  tokens: {}
  store: {}
