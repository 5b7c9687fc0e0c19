apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  annotations:
    kubectl.kubernetes.io/last-applied-configuration: |
      {"apiVersion":"terrafwi.io/v1alpha1","kind":"InversionRun","metadata":{"annotations":{},"name":"records","namespace":"runs"},"spec":{"attenuation":{"q":20},"continuation":[{"duration":0.16,"iterations":2,"processing":{"band":[8,30],"estimateWavelet":true,"misfit":"Correlation"},"pulse":"hammer"},{"duration":0.16,"iterations":5,"processing":{"band":[8,45],"estimateWavelet":false,"misfit":"TraceNormalized","offsets":[1,12],"window":[0.01,0.15]},"pulse":"hammer","settleTolerance":0}],"domain":{"depth":6,"elementSize":3,"order":4,"pml":{"thickness":6},"xRange":[-6,6],"yRange":[-3,3]},"initialModel":{"profile":[{"density":1900,"depth":0,"vp":340,"vs":180},{"density":1900,"depth":6,"vp":410,"vs":220}]},"inputs":{"claimName":"records","subPath":"line1"},"observations":{"records":[{"files":["west.csv","east.csv"]}],"withhold":["east"]},"optimizer":{"bounds":{"vs":[120,280]},"parameters":["Vs"],"smoothing":[1,3,1]},"pulses":[{"name":"hammer","ricker":{"frequency":25}}],"receivers":{"components":["Vertical"],"geophone":{"frequency":4.5},"points":[[-2,0],[0,0],[2,0]],"quantity":"Velocity"},"regularization":{"type":"Tikhonov"},"shots":[{"name":"west","point":{"at":[-5.5,0],"force":1000}},{"name":"east","patch":{"pressure":1000,"xRange":[5,6],"yRange":[-0.5,0.5]}}],"solver":{"timeStep":0.01}}}
  creationTimestamp: "2026-12-23T18:29:19Z"
  generation: 1
  name: records
  namespace: runs
  resourceVersion: "479"
  uid: 044cd5ec-e267-471e-8b06-0b456b62db86
spec:
  attenuation:
    q: 20
  continuation:
  - duration: 0.16
    iterations: 2
    processing:
      band:
      - 8
      - 30
      estimateWavelet: true
      misfit: Correlation
    pulse: hammer
  - duration: 0.16
    iterations: 5
    processing:
      band:
      - 8
      - 45
      estimateWavelet: false
      misfit: TraceNormalized
      offsets:
      - 1
      - 12
      window:
      - 0.01
      - 0.15
    pulse: hammer
    settleTolerance: 0
  domain:
    depth: 6
    elementSize: 3
    order: 4
    pml:
      alpha: 5
      exponent: 2
      thickness: 6
    xRange:
    - -6
    - 6
    yRange:
    - -3
    - 3
  execution:
    backoffLimit: 6
    hangTimeoutSeconds: 600
    pods: 1
    ranksPerPod: 1
    startTimeoutSeconds: 900
  initialModel:
    profile:
    - density: 1900
      depth: 0
      vp: 340
      vs: 180
    - density: 1900
      depth: 6
      vp: 410
      vs: 220
  inputs:
    claimName: records
    subPath: line1
  observations:
    records:
    - files:
      - west.csv
      - east.csv
    withhold:
    - east
  optimizer:
    bounds:
      vs:
      - 120
      - 280
    historySize: 15
    parameters:
    - Vs
    preconditioner: Illumination
    smoothing:
    - 1
    - 3
    - 1
  pulses:
  - name: hammer
    ricker:
      frequency: 25
  receivers:
    components:
    - Vertical
    geophone:
      damping: 0.7
      frequency: 4.5
    points:
    - - -2
      - 0
    - - 0
      - 0
    - - 2
      - 0
    quantity: Velocity
  regularization:
    epsilon: 0.01
    type: Tikhonov
  shots:
  - name: west
    point:
      at:
      - -5.5
      - 0
      force: 1000
  - name: east
    patch:
      pressure: 1000
      xRange:
      - 5
      - 6
      yRange:
      - -0.5
      - 0.5
  solver:
    precision: Single
    timeStep: 0.01
    wavefieldMemoryMiB: 4096
  storage:
    deletionPolicy: Retain
status:
  completionTime: "2026-12-23T18:29:19Z"
  conditions:
  - lastTransitionTime: "2026-12-23T18:29:19Z"
    message: 'spec.solver.timeStep: 0.01 s is unstable on this mesh and initial model;
      use at most 0.00097 s, or leave it out'
    observedGeneration: 1
    reason: InvalidInput
    status: "False"
    type: Ready
  - lastTransitionTime: "2026-12-23T18:29:19Z"
    message: 'spec.solver.timeStep: 0.01 s is unstable on this mesh and initial model;
      use at most 0.00097 s, or leave it out'
    observedGeneration: 1
    reason: InvalidInput
    status: "True"
    type: Stalled
  iteration: 0
  message: 'spec.solver.timeStep: 0.01 s is unstable on this mesh and initial model;
    use at most 0.00097 s, or leave it out'
  observedGeneration: 1
  phase: Failed
  reason: InvalidInput
