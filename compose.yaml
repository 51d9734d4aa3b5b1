# Put DISCORD_TOKEN=... in a file named .env beside this one, then run
# `docker compose up --detach --build`. See docs/deploying.md.
services:
  usher:
    build: .
    env_file: .env
    volumes:
      - data:/usher/data
      # - ./config.toml:/usher/config.toml:ro
    restart: unless-stopped
    stop_grace_period: 30s
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  data:
