# A provider repeats two files in a city, through a channel that gets worse and then recovers.
#   bmsc apply examples/files.yaml
#   bmsc receive --from 239.255.10.1:40100 --out received --count 2
areas:
  city:
    sais: [100, 101]
    capacity-kbps: 20000

providers:
  weather-office:
    entitlement:
      areas: [city]
      max-bitrate-kbps: 2000
    users:
      uploader: { role: ingest-only }

services:
  weather:
    provider: weather-office
    service-id: mbms://weather.example/city
    service-names: [City weather]
    sessions:
      today:
        session-start: now
        session-stop: +1h
        max-ingest-bitrate: 200
        geographical-area: [city]
        files-session:
          ingest-mode: Push
          display-base-url: http://weather.example/
          carousel-mode: back-to-back
        x-bmsc:
          bearer: { address: 239.255.10.1, port: 40100 }
          fec: { scheme: raptor, redundancy: 30 }
        push: [files/forecast.json, files/forecast.html]
        changes:
          - { at: 3s, channel: { loss: 20, burst: 4 } }
          - { at: 6s, channel: { loss: 2 } }
