format: 1
output: runs
networks:
  - network: class.csv
    name: measured
    susceptibility: fit.csv
    watch: [p03]
