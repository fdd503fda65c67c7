# docs/operations.md lists the Secrets that this needs, and what to change for your site.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: aula

resources:
  - namespace.yaml
  - ../../base/broker
  - broker-budget.yaml
  - roles/intake
  - roles/aggregator
  - roles/matcher
  - roles/publisher
  - roles/web
  - roles/restore
  - backup.yaml
  - ingress.yaml
  - network.yaml

images:
  - { name: aula, newName: aula, newTag: 0.1.0 }

configMapGenerator:
  - name: aula
    literals:
      - AULA_OIDC_ISSUER=https://login.example.edu
      - AULA_OIDC_AUDIENCE=aula
      - AULA_AGGREGATOR_URL=https://aula-aggregator:7070
      - AULA_TLS_CA=/etc/aula/tls/ca.crt
      - AULA_TLS_CERT=/etc/aula/tls/tls.crt
      - AULA_TLS_KEY=/etc/aula/tls/tls.key
      - AULA_LOG=info
      - AULA_LOG_FORMAT=json
      # - AULA_OTLP_URL=https://collector.monitoring:4317
  - name: aula-store
    literals:
      - AULA_NATS_URL=tls://aula-nats-0.aula-nats:4222,tls://aula-nats-1.aula-nats:4222,tls://aula-nats-2.aula-nats:4222
      - AULA_REPLICAS=3
  - name: aula-web
    literals:
      - AULA_WEB_URL=https://aula.example.edu
      - AULA_OIDC_CLIENT_ID=aula-web
      - AULA_INTAKE_URL=https://aula-intake:7070
      - AULA_MATCHER_URL=https://aula-matcher:7070
      - AULA_PUBLISHER_URL=https://aula-publisher:7070
  - name: aula-nats
    behavior: merge
    files: [cluster.conf, users.conf]

patches:
  - path: broker.yaml
