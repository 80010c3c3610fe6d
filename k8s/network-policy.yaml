# In: only monitoring, and the ingress to the console. Out: only DNS, Kafka and PostgreSQL. Narrow the destinations in your overlay.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: clearing-expiry }
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: clearing-expiry }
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
