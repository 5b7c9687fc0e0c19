# Runs on the spot nodes of Amazon EKS, with their folders in S3. Replace each <word>. This has not been tried on EKS.
defaults:
  # With Karpenter or Auto Mode, use karpenter.sh/capacity-type: spot.
  nodeSelector: {eks.amazonaws.com/capacityType: SPOT}
  bucket: s3://<bucket>/runs
  objectStore:
    region: <region>
    # Create it in each namespace that has runs, and associate it with a role that may use the bucket.
    serviceAccountName: terrafwi-runs
