// MPDs and HLS playlists. What is accepted is also listed and rewritten, as the sender and the client do.
import {
  conditionMaster,
  conditionMpd,
  delayMpd,
  localMaster,
  localMpd,
  ManifestError,
  readMpd,
  readPlaylist,
  type Representation,
  writeMediaPlaylist,
} from '@bmsc/manifests';
import { documents, type Target } from '../target';

const BASE = 'http://tv.example/live/manifest';
const LOCAL = { root: 'http://127.0.0.1/', timeUrl: 'http://127.0.0.1/time', timeShiftSeconds: 30 };

const LIVE_MPD = `<?xml version="1.0" encoding="UTF-8"?>
<MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="dynamic" availabilityStartTime="2030-01-31T12:00:00Z"
  availabilityEndTime="2030-02-01T12:00:00Z" minimumUpdatePeriod="PT10S" timeShiftBufferDepth="PT1M">
<Location>next.mpd</Location>
<BaseURL>http://cdn.example/a/</BaseURL>
<Period id="1" start="PT0S">
<AdaptationSet>
<SegmentTemplate timescale="90000" presentationTimeOffset="900" media="$RepresentationID$/$Time$.m4s" initialization="/$Bandwidth$.mp4">
<SegmentTimeline>
<S t="900" d="180000" r="2"/>
<S d="90000" r="-1"/>
<S t="990900" n="20" d="180000" r="-1"/>
</SegmentTimeline>
</SegmentTemplate>
<Representation id="hd" bandwidth="900000"/>
<Representation id="sd" bandwidth="300000"/>
</AdaptationSet>
</Period>
<UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="http://tv.example/time"/>
</MPD>`;
const STATIC_MPD = `<MPD type="static" mediaPresentationDuration="PT1M0.5S">
<Period duration="PT20S">
<AdaptationSet>
<Representation id="hd"><SegmentTemplate duration="2" startNumber="5" endNumber="50" media="$Number%05d$.m4s"/></Representation>
<Representation id="sd"><BaseURL>sd.mp4</BaseURL><SegmentBase indexRange="0-99"/></Representation>
</AdaptationSet>
</Period>
<Period>
<AdaptationSet>
<Representation id="hd"><SegmentList timescale="10" duration="200">
<Initialization sourceURL="init.mp4"/>
<SegmentURL media="part1.m4s"/>
<SegmentURL media="part2.m4s"/>
</SegmentList></Representation>
</AdaptationSet>
</Period>
</MPD>`;

function someSegments(representation: Representation, afterMs?: number): unknown[] {
  const found = [];
  for (const segment of representation.segments(afterMs)) {
    if (found.push([segment, representation.has(segment.url)]) === 8) break;
  }
  return found;
}

export const mpd: Target = {
  seeds: documents(LIVE_MPD, STATIC_MPD),
  text: true,
  refusals: [ManifestError],
  read([bytes]) {
    const read = readMpd(bytes, BASE);
    const text = conditionMpd(read, (id) => id !== 'sd');
    localMpd(read.availabilityStartMs === undefined ? text : delayMpd(text, 4000), BASE, LOCAL);
    return [read, read.representations.map((one) => [someSegments(one), someSegments(one, 3_600_000)])];
  },
};

const MASTER = `#EXTM3U
#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="en",URI="audio.m3u8"
#EXT-X-STREAM-INF:BANDWIDTH=900000,CODECS="avc1.64001f,mp4a.40.2",AUDIO="a"
hd.m3u8
#EXT-X-STREAM-INF:BANDWIDTH=300000
http://cdn.example/sd.m3u8
#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=1000,URI="frames.m3u8"
`;
const MEDIA = `#EXTM3U
#EXT-X-VERSION:7
#EXT-X-TARGETDURATION:2
#EXT-X-MEDIA-SEQUENCE:10
#EXT-X-DISCONTINUITY-SEQUENCE:1
#EXT-X-MAP:URI="init.mp4",BYTERANGE="700@0"
#EXT-X-KEY:METHOD=AES-128,URI="key"
#EXT-X-PROGRAM-DATE-TIME:2030-01-31T12:00:00.000Z
#EXTINF:2.002,
#EXT-X-BYTERANGE:1000@700
all.m4s
#EXTINF:2,title
#EXT-X-BYTERANGE:1000
all.m4s
#EXT-X-DISCONTINUITY
#EXT-X-GAP
#EXTINF:1.5,
12.m4s
#EXT-X-ENDLIST
`;

export const hls: Target = {
  seeds: documents(MASTER, MEDIA),
  text: true,
  refusals: [ManifestError],
  read([bytes]) {
    const read = readPlaylist(bytes, BASE);
    if (read.kind === 'media') return [read, read.segments.length > 0 && writeMediaPlaylist(read)];
    return [read, conditionMaster(read, (url) => !url.includes('audio')), localMaster(read, (url) => LOCAL.root + url)];
  },
};
