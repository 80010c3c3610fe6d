# A rehearsal on one machine: `docker compose up --build` plays the example through real topics.
# The servers are reachable only from these containers, so the database needs no password.
name: clearing-expiry

x-expiry: &expiry
  build: .
  read_only: true
  environment: &environment
    DATABASE_URL: postgres://expiry@postgres/expiry
    KAFKA_BROKERS: kafka:9092
    EXPIRY_REHEARSAL: 'true'
    EXPIRY_SECRET: example

x-service: &service
  <<: *expiry
  restart: on-failure
  depends_on:
    postgres: { condition: service_healthy }
    topics: { condition: service_completed_successfully }

services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: expiry
      POSTGRES_HOST_AUTH_METHOD: trust
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=expiry]
      interval: 2s
      retries: 30

  kafka:
    image: apache/kafka:4.1.2
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:9092', --list]
      interval: 5s
      timeout: 20s
      retries: 30

  topics:
    <<: *expiry
    command: [topics]
    depends_on:
      kafka: { condition: service_healthy }

  intake:
    <<: *service
    command: [serve, intake]

  engine:
    <<: *service
    command: [serve, engine]

  relay:
    <<: *service
    command: [serve, relay]

  # There is no default token: export CONSOLE_TOKEN=$(openssl rand -hex 16) first.
  console:
    <<: *service
    command: [serve, console]
    ports: ['127.0.0.1:8080:8080']
    environment:
      <<: *environment
      EXPIRY_CONSOLE: 0.0.0.0:8080
      EXPIRY_CONSOLE_USERS: president:${CONSOLE_TOKEN:?set CONSOLE_TOKEN to 20 or more random letters and digits}

  # It starts only if MEMBER_TOKEN is set in the same way, for member 303.
  gateway:
    <<: *service
    restart: on-failure:3
    command: [serve, gateway]
    ports: ['127.0.0.1:8081:8081']
    environment:
      KAFKA_BROKERS: kafka:9092
      EXPIRY_REHEARSAL: 'true'
      EXPIRY_GATEWAY: 0.0.0.0:8081
      EXPIRY_GATEWAY_USERS: 303:back-office:${MEMBER_TOKEN:-}

  example:
    <<: *service
    command: [publish, examples/wheat-corn-2018-12.ndjson, --advance-clock, '2018-11-24T00:00:00-06:00']

  summary:
    <<: *service
    command: [summary, --wait-for, ZCW/2018-12]
