# Two shards, at fixpit-1.fixpit and fixpit-2.fixpit. Needs Kubernetes 1.32, and the Secret of docs/deployment.md.
apiVersion: v1
kind: ConfigMap
metadata:
  name: fixpit
data:
  fixpit.toml: |
    [http]
    allowed_hosts = ["fixpit-1.fixpit", "fixpit-2.fixpit"]
---
# Headless, as a client must choose its shard: each has its own books and its own sequence numbers.
apiVersion: v1
kind: Service
metadata:
  name: fixpit
spec:
  clusterIP: None
  selector: {app: fixpit}
  ports:
    - {name: fix, port: 9878}
    - {name: http, port: 9880}
---
# Any sender may log on, so only the pods that are labelled as clients may connect.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: fixpit
spec:
  podSelector:
    matchLabels: {app: fixpit}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {fixpit-client: "true"}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: fixpit
spec:
  serviceName: fixpit
  replicas: 2 # the N of --shard. Another number moves symbols, and so needs new volumes
  ordinals:
    start: 1
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: fixpit}
  template:
    metadata:
      labels: {app: fixpit}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: fixpit
          image: registry.example/fixpit:0.1.0 # where you pushed it
          args: [serve, --host, 0.0.0.0, --allow-remote-wildcards, --config, /etc/fixpit/fixpit.toml, --shard, $(SHARD)/2]
          env:
            - name: SHARD
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['apps.kubernetes.io/pod-index']
            - name: FIXPIT_HTTP_TOKEN
              valueFrom:
                secretKeyRef: {name: fixpit, key: http-token}
          ports:
            - {name: fix, containerPort: 9878}
            - {name: http, containerPort: 9880}
          startupProbe: # recovery comes first
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 1Gi} # no limit on the processor: throttling would show as latency
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: config, mountPath: /etc/fixpit, readOnly: true}
      volumes:
        - name: config
          configMap: {name: fixpit}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
