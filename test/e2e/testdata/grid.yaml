# Everything but the records is derived.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: grid
spec:
  observations:
    records:
      - files: [records/*.sgy]
  inputs: {claimName: grid}
  execution:
    maxPods: 2
    resources:
      requests: {cpu: 50m}
