# The annotations are in NGINX's dialect. Another controller needs the same: TLS to the pods, gRPC
# with long streams, large uploads and cookies, and no log of the calendars' paths.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: aula-api
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: GRPCS
    # Imports are streams of any length, and a watch may be quiet for long.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "3600"
spec:
  tls:
    - { hosts: [api.aula.example.edu], secretName: aula-public-tls }
  rules:
    - host: api.aula.example.edu
      http:
        paths:
          - path: /aula.v1.IntakeService
            pathType: Prefix
            backend: { service: { name: aula-intake, port: { name: api } } }
          - path: /aula.v1.AggregatorService
            pathType: Prefix
            backend: { service: { name: aula-aggregator, port: { name: api } } }
          - path: /aula.v1.MatcherService
            pathType: Prefix
            backend: { service: { name: aula-matcher, port: { name: api } } }
          - path: /aula.v1.PublisherService
            pathType: Prefix
            backend: { service: { name: aula-publisher, port: { name: api } } }
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: aula-web
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    nginx.ingress.kubernetes.io/proxy-body-size: 128m
    nginx.ingress.kubernetes.io/proxy-buffer-size: 16k
    nginx.ingress.kubernetes.io/proxy-read-timeout: "300"
spec:
  tls:
    - { hosts: [aula.example.edu], secretName: aula-public-tls }
  rules:
    - host: aula.example.edu
      http:
        paths:
          - path: /
            pathType: Prefix
            backend: { service: { name: aula-web, port: { name: api } } }
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: aula-calendars
  annotations:
    nginx.ingress.kubernetes.io/backend-protocol: HTTPS
    # A calendar's path is its secret.
    nginx.ingress.kubernetes.io/enable-access-log: "false"
spec:
  tls:
    - { hosts: [aula.example.edu], secretName: aula-public-tls }
  rules:
    - host: aula.example.edu
      http:
        paths:
          - path: /calendars
            pathType: Prefix
            backend: { service: { name: aula-publisher, port: { name: api } } }
