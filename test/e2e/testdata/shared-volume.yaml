# A ReadWriteOnce volume that is tied to no node.
apiVersion: v1
kind: PersistentVolume
metadata:
  name: shared
spec:
  capacity: {storage: 1Gi}
  accessModes: [ReadWriteOnce]
  hostPath: {path: /var/lib/shared-volume, type: DirectoryOrCreate}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: shared
spec:
  storageClassName: ""
  volumeName: shared
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 1Gi}
