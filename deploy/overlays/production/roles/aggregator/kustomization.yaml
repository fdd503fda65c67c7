# Each replica holds every term that is in use, so more of them add no room.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role]
nameSuffix: -aggregator
labels:
  - pairs: { app.kubernetes.io/component: aggregator }
    includeSelectors: true
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: { name: aula }
      spec:
        replicas: 2
        template:
          spec:
            containers:
              - name: aula
                env:
                  - { name: AULA_ROLE, value: aggregator }
                  - { name: AULA_NATS_USER, value: aggregator }
                  - name: AULA_NATS_PASSWORD
                    valueFrom: { secretKeyRef: { name: aula-nats-passwords, key: aggregator } }
                resources:
                  requests: { cpu: 500m, memory: 512Mi }
                  limits: { memory: 2Gi }
