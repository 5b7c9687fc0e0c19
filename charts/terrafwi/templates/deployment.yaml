apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "terrafwi.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  selector:
    matchLabels:
      {{- include "terrafwi.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- merge (include "terrafwi.labels" . | fromYaml) .Values.podLabels | toYaml | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations:
        {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "terrafwi.name" . }}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      {{- range $key := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
      {{- with get $.Values $key }}
      {{ $key }}: {{ toJson . }}
      {{- end }}
      {{- end }}
      containers:
        - name: manager
          image: {{ include "terrafwi.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: [manager]
          args:
            - -solver-image={{ include "terrafwi.image" . }}
            - -solver-image-pull-policy={{ .Values.image.pullPolicy }}
            - -namespace={{ .Release.Namespace }}
            - -watch-namespace={{ .Values.watchNamespace }}
            - -fs-group={{ int64 .Values.fsGroup }}
            - -network-policy={{ .Values.networkPolicy }}
            - -progress-interval={{ .Values.progressInterval }}
            - {{ merge (dict "architectures" .Values.image.architectures) (.Values.defaults | default dict) | toJson | printf "-defaults=%s" | quote }}
            - -log-level={{ .Values.logLevel }}
          ports:
            - {name: metrics, containerPort: 8080}
            - {name: probes, containerPort: 8081}
          livenessProbe:
            httpGet: {path: /healthz, port: probes}
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: probes}
            periodSeconds: 5
            timeoutSeconds: 3
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
