# One server, two workers and Redis. APP_ID, PRIVATE_KEY and WEBHOOK_SECRET come from .env.
x-odr-guard: &odr-guard
  build: .
  init: true
  restart: unless-stopped
  # Longer than ODR_DRAIN_SECONDS.
  stop_grace_period: 40s
  env_file: .env
  environment:
    REDIS_URL: redis://redis:6379
    NODE_ENV: production
  depends_on:
    redis:
      condition: service_healthy

services:
  serve:
    <<: *odr-guard
    command: serve
    ports:
      - 127.0.0.1:3000:3000

  # Each worker gets a volume of its own from the image. It holds only what can be fetched again.
  worker:
    <<: *odr-guard
    command: worker
    deploy:
      replicas: 2

  redis:
    image: redis:7-bookworm
    # A job must be on disk before its webhook is answered, and must never be evicted.
    command: redis-server --appendonly yes --appendfsync always --maxmemory 2gb --maxmemory-policy noeviction
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  redis:
