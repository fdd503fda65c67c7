# It keeps the newest timetables in memory, for calendars and schedules.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role]
nameSuffix: -publisher
labels:
  - pairs: { app.kubernetes.io/component: publisher }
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
                  - { name: AULA_ROLE, value: publisher }
                  - { name: AULA_NATS_USER, value: publisher }
                  - name: AULA_NATS_PASSWORD
                    valueFrom: { secretKeyRef: { name: aula-nats-passwords, key: publisher } }
                resources:
                  requests: { cpu: 250m, memory: 512Mi }
                  limits: { memory: 2Gi }
