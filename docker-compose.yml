# The BM-SC as one container a role. docs/deployment.md explains it.

x-settings: &settings
  DATABASE_URL: postgres://bmsc:${POSTGRES_PASSWORD:-bmsc}@postgres:5432/bmsc
  REDIS_URL: redis://redis:6379
  BMSC_DATA_DIR: /data
  BMSC_HOST: 0.0.0.0
  BMSC_PUBLIC_HOST: localhost
  BMSC_API_PORT: '8443'
  BMSC_INGEST_PORT: '8444'
  BMSC_UNICAST_PORT: '8080'
  BMSC_HEALTH_PORT: '8090'
  BMSC_SACH_PORT: '55555'
  BMSC_PACKET_PORT_POOL: 30000-30039
  # The sender's address. The other roles name it to receivers as the source.
  BMSC_INTERFACE: 172.29.26.10
  BMSC_LAB_HOSTS: ${BMSC_LAB_HOSTS:-127.0.0.0/8,host.docker.internal}

x-role: &role
  build: { context: ., target: runtime }
  init: true
  restart: unless-stopped
  environment: *settings
  volumes: ['data:/data']
  extra_hosts: ['host.docker.internal:host-gateway']
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8090/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 5s
    timeout: 5s
    retries: 5
    start_period: 60s

services:
  postgres:
    image: postgres:18-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: bmsc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-bmsc}
      POSTGRES_DB: bmsc
    volumes: ['database:/var/lib/postgresql']
    healthcheck:
      # Over TCP, because the server that creates the database listens on a Unix socket only.
      test: [CMD, pg_isready, -h, 127.0.0.1, -p, '5432', -U, bmsc]
      interval: 2s
      retries: 30

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Jobs are only wake-up calls, so nothing is kept on disk.
    command: [redis-server, --bind, 0.0.0.0, --port, '6379', --save, '', --hz, '100']
    healthcheck:
      test: [CMD, redis-cli, -p, '6379', ping]
      interval: 2s
      retries: 30

  api:
    <<: *role
    command: [node, bin/bmsc.js, serve, --role, api]
    # Its certificate carries this name.
    hostname: api
    ports: ['127.0.0.1:8443:8443']

  ingest:
    <<: *role
    command: [node, bin/bmsc.js, serve, --role, ingest]
    ports: ['127.0.0.1:8444:8444']
    networks:
      default: { ipv4_address: 172.29.26.11 }

  sender:
    <<: *role
    command: [node, bin/bmsc.js, serve, --role, sender]
    ports: ['127.0.0.1:30000-30039:30000-30039/udp']
    networks:
      default: { ipv4_address: 172.29.26.10 }

  unicast:
    <<: *role
    command: [node, bin/bmsc.js, serve, --role, unicast]
    ports: ['127.0.0.1:8080:8080']

  # Further transcoding nodes beside the one in ingest. It can be scaled.
  transcode:
    <<: *role
    profiles: [transcode]
    command: [node, bin/bmsc.js, serve, --role, transcode]

  test:
    profiles: [test]
    build: { context: ., target: test }
    init: true
    command: [node, node_modules/jest/bin/jest.js, test/server/end-to-end.spec.ts]
    # In the ingest role's network, the tests' origin is on that role's loopback, push URLs work as they are handed
    # out, and the sender's multicast arrives over the bridge.
    network_mode: service:ingest
    environment:
      CI: 'true'
      BMSC_TEST_STACK: https://api:8443
      BMSC_DATA_DIR: /data
      BMSC_INTERFACE: 172.29.26.11
    volumes: ['data:/data:ro']
    depends_on:
      api: { condition: service_healthy }
      ingest: { condition: service_healthy }
      sender: { condition: service_healthy }
      unicast: { condition: service_healthy }

networks:
  default:
    ipam:
      # Addresses that Docker hands out stay clear of the fixed ones.
      config: [{ subnet: 172.29.26.0/24, ip_range: 172.29.26.128/25, gateway: 172.29.26.1 }]

volumes:
  database:
  data:
