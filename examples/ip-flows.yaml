# The example of Tovar, Vasques, Pacheco and Ferreira, “Industrial multimedia over factory-floor networks”.
# Shifting the flows lowers their peak from 1.9 to 1.3 ms.
format: 1
name: Five IP flows
bus:
  ring_latency: 0.1 ms
dispatcher:
  cycle: 20 ms
masters:
  - address: 1
    flows:
      - {name: IPH1, period: 20 ms, cycle: 100 us}
      - {name: IPH2, period: 60 ms, cycle: 200 us}
      - {name: IPH3, period: 60 ms, cycle: 200 us}
      - {name: IPH4, period: 80 ms, cycle: 400 us}
      - {name: IPH5, period: 80 ms, cycle: 1000 us}
