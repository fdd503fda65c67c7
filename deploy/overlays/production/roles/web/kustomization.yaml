# It calls the services with each person's own token, and never reaches the broker.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../role]
nameSuffix: -web
labels:
  - pairs: { app.kubernetes.io/component: web }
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
                  - { name: AULA_ROLE, value: web }
                  - name: AULA_OIDC_CLIENT_SECRET
                    valueFrom:
                      secretKeyRef: { name: aula-web, key: client-secret, optional: true }
                envFrom:
                  - configMapRef: { name: aula }
                  - configMapRef: { name: aula-web }
                resources:
                  requests: { cpu: 500m, memory: 512Mi }
                  limits: { memory: 2Gi }
            volumes:
              - name: tokens
                secret:
                  secretName: aula-web
                  items: [{ key: session-key, path: session-key }]
