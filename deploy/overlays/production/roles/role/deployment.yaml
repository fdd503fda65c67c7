apiVersion: apps/v1
kind: Deployment
metadata: { name: aula }
spec:
  template:
    spec:
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: aula }
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: aula }
      containers:
        - name: aula
          envFrom:
            - configMapRef: { name: aula }
            - configMapRef: { name: aula-store }
          volumeMounts:
            - { name: tls, mountPath: /etc/aula/tls, readOnly: true }
      volumes:
        - name: tls
          secret: { secretName: aula-tls, defaultMode: 0440 }
