apiVersion: apps/v1
kind: StatefulSet
metadata: { name: aula-nats }
spec:
  replicas: 3
  template:
    spec:
      # Two copies on one machine would be lost together.
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          minDomains: 3
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels: { app.kubernetes.io/name: aula-nats }
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: aula-nats }
      containers:
        - name: nats
          args: [--config, /etc/nats/config/cluster.conf]
          env:
            - name: POD_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            # Under the limit, so that it collects garbage before it is killed.
            - { name: GOMEMLIMIT, value: 1600MiB }
          envFrom:
            - prefix: PASSWORD_
              secretRef: { name: aula-nats-passwords }
          resources:
            requests: { cpu: "1", memory: 2Gi }
          volumeMounts:
            - { name: tls, mountPath: /etc/nats/tls, readOnly: true }
      volumes:
        - name: tls
          secret: { secretName: aula-nats-tls, defaultMode: 0440 }
  volumeClaimTemplates:
    - metadata: { name: store }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
