global:
  scrape_interval: 1s

scrape_configs:
  - job_name: fixpit
    static_configs:
      - targets: ["fixpit:9880"]
