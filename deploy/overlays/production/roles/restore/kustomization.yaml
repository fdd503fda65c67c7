# An intake with the backups, and the right to write all of a term. Scale it up only to restore.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role]
nameSuffix: -restore
labels:
  - pairs: { app.kubernetes.io/component: restore }
    includeSelectors: true
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata: { name: aula }
      spec:
        replicas: 0
        template:
          spec:
            containers:
              - name: aula
                env:
                  - { name: AULA_ROLE, value: intake }
                  - { name: AULA_NATS_USER, value: restore }
                  - name: AULA_NATS_PASSWORD
                    valueFrom: { secretKeyRef: { name: aula-nats-passwords, key: restore } }
                  - name: AULA_TOKEN
                    valueFrom: { secretKeyRef: { name: aula-tokens, key: admin-token } }
                resources:
                  requests: { cpu: 500m, memory: 1Gi }
                  limits: { memory: 4Gi }
                volumeMounts:
                  - { name: backups, mountPath: /var/backups/aula, readOnly: true }
            volumes:
              - name: backups
                persistentVolumeClaim: { claimName: aula-backups }
