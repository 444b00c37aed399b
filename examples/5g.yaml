# A 5G broadcast service (TS 26.517) that repeats two objects with RaptorQ in one tracking area.
#   bmsc apply examples/5g.yaml
#   bmsc receive --from 239.255.10.4:40400 --out received --count 2
areas:
  stadium:
    sais: [200]
    tracking-areas:
      - { tac: 0000A1, cells: [000000010] }

services:
  stadium-weather:
    service-names: [Stadium weather]
    x-bmsc: { system: mbs-broadcast }
    sessions:
      carousel:
        session-start: now
        session-stop: +1h
        max-ingest-bitrate: 200
        geographical-area: [stadium]
        files-session:
          ingest-mode: Push
          display-base-url: http://stadium.example/
        x-bmsc:
          bearer: { address: 239.255.10.4, port: 40400 }
          fec: { scheme: raptorq, redundancy: 25 }
          mbs: { operating-mode: carousel }
        push: [files/forecast.json, files/forecast.html]
