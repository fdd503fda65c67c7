apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: aula-nats }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: aula-nats }
