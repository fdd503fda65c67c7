# The autoscaler sets the replicas.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role, autoscaler.yaml]
nameSuffix: -intake
labels:
  - pairs: { app.kubernetes.io/component: intake }
    includeSelectors: true
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: { name: aula }
      spec:
        template:
          spec:
            containers:
              - name: aula
                env:
                  - { name: AULA_ROLE, value: intake }
                  - { name: AULA_NATS_USER, value: intake }
                  - name: AULA_NATS_PASSWORD
                    valueFrom: { secretKeyRef: { name: aula-nats-passwords, key: intake } }
                resources:
                  requests: { cpu: 500m, memory: 256Mi }
                  limits: { memory: 2Gi }
