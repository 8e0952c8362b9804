# A devnet on PostgreSQL: `docker compose up --wait`. Whoever can reach a devnet controls it, so its
# ports are published on loopback only, and the database's not at all.
name: txkiln

services:
  txkiln:
    build: .
    command: ["serve", "--dev"]
    environment:
      TXKILN_DB: postgresql://txkiln:devnet@postgres/txkiln
      TXKILN_HTTP_HOST: txkiln
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped

  postgres:
    image: postgres:16
    environment:
      POSTGRES_USER: txkiln
      POSTGRES_PASSWORD: devnet
      POSTGRES_DB: txkiln
    volumes:
      - ledger:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that initializes a new volume answers on its socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "txkiln"]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  ledger:
