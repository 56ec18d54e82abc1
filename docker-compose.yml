# docker compose up                  the exchange, Prometheus and Grafana
# docker compose --profile load up   and ten minutes of orders to look at
name: fixpit

x-fixpit: &fixpit
  build:
    context: .
    dockerfile: docker/Dockerfile
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  fixpit:
    <<: *fixpit
    # Any sender may log on, which is safe only while the ports are published on 127.0.0.1.
    command: [serve, --host, 0.0.0.0, --allow-remote-wildcards, --config, /etc/fixpit.toml]
    ports:
      - 127.0.0.1:9878:9878
      - 127.0.0.1:9880:9880
    environment:
      FIXPIT_HTTP_TOKEN: ${FIXPIT_HTTP_TOKEN:-} # if empty, the container makes one and prints it
    volumes:
      - data:/data
      - ./docker/fixpit.toml:/etc/fixpit.toml:ro

  prometheus:
    image: prom/prometheus:v3.5.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - metrics:/prometheus
      - ./docker/prometheus.yml:/etc/prometheus/prometheus.yml:ro

  grafana:
    image: grafana/grafana:12.1.0
    depends_on: [prometheus]
    ports:
      - 127.0.0.1:3000:3000
    # Anyone who reaches it may look. Nobody can log in, so the default password opens nothing.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fixpit.json
    volumes:
      - ./docker/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./docker/grafana/dashboards:/etc/grafana/dashboards:ro

  load:
    <<: *fixpit
    profiles: [load]
    command: [load, --host, fixpit, --sessions, "2", --rate, "1000", --duration, "600"]
    depends_on:
      fixpit:
        condition: service_healthy
    healthcheck:
      disable: true

volumes:
  data:
  metrics:
