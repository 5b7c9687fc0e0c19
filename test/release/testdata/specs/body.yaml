# Made-up records of a soft body, which call for a 3D stage. The stage is derived, on a mesh so coarse that it takes seconds.
apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  name: body
spec:
  observations:
    records:
      - files: [body/records]
  receivers: {quantity: Velocity, geophone: {frequency: 4.5}}
  initialModel:
    fromRecords: {band: [12, 40]}
  domain: {xRange: [-6, 24], yRange: [-2, 2], depth: 6, elementSize: 2, pml: {thickness: 4}}
  optimizer: {historySize: 2}
