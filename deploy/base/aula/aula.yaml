apiVersion: apps/v1
kind: Deployment
metadata: { name: aula }
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9090" }
    spec:
      automountServiceAccountToken: false
      # They would come as variables named AULA_*.
      enableServiceLinks: false
      # The pause before the stop, 15 s for calls to finish, and 3 s for the last spans.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: aula
          image: aula:0.1.0
          args: [serve]
          env:
            - { name: AULA_DATA, value: /etc/aula/tokens }
            - { name: AULA_LISTEN, value: "0.0.0.0:7070" }
            - { name: AULA_METRICS_LISTEN, value: "0.0.0.0:9090" }
          envFrom:
            - configMapRef: { name: aula }
          ports:
            - { name: api, containerPort: 7070 }
            - { name: metrics, containerPort: 9090 }
          # It is alive from its first moment, however long it waits for the broker or catches up.
          livenessProbe:
            httpGet: { path: /live, port: metrics }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /ready, port: metrics }
            periodSeconds: 2
            timeoutSeconds: 5
          lifecycle:
            # New connections keep coming until every node has heard that this pod is going.
            preStop:
              sleep: { seconds: 5 }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tokens, mountPath: /etc/aula/tokens, readOnly: true }
      volumes:
        - name: tokens
          secret:
            secretName: aula-tokens
            defaultMode: 0440
            items:
              - { key: admin-token, path: admin-token }
              - { key: service-token, path: service-token }
---
apiVersion: v1
kind: Service
metadata: { name: aula }
spec:
  ports:
    - { name: api, port: 7070, targetPort: api }
