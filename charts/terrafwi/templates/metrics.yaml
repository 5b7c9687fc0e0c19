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
  {{- include "terrafwi.metadata" . | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "terrafwi.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
{{- end }}
