# Apache Kafka, Redis and the daemon on one machine. See docs/operations.md.
#
#   export ROSTERD_HTTP_TOKEN=$(openssl rand -hex 16)   # the board's password, with any user name
#   docker compose up --build --wait
name: rosterd

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports:
      - "127.0.0.1:9092:9092"
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      # Kafka tells each client where to come back to, so the host and the other containers need a listener each.
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # A lost store is rebuilt from the topics, so they keep everything.
      KAFKA_LOG_RETENTION_MS: "-1"
      # One broker has no copy to fall back on, so it flushes before it acknowledges.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 15s
      timeout: 15s
      start_period: 60s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    ports:
      - "127.0.0.1:6379:6379"
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 30s

  rosterd:
    build: .
    restart: unless-stopped
    stop_grace_period: 20s
    depends_on:
      kafka: {condition: service_healthy}
      redis: {condition: service_healthy}
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      ROSTERD_KAFKA_BROKERS: kafka:19092
      # A container's host name changes when it is made anew, and the group would wait for the old one.
      ROSTERD_KAFKA_INSTANCE: compose
      ROSTERD_REDIS_URL: redis://redis:6379
      ROSTERD_HTTP_LISTEN: 0.0.0.0:8080
      # Without a token, only the health checks are served.
      ROSTERD_HTTP_TOKEN: ${ROSTERD_HTTP_TOKEN:-}
      ROSTERD_HORIZON_TIMEZONE: ${ROSTERD_HORIZON_TIMEZONE:-UTC}
    healthcheck:
      test: [CMD, wget, -q, -O, "-", "http://127.0.0.1:8080/readyz"]
      interval: 5s
      timeout: 3s
      start_period: 60s

volumes:
  kafka:
  redis:
