# Runs on the spot nodes of GKE, Standard or Autopilot, with their folders in Cloud Storage. Replace each <word>. This has not been tried on GKE.
defaults:
  # With one architecture, workers need no affinity to their leader.
  nodeSelector: {cloud.google.com/gke-spot: "true", kubernetes.io/arch: amd64}
  tolerations: [{key: cloud.google.com/gke-spot, value: "true", effect: NoSchedule}]
  bucket: gs://<bucket>/runs
  objectStore:
    # Create it in each namespace that has runs, and give its principal roles/storage.objectUser on the bucket.
    serviceAccountName: terrafwi-runs
