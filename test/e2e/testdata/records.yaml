# Everything but the records is derived.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: records
spec:
  observations:
    records:
      - files: [records/*.sgy]
  inputs: {claimName: line}
  execution:
    pods: 2
    resources:
      requests: {cpu: 50m}
