# Overlay this with your namespace, image, brokers and configuration. docs/deployment.md says how.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - workloads.yaml
  - disruption-budgets.yaml
  - network-policy.yaml
images:
  - name: clearing-expiry
    newTag: 0.1.0
configMapGenerator:
  - name: expiry-environment
    literals:
      - KAFKA_BROKERS=kafka:9093
      - KAFKA_TLS=true
      - KAFKA_SASL_MECHANISM=scram-sha-512
      - EXPIRY_CONFIG=/etc/expiry/config.json
      - EXPIRY_CHECKPOINT=/checkpoints/checkpoint
      - EXPIRY_MONITORING=0.0.0.0:9464
  - name: expiry-config
    files:
      - config.json
