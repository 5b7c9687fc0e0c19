# The runs of specs/flat.yaml and specs/body.yaml, with their folders in a bucket.
apiVersion: terrafwi.io/v1alpha1
kind: InversionCampaign
metadata:
  name: north
spec:
  template:
    observations:
      records:
        - files: [records]
    receivers: {quantity: Velocity, geophone: {frequency: 4.5}}
    inputs: {claimName: surveys}
    storage: {bucket: s3://ground/runs}
  surveys: [flat]
  runs:
    - name: body
      set:
        inputs.subPath: body
        initialModel: {fromRecords: {band: [12, 40]}}
        domain: {xRange: [-6, 24], yRange: [-2, 2], depth: 6, elementSize: 2, pml: {thickness: 4}}
        optimizer: {historySize: 2}
