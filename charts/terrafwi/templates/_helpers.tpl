{{- define "terrafwi.name" -}}
{{ ternary .Release.Name (printf "%s-terrafwi" .Release.Name) (contains "terrafwi" .Release.Name) | trunc 63 | trimSuffix "-" }}
{{- end }}

{{/* The gangs' network policies know the operator by app.kubernetes.io/name. */}}
{{- define "terrafwi.selector" -}}
app.kubernetes.io/name: terrafwi
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "terrafwi.labels" -}}
{{ include "terrafwi.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end }}

{{- define "terrafwi.metadata" -}}
name: {{ include "terrafwi.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "terrafwi.labels" . | nindent 2 }}
{{- end }}

{{- define "terrafwi.monitoringMetadata" -}}
{{ include "terrafwi.metadata" . }}
{{- with omit (.Values.metrics.labels | default dict) "grafana_dashboard" }}
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "terrafwi.image" -}}
{{ required "set image.repository to where you pushed the image built from the Dockerfile" .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}
