apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: expiry-intake }
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: intake }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: expiry-engine }
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: engine }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: expiry-relay }
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: relay }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: expiry-console }
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: console }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: expiry-gateway }
spec:
  minAvailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: gateway }
