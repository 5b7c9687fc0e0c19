{{- if and .Values.aggregateRoles (not .Values.watchNamespace) }}
{{- range $role, $verbs := dict "view" "get, list, watch" "edit" "create, update, patch, delete, deletecollection" }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "terrafwi.name" $ }}-{{ $role }}
  labels:
    {{- include "terrafwi.labels" $ | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-{{ $role }}: "true"
rules:
  - {apiGroups: [terrafwi.io], resources: [inversionruns, inversioncampaigns], verbs: [{{ $verbs }}]}
{{- end }}
{{- end }}
