apiVersion: batch/v1
kind: CronJob
metadata: { name: aula-backup }
spec:
  schedule: "17 */6 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 2
      activeDeadlineSeconds: 3600
      template:
        metadata:
          labels: { app.kubernetes.io/name: aula-backup }
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 10001
            runAsGroup: 10001
            fsGroup: 10001
            fsGroupChangePolicy: OnRootMismatch
            seccompProfile: { type: RuntimeDefault }
          containers:
            - name: backup
              image: aula:0.1.0
              command: [sh, -ec]
              # Old backups go only after every term has a new one.
              args:
                - |
                  aula backup --all --server https://aula-intake:7070 \
                    --out "/var/backups/aula/$(date -u +%Y-%m-%dT%H%M%SZ)"
                  find /var/backups/aula -maxdepth 1 -name '*-*-*T*Z' -mtime +30 -exec rm -r {} +
              env:
                - { name: AULA_TLS_CA, value: /etc/aula/tls/ca.crt }
                - name: AULA_TOKEN
                  valueFrom: { secretKeyRef: { name: aula-tokens, key: admin-token } }
              resources:
                requests: { cpu: 250m, memory: 1Gi }
                limits: { memory: 4Gi }
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: tls, mountPath: /etc/aula/tls, readOnly: true }
                - { name: backups, mountPath: /var/backups/aula }
          volumes:
            - name: tls
              secret:
                secretName: aula-tls
                items: [{ key: ca.crt, path: ca.crt }]
            - name: backups
              persistentVolumeClaim: { claimName: aula-backups }
---
# Give it a storage class that shares no disk with the broker's.
apiVersion: v1
kind: PersistentVolumeClaim
metadata: { name: aula-backups }
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 100Gi }
