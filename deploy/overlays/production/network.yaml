# Nothing passes that is not listed. The ingress controller is expected in the namespace `ingress`,
# and Prometheus and the collector in `monitoring`.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: only-dns }
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: kube-system } }
      ports: [{ port: 53, protocol: UDP }, { port: 53 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: aula }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: aula } }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } }
      ports: [{ port: 9090 }]
  egress:
    - to:
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula } }
      ports: [{ port: 7070 }]
    - to:
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula-nats } }
      ports: [{ port: 4222 }]
    - to:
        - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: monitoring } }
      ports: [{ port: 4317 }]
    # The provider. Narrow it to that one's addresses.
    - ports: [{ port: 443 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: aula-api }
spec:
  podSelector:
    matchExpressions:
      - key: app.kubernetes.io/component
        operator: In
        values: [intake, aggregator, matcher, publisher, web]
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: ingress } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula-backup } }
      ports: [{ port: 7070 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: aula-nats }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: aula-nats } }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - key: app.kubernetes.io/component
                operator: In
                values: [intake, aggregator, matcher, publisher, restore]
      ports: [{ port: 4222 }]
    - from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula-nats } }
      ports: [{ port: 6222 }]
  egress:
    - to:
        - podSelector: { matchLabels: { app.kubernetes.io/name: aula-nats } }
      ports: [{ port: 6222 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: aula-backup }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/name: aula-backup } }
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector: { matchLabels: { app.kubernetes.io/component: intake } }
      ports: [{ port: 7070 }]
