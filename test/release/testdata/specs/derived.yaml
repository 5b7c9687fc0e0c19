# The records of body.yaml, with the mesh derived too.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: derived
spec:
  observations:
    records:
      - files: [body/records]
  receivers: {quantity: Velocity, geophone: {frequency: 4.5}}
