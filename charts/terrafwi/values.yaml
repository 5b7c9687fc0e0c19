# The image built from the Dockerfile. It serves the operator and, by default, the solver pods.
image:
  repository: "" # required: where you pushed it
  tag: "" # default: the chart's appVersion
  pullPolicy: IfNotPresent
  architectures: [amd64, arm64] # those that you built it for; the solver pods keep to such nodes
# For the operator's pod. A run names its own in spec.execution.imagePullSecrets.
imagePullSecrets: []

# Install and upgrade the CRDs with the release. Uninstalling keeps them, and so keeps the runs and campaigns.
installCRD: true
# Serve only this namespace, with a Role instead of a ClusterRole. Empty serves all.
watchNamespace: ""
# Let whoever has the built-in view, edit or admin role do the same with runs and campaigns. Not with watchNamespace.
aggregateRoles: true

# For the fields of spec.execution, spec.storage and spec.objectStore that a run leaves out. They apply from its next gang or claim on.
defaults:
  nodeSelector: {}
  tolerations: []
  queueName: ""
  imagePullSecrets: []
  requireOneZone: false
  storageClassName: ""
  # s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX. New runs then keep their folders there, as NAMESPACE/NAME, and need no claim.
  bucket: ""
  # As spec.objectStore: endpoint, region, account, and a secretName or a serviceAccountName that each run's namespace has.
  objectStore: {}

# The group that owns the runs' volumes. 0 leaves it to the cluster, as OpenShift requires.
fsGroup: 65532
# Isolate each gang of pods with a NetworkPolicy.
networkPolicy: true
# The time between updates of a running run's status.
progressInterval: 5s

# The operator's own pods. Replicas elect a leader.
replicas: 1
logLevel: info
resources:
  requests: {cpu: 50m, memory: 128Mi}
  limits: {memory: 512Mi}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""
podAnnotations: {}
podLabels: {}

metrics:
  # Create a ServiceMonitor. It needs the Prometheus operator's CRDs.
  serviceMonitor: false
  # Create a PrometheusRule with the alerts of files/alerts.yaml. It needs those CRDs too.
  alerts: false
  # Create a ConfigMap with files/dashboard.json, labelled for Grafana's sidecar.
  dashboard: false
  # More labels for those three, if Prometheus or Grafana selects by them.
  labels: {}
