# MPEG-2 TS over plain UDP, relayed as it comes. With PORT from what `bmsc apply` prints:
#   ffmpeg -re -f lavfi -i testsrc2 -f mpegts "udp://127.0.0.1:PORT?pkt_size=1316"
#   ffplay "udp://239.255.10.3:40300?localaddr=127.0.0.1"
services:
  relay:
    service-names: [Transport stream]
    sessions:
      feed:
        session-start: now
        session-stop: +8h
        max-ingest-bitrate: 4000
        transport-mode-session:
          userplane-delivery-mode-configuration: Proxy
          userplane-session-description-parameters:
            session-description-type: embedded
            user-plane-parameters: |
              v=0
              s=Transport stream
              m=video 0 udp 33
        x-bmsc:
          bearer: { address: 239.255.10.3, port: 40300 }
          ingest: { security: none }
