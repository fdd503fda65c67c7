# What every role has. Each of the folders beside this makes one of it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../../../base/aula, budget.yaml]
patches:
  - path: deployment.yaml
