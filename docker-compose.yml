# Put POSTGRES_PASSWORD and the settings of docs/operations.md in a file named .env, then: docker compose up
x-airdocket: &airdocket
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  env_file: .env
  environment:
    DATABASE_URL: postgres://airdocket@postgres/airdocket
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    AIRDOCKET_URL: ${AIRDOCKET_URL:-http://127.0.0.1:8000}
  volumes:
    # The stored files, and the secret key that the first process makes.
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *airdocket
    command: [airdocket, serve, --only, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      # To this machine only: a TLS proxy belongs in front.
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      start_period: 2m

  worker:
    <<: *airdocket
    command: [airdocket, serve, --only, worker]
    healthcheck:
      test: [CMD, celery, --app=config, inspect, ping, --timeout=5]
      interval: 1m
      start_period: 2m

  beat:
    <<: *airdocket
    command: [airdocket, serve, --only, beat]
    healthcheck:
      # Beat answers nobody, so it is judged by whether the sweep has run.
      test:
        - CMD
        - airdocket
        - shell
        - --command=from records.heartbeats import sweep_is_overdue; raise SystemExit(sweep_is_overdue())
      interval: 1m
      start_period: 2m

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: airdocket
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=airdocket]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that the next sweep does not make again.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  database:
