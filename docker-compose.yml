# The live system on one host: docker compose up --build --wait
# Nothing here asks for a password, so ports are published on loopback only.
name: goaround

x-goaround: &goaround
  image: goaround:local
  pull_policy: never
  init: true
  environment:
    GOAROUND_KAFKA: kafka:19092
    GOAROUND_REDIS_URL: redis://redis:6379/0

x-service: &service
  <<: *goaround
  restart: unless-stopped
  stop_grace_period: 20s
  volumes:
    - kernels:/var/cache/goaround
  depends_on:
    topics:
      condition: service_completed_successfully
    redis:
      condition: service_healthy
  healthcheck:
    test: [CMD, python, -m, goaround.monitoring.probe]
    interval: 10s
    timeout: 5s
    retries: 3
    start_period: 300s # the first start compiles the kernels

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports:
      - 127.0.0.1:9092:9092
    volumes:
      - kafka:/var/lib/kafka/data
    env_file: infra/kafka.env
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:19093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://localhost:19093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 20s
      timeout: 20s
      retries: 3
      start_period: 120s

  redis:
    image: valkey/valkey:9
    restart: unless-stopped
    command: [valkey-server, --save, "", --maxmemory, 512mb, --maxmemory-policy, allkeys-lru]
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 5s
      timeout: 3s
      retries: 3

  topics:
    <<: *goaround
    build:
      context: .
      dockerfile: infra/Dockerfile
    command: [topics]
    depends_on:
      kafka:
        condition: service_healthy

  streams:
    <<: *service
    command: [service, streams]

  schedule:
    <<: *service
    command: [service, schedule]

  aircraft:
    <<: *service
    command: [service, aircraft]

  crew:
    <<: *service
    command: [service, crew]

  passenger:
    <<: *service
    command: [service, passenger]

  worker:
    <<: *service
    command: [service, worker]
    deploy:
      replicas: 2

  prices:
    <<: *service
    command: [service, prices]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./infra/prometheus.yml:/etc/prometheus/prometheus.yml:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
      interval: 10s
      timeout: 5s
      retries: 3

volumes:
  kafka:
  kernels:
