apiVersion: 1
providers:
  - name: fixpit
    type: file
    options:
      path: /etc/grafana/dashboards
