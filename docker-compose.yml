# See docs/how-to/deploy-for-a-bank.md. The two passwords come from a file named .env, and other
# settings from macrodesk.env.
name: macrodesk

x-macrodesk: &macrodesk
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file:
    - path: macrodesk.env
      required: false
  environment:
    MACRODESK_DATABASE_URL: postgresql://macrodesk@postgres:5432/macrodesk
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    MACRODESK_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  volumes:
    - artifacts:/data/artifacts
    - kernels:/data/cache
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-check: &check
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: macrodesk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, macrodesk]
      interval: 5s
      retries: 12

  # It keeps nothing on disk, since the database knows every job.
  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *macrodesk
    command: [macrodesk, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *macrodesk
    command: [macrodesk, api, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *check
      test: [CMD, macrodesk, health, api, --port, "8000"]

  estimations:
    <<: *macrodesk
    command: [macrodesk, worker, estimations, --processes, "${ESTIMATION_PROCESSES:-4}"]
    # Between containers, these do what `nice` does between processes. The others have 1024.
    cpu_shares: 110
    healthcheck:
      <<: *check
      test: [CMD, macrodesk, health, estimations]

  scenarios:
    <<: *macrodesk
    command: [macrodesk, worker, scenarios, --processes, "${SCENARIO_PROCESSES:-2}"]
    cpu_shares: 420
    healthcheck:
      <<: *check
      test: [CMD, macrodesk, health, scenarios]

  beat:
    <<: *macrodesk
    command: [macrodesk, beat]
    healthcheck:
      <<: *check
      test: [CMD, macrodesk, health, beat]

volumes:
  database:
  artifacts:
  kernels:
