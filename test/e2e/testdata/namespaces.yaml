apiVersion: v1
kind: Namespace
metadata:
  name: terrafwi
  labels: {pod-security.kubernetes.io/enforce: restricted}
---
apiVersion: v1
kind: Namespace
metadata:
  name: runs
  labels: {pod-security.kubernetes.io/enforce: restricted}
