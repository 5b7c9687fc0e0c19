apiVersion: terrafwi.io/v1alpha1
kind: InversionRun
metadata:
  annotations:
    kubectl.kubernetes.io/last-applied-configuration: |
      {"apiVersion":"terrafwi.io/v1alpha1","kind":"InversionRun","metadata":{"annotations":{},"name":"paused","namespace":"runs"},"spec":{"continuation":[{"duration":0.18,"finalRegularizationRatio":0.1,"iterations":4,"pulse":"low","regularizationRatio":0.3},{"duration":0.15,"iterations":400,"pulse":"high","settleTolerance":0}],"domain":{"depth":10,"elementSize":2.5,"pml":{"thickness":5},"xRange":[-5,5],"yRange":[-5,5]},"execution":{"backoffLimit":3,"podLabels":{"site":"north"},"pods":2,"resources":{"limits":{"memory":"1Gi"},"requests":{"cpu":"100m"}},"tolerations":[{"key":"batch","operator":"Exists"}]},"initialModel":{"layers":[{"density":2000,"lambdaMPa":80,"muMPa":80,"top":0}]},"observations":{"synthetic":{"model":{"layers":[{"density":2000,"lambdaMPa":80,"muMPa":70,"top":0},{"density":2000,"lambdaMPa":110,"muMPa":110,"top":3}]},"noise":{"level":0.01,"seed":3},"refinement":1}},"optimizer":{"bounds":{"lambdaMPa":[40,150],"muMPa":[40,150]},"lambdaBiasIterations":5},"pulses":[{"name":"low","preset":"p30"},{"name":"high","preset":"p40"}],"receivers":{"grid":{"spacing":2,"xRange":[-4,4],"yRange":[-4,4]}},"regularization":{"type":"TotalVariation"},"shots":[{"name":"west","point":{"at":[-3,0.5],"force":1000}}],"storage":{"size":"1Gi","storageClassName":"local"}}}
  creationTimestamp: "2026-12-23T18:29:19Z"
  generation: 2
  name: paused
  namespace: runs
  resourceVersion: "576"
  uid: f1d34780-351a-46dc-8fe2-fc35b3a7c750
spec:
  continuation:
  - duration: 0.18
    finalRegularizationRatio: 0.1
    iterations: 4
    pulse: low
    regularizationRatio: 0.3
  - duration: 0.15
    iterations: 400
    pulse: high
    settleTolerance: 0
  domain:
    depth: 10
    elementSize: 2.5
    order: 2
    pml:
      alpha: 5
      exponent: 2
      thickness: 5
    xRange:
    - -5
    - 5
    yRange:
    - -5
    - 5
  execution:
    backoffLimit: 3
    hangTimeoutSeconds: 600
    podLabels:
      site: north
    pods: 2
    ranksPerPod: 1
    resources:
      limits:
        memory: 1Gi
      requests:
        cpu: 100m
    startTimeoutSeconds: 900
    tolerations:
    - key: batch
      operator: Exists
  initialModel:
    layers:
    - density: 2000
      lambdaMPa: 80
      muMPa: 80
      top: 0
  observations:
    synthetic:
      model:
        layers:
        - density: 2000
          lambdaMPa: 80
          muMPa: 70
          top: 0
        - density: 2000
          lambdaMPa: 110
          muMPa: 110
          top: 3
      noise:
        level: 0.01
        seed: 3
      refinement: 1
  optimizer:
    bounds:
      lambdaMPa:
      - 40
      - 150
      muMPa:
      - 40
      - 150
    historySize: 15
    lambdaBiasIterations: 5
    parameters:
    - Lambda
    - Mu
    preconditioner: Illumination
  pulses:
  - name: low
    preset: p30
  - name: high
    preset: p40
  receivers:
    grid:
      spacing: 2
      xRange:
      - -4
      - 4
      yRange:
      - -4
      - 4
  regularization:
    epsilon: 0.01
    type: TotalVariation
  shots:
  - name: west
    point:
      at:
      - -3
      - 0.5
      force: 1000
  solver:
    precision: Single
    wavefieldMemoryMiB: 4096
  storage:
    deletionPolicy: Retain
    size: 1Gi
    storageClassName: local
  suspend: true
status:
  attempt: 1
  checkpoint: checkpoints/stage02-iteration0000011.ckpt
  claimName: paused-results
  conditions:
  - lastTransitionTime: "2026-12-23T18:29:19Z"
    message: set spec.suspend to false to resume
    observedGeneration: 2
    reason: Suspended
    status: "False"
    type: Ready
  correlation: 0.9974796210837368
  endedAttempt:
    message: set spec.suspend to false to resume
    number: 1
    reason: Suspended
  history:
  - iteration: 0
    misfit: 3.969862462018024e-15
    stage: 1
  - iteration: 1
    misfit: 3.659900306111837e-15
    stage: 1
  - iteration: 2
    misfit: 1.8153148572319216e-15
    stage: 1
  - iteration: 3
    misfit: 1.490913029844657e-15
    stage: 1
  - iteration: 4
    misfit: 4.4346008978337144e-16
    stage: 1
  - iteration: 4
    misfit: 5.542505024442156e-16
    stage: 2
  - iteration: 5
    misfit: 5.057077085854474e-16
    stage: 2
  - iteration: 6
    misfit: 4.1879862740654426e-16
    stage: 2
  - iteration: 7
    misfit: 3.8799666354749103e-16
    stage: 2
  - iteration: 8
    misfit: 3.1781787871330534e-16
    stage: 2
  - iteration: 9
    misfit: 2.5295924725514503e-16
    stage: 2
  - iteration: 10
    misfit: 1.354109528808711e-16
    stage: 2
  - iteration: 11
    misfit: 7.686586260339367e-17
    stage: 2
  image: localhost/terrafwi:e2e
  initialMisfit: 5.542505024442156e-16
  iteration: 11
  message: set spec.suspend to false to resume
  misfit: 7.686586260339367e-17
  modelError:
    lambda: 0.08303620463417753
    mu: 0.1095042759055298
  observedGeneration: 2
  phase: Suspended
  plannedIterations: 404
  reason: Suspended
  secondsPerIteration: 0.32
  stage: 2
  startTime: "2026-12-23T18:29:19Z"
  stopReasons:
  - IterationsSpent
  warnings:
  - stage 2 has 4.3 nodes per shortest wavelength; below 5 the mesh distorts the waves,
    so lower domain.elementSize or the frequency
  waveSolves: 30
