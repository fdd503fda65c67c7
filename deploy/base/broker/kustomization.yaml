apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [broker.yaml]
labels:
  - pairs: { app.kubernetes.io/name: aula-nats }
    includeSelectors: true
configMapGenerator:
  - name: aula-nats
    files: [nats.conf]
