# Two HLS channels and a DASH channel for 5G-MAG's middleware, in a lab that was started with settings.yaml.
# `bmsc apply` prints the push URLs; docs/interoperability.md has the commands that feed and play them.
# The middleware knows an object by its path alone, so each channel has a folder of its own.
services:
  news:
    service-id: mbms://tv.example/news
    service-class: urn:example:tv
    service-names: [News]
    sessions:
      live:
        session-start: now
        session-stop: null
        max-ingest-bitrate: 2000
        application-session:
          application-service: application/vnd.apple.mpegurl
          application-entry-point-url: http://tv.example/news/master.m3u8
          ingest-mode: Push
  sport:
    service-id: mbms://tv.example/sport
    service-class: urn:example:tv
    service-names: [Sport]
    sessions:
      live:
        session-start: now
        session-stop: null
        max-ingest-bitrate: 2000
        application-session:
          application-service: application/vnd.apple.mpegurl
          application-entry-point-url: http://tv.example/sport/live.m3u8
          ingest-mode: Push
  films:
    service-id: mbms://tv.example/films
    service-class: urn:example:tv
    service-names: [Films]
    sessions:
      live:
        session-start: now
        session-stop: null
        max-ingest-bitrate: 2000
        application-session:
          application-service: application/dash+xml
          application-entry-point-url: http://tv.example/films/live.mpd
          ingest-mode: Push
