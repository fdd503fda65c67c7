apiVersion: v1
kind: Namespace
metadata:
  name: aula
  labels: { pod-security.kubernetes.io/enforce: restricted }
