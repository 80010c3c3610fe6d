# In: only monitoring, and the ingress to the console. Out: only DNS, Kafka and PostgreSQL. Narrow the destinations in your overlay.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: clearing-expiry }
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: NotIn, values: [gateway] }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports:
        - { port: 9464 }
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: ingress }
      ports:
        - { port: 8080 }
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
        - { port: 9093 }
        - { port: 5432 }
---
# The gateway is reached from the members' ingress, which reaches nothing else, and has no way to the database.
# For single sign-on, let it and the console out to the provider.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: expiry-gateway }
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry, app.kubernetes.io/component: gateway }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports:
        - { port: 9464 }
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: members-ingress }
      ports:
        - { port: 8081 }
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
        - { port: 9093 }
