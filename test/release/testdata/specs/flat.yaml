# Made-up records of 4 m of soil, at 200 m/s, on rock of 420 m/s. The run ends with its layers.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: flat
spec:
  observations:
    records:
      - files: [flat/records]
  receivers: {quantity: Velocity, geophone: {frequency: 4.5}}
