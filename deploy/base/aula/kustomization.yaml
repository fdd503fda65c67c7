# One kind of Aula process. An overlay gives it the ConfigMap `aula`, and you the Secret `aula-tokens`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [aula.yaml]
labels:
  - pairs: { app.kubernetes.io/name: aula }
    includeSelectors: true
