# Runs on the spot nodes of AKS, with their folders in Azure's blobs. Replace each <word>. This has not been tried on AKS.
defaults:
  nodeSelector: {kubernetes.azure.com/scalesetpriority: spot}
  tolerations: [{key: kubernetes.azure.com/scalesetpriority, value: spot, effect: NoSchedule}]
  bucket: azblob://<container>/runs
  objectStore:
    account: <account>
    # Create it in each namespace that has runs. Its annotation azure.workload.identity/client-id names
    # a federated identity that has the role Storage Blob Data Contributor.
    serviceAccountName: terrafwi-runs
