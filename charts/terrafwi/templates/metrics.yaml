apiVersion: v1
kind: Service
metadata:
  {{- include "terrafwi.metadata" . | nindent 2 }}
spec:
  selector:
    {{- include "terrafwi.selector" . | nindent 4 }}
  ports:
    - {name: metrics, port: 8080, targetPort: metrics}
{{- if .Values.metrics.serviceMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- include "terrafwi.monitoringMetadata" . | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "terrafwi.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
{{- end }}
{{- if .Values.metrics.alerts }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "terrafwi.monitoringMetadata" . | nindent 2 }}
spec:
  {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.metrics.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "terrafwi.monitoringMetadata" . | nindent 2 }}
    grafana_dashboard: "1"
data:
  terrafwi.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
