# Each replica runs one search at a time, with a thread for each core of its limit.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role]
nameSuffix: -matcher
labels:
  - pairs: { app.kubernetes.io/component: matcher }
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
                  - { name: AULA_ROLE, value: matcher }
                  - { name: AULA_NATS_USER, value: matcher }
                  - name: AULA_NATS_PASSWORD
                    valueFrom: { secretKeyRef: { name: aula-nats-passwords, key: matcher } }
                resources:
                  requests: { cpu: "2", memory: 1Gi }
                  limits: { cpu: "2", memory: 2Gi }
