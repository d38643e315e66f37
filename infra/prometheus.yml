# For docker-compose.yml. A service's name resolves to all its containers, so every worker is found.
global:
  scrape_interval: 10s

scrape_configs:
  - job_name: goaround
    dns_sd_configs:
      - names: [streams, schedule, aircraft, crew, passenger, worker, prices]
        type: A
        port: 9464
        refresh_interval: 10s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
