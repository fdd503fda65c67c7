# The four services in one pod, and one broker that asks for no login, all in plain text.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: aula-dev
resources: [../../base]
configMapGenerator:
  - name: aula
    literals:
      - AULA_NATS_URL=nats://aula-nats-0.aula-nats:4222
      - AULA_ALLOW_PLAINTEXT=true
      - AULA_LOG=info
