# The operator stays on node1, since a test cuts node2 off.
nodeSelector: {kubernetes.io/hostname: node1}
progressInterval: 500ms
image: {pullPolicy: Never}
