{{- /* A template, because Helm never upgrades what is in a chart's crds folder. */}}
{{- if .Values.installCRD }}
{{ .Files.Get "files/crd.yaml" }}
{{- end }}
