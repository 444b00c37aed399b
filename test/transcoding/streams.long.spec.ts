// Streams that the BM-SC converts, checked with ffprobe and by their pixels on what a receiver got.
import { execFileSync } from 'node:child_process';
import { BARE_TS, piecesOf, useConvertedStreams } from '../support/converted-streams';
import { eventually } from '../support/eventually';
import { GSTREAMER, startGstreamer } from '../support/gstreamer';
import { useLab } from '../support/lab';
import { BLACK, BLUE, COLOURS, GREEN, mediaTools, NOISE, RED, SUBRIP, TONE } from '../support/media';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { proxy, sourceAt } from '../support/packets';
import { usePrograms } from '../support/player';

const KEY = '00112233445566778899aabbccddeeff';

/** A Blu-ray subtitle, from which ffmpeg can make a DVB one: a white bar of 64 by 8 at (48, 100), from 1 s on. */
const WHITE_BAR = Buffer.concat(
  Object.values({
    presentation: '16 00a0 0078 10 0000 80 00 00 01 0000 00 00 0030 0064',
    palette: '14 00 00 01 eb 80 80 ff',
    picture: `15 0000 00 c0 000034 0040 0008 ${'00c04001 0000'.repeat(8)}`,
    end: '80',
  }).map((digits) => {
    const segment = Buffer.from(digits.replaceAll(' ', ''), 'hex');
    const head = Buffer.from(`5047${'00015f90'.repeat(2)}`, 'hex');
    return Buffer.concat([head, Buffer.from([segment[0], 0, segment.length - 1]), segment.subarray(1)]);
  }),
);

needs('ffmpeg', 'ffprobe').describe('transcoding of streams', () => {
  const lab = useLab();
  const origin = useOrigin();
  const run = usePrograms();
  const open = useConvertedStreams(lab);
  const { make, probe, frames, image, saved } = mediaTools(lab);
  let colours: Buffer;

  beforeAll(async () => {
    colours = await make(`${COLOURS} -t 5 -c:v libx264 -preset ultrafast -g 10`, 'ts');
  });

  it('gives an MPEG-2 TS over HTTP the video and the audio asked for', async () => {
    const url = origin.serve('/noise.ts', await make(`${NOISE} -t 7 -c:v mpeg2video -q 6 -c:a mp2`, 'ts'));
    const video = { codec: 'h264', bitrate: 150, 'max-width': 80, 'frame-rate': 10, gop: 8, profile: 'baseline' };
    const audio = { codec: 'ac3', bitrate: 96, 'sample-rate': 32_000, channels: 2 };
    const session = await open({ container: 'mpegts', video, audio, clip: { duration: 4 } }, sourceAt(url));

    const got = await probe(await session.received(40));
    expect(got.format.format_name).toBe('mpegts');
    expect(got.video).toMatchObject({
      codec_name: 'h264',
      profile: 'Constrained Baseline',
      width: 80,
      height: 60,
      r_frame_rate: '10/1',
      keys: [0, 8, 16, 24, 32],
    });
    expect(got.video.kbps / 150).toBeCloseTo(1, 0.3);
    expect(got.audio).toMatchObject({ codec_name: 'ac3', bit_rate: '96000', sample_rate: '32000', channels: 2 });
  });

  it('clips a TS over UDP, with a watermark and captions in the picture', async () => {
    const session = await open({
      video: { 'max-height': 90 },
      clip: { start: 0.5, duration: 2 },
      watermark: {
        url: origin.serve('/mark', await image('red')),
        position: 'top-left',
        start: 0.2,
        duration: 0.2,
        opacity: 50,
      },
      captions: { url: origin.serve('/a.srt', SUBRIP) },
    });
    expect((await session.get())['x-bmsc'].sdp).toMatch(/^s=Channel one\r\n[^]*^m=video \d+ udp 33/m);
    await session.send(piecesOf(colours, 1316));

    const bytes = await session.received(20);
    expect((await probe(bytes)).video).toMatchObject({ width: 120, height: 90 });
    const pictures = await frames(bytes);
    expect(pictures.map(({ colour }) => colour())).toEqual([
      ...Array(5).fill(BLACK),
      ...Array(10).fill(BLUE),
      ...Array(5).fill(GREEN),
    ]);
    expect([0, 3, 7].map((at) => pictures[at].colour(20, 20))).toEqual([BLACK, [128, 0, 0], BLUE]);
    expect(pictures[3].colour(140, 20)).toEqual(BLACK);
    expect([2, 7, 17].map((at) => pictures[at].ink(100, 120) > 40)).toEqual([false, true, false]);
  });

  it.each([
    [{}, 'fra'],
    [{ mode: 'embedded', language: 'deu' }, 'deu'],
  ])("embeds a stream's own DVB subtitles for the captions %j", async (captions, language) => {
    const subtitled = await make(
      `-copyts ${COLOURS} -i ${saved(WHITE_BAR, '.sup')} -t 6 -c:v libx264 -preset ultrafast -c:s dvbsub -metadata:s:s language=fra`,
      'ts',
    );
    const session = await open({ video: { codec: 'mpeg2' }, captions, clip: { duration: 3 } });
    await session.send(piecesOf(subtitled, 1316));

    const bytes = await session.received(30);
    expect(await probe(bytes)).toMatchObject({
      video: { codec_name: 'mpeg2video' },
      text: { codec_name: 'dvb_subtitle', tags: { language } },
    });
    const shown = await make(`-canvas_size 160x120 -i ${saved(bytes)} -filter_complex [0:v][0:s]overlay`, 'ts');
    const pictures = await frames(shown);
    expect([5, 15].map((at) => pictures[at].ink(90, 120) > 400)).toEqual([false, true]);
  });

  it('draws a text, and carries thumbnails in a track of their own', async () => {
    const session = await open({
      watermark: { text: "%{x} ':,;[a] WWWW", position: 'bottom-left' },
      thumbnails: { times: [1.2, 2.2], 'max-width': 40, format: 'png' },
    });
    await session.send(piecesOf(await make(`${COLOURS} -t 7 -c:v libx264 -preset ultrafast`, 'ts'), 1316));

    const bytes = await session.received(45);
    const [first] = await frames(bytes);
    expect([first.ink(0, 20), first.ink(100, 120) > 40]).toEqual([0, true]);
    const images = await make(`-i ${saved(bytes)} -map 0:d -c copy -f data`, 'bin');
    expect((await probe(images)).video).toMatchObject({ codec_name: 'png', width: 40, height: 30 });
    expect((await frames(images)).map(({ colour }) => colour())).toEqual([BLACK, BLUE, GREEN]);
  });

  it('spreads a count of thumbnails over a clip, and copies the video', async () => {
    const session = await open({ video: { codec: 'copy' }, thumbnails: { count: 2 }, clip: { duration: 3 } });
    await session.send(piecesOf(colours, 1316));

    const bytes = await session.received(30);
    expect((await probe(bytes)).video).toMatchObject({ profile: 'Constrained Baseline', keys: [0, 10, 20] });
    const images = await make(`-i ${saved(bytes)} -map 0:d -c copy -f data`, 'bin');
    expect((await probe(images)).video.codec_name).toBe('mjpeg');
    expect((await frames(images)).map(({ colour }) => colour())).toEqual([BLACK, BLUE]);
  });

  it('shows album art with the sound of a radio programme', async () => {
    const session = await open({
      'album-art': { url: origin.serve('/cover', await image('red')) },
      clip: { duration: 2 },
    });
    await session.send(piecesOf(await make(`${TONE} -t 5 -b:a 64k`, 'ts'), 1316));
    const bytes = await session.received(50);
    expect((await probe(bytes)).audio.codec_name).toBe('aac');
    expect((await frames(bytes))[10].colour()).toEqual(RED);
  });

  needs('openssl').it('decrypts TS packets that openssl encrypted', async () => {
    const iv = 'a5'.repeat(16);
    const scrambled = Buffer.from(
      await make('-f lavfi -i color=blue:s=32x32:r=5:d=4 -c:v libx264 -preset ultrafast', 'ts'),
    );
    for (const packet of piecesOf(scrambled, 188).filter((one) => (one.readUInt16BE(1) & 0x1fff) === 0x100)) {
      const payload = packet.subarray(packet[3] & 0x20 ? 5 + packet[4] : 4);
      const input = payload.subarray(0, payload.length & ~15);
      execFileSync('openssl', ['enc', '-aes-128-cbc', '-nopad', '-K', KEY, '-iv', iv], { input }).copy(payload);
      packet[3] |= 0x80;
    }
    const session = await open({ decryption: { algorithm: 'ts-aes-128-cbc', key: KEY, iv }, clip: { duration: 1 } });
    await session.send(piecesOf(scrambled, 1316));
    expect((await frames(await session.received(5)))[0].colour()).toEqual(BLUE);
  });

  it("takes ffmpeg's H.264 in SRTP, and puts a TS in RTP on air", async () => {
    const salt = '5a'.repeat(14);
    const sdp =
      'v=0\nm=video 0 RTP/SAVP 96\na=rtpmap:96 H264/90000\na=fmtp:96 packetization-mode=1\nm=text 0 RTP/AVP 98';
    const options = {
      video: { codec: 'mpeg2', 'max-width': 64 },
      watermark: { text: 'WWWW' },
      decryption: { algorithm: 'srtp', key: KEY, iv: salt },
    };
    const session = await open(options, proxy(sdp));
    expect(session.ports).toHaveLength(4);
    expect((await session.get())['x-bmsc'].sdp.match(/^m=.*/gm)).toEqual([
      expect.stringMatching(/^m=video \d+ RTP\/AVP 33$/),
    ]);
    const secret = Buffer.from(KEY + salt, 'hex').toString('base64');
    const line = `-v error -re -stream_loop -1 -i ${saved(colours)} -c copy -f rtp -srtp_out_suite AES_CM_128_HMAC_SHA1_80`;
    run('ffmpeg', [...line.split(' '), '-srtp_out_params', secret, `srtp://127.0.0.1:${session.ports[0]}`]);

    const bytes = await session.received(10);
    expect((await probe(bytes)).video).toMatchObject({ codec_name: 'mpeg2video', width: 64, height: 48 });
    expect(session.heard.map((packet) => packet.readUInt16BE(0))).toEqual(session.heard.map(() => 0x8021));
  });

  it('takes a TS in RTP, and follows a change of the options on air', async () => {
    const inRtp = piecesOf(colours, 1316).map((payload) =>
      Buffer.concat([Buffer.from('802100000000000000000001', 'hex'), payload]),
    );
    const session = await open({ video: { 'max-width': 80 } }, proxy('v=0\nm=video 0 RTP/AVP 33'));
    expect((await probe(await session.sendUntil(inRtp, session.received(5)))).video.width).toBe(80);
    const before = session.heard.length;
    await session.update({ 'x-bmsc': { transcode: null } });
    const isOriginal = (packet: Buffer) => inRtp.some((sent) => sent.equals(packet));
    expect(session.heard.slice(0, before).some(isOriginal)).toBe(false);
    await session.sendUntil(
      inRtp,
      eventually(() => session.heard.some(isOriginal)),
    );
  });

  needs(GSTREAMER).it(
    "converts the VP8 and PCMU of a Streaming session's RTSP server, for its time-shift too",
    async () => {
      const { url } = await startGstreamer(run);
      const streaming = { 'streaming-session': { 'sdp-url': url, 'time-shifting': 30 } };
      const session = await open({ video: { gop: 10 }, audio: { 'sample-rate': 16_000 } }, streaming);
      const wanted = { video: { codec_name: 'h264', width: 64 }, audio: { codec_name: 'aac', sample_rate: '16000' } };
      expect(await probe(await session.received(50))).toMatchObject(wanted);
      const window = (await session.get())['x-bmsc']['time-shift-url'];
      expect(
        await probe(await make(`-rtsp_transport tcp -analyzeduration 1000000 -i ${window} -t 1 -c copy`, 'ts')),
      ).toMatchObject(wanted);
    },
  );

  it('tells the provider why a stream cannot be converted', async () => {
    const session = await open({ watermark: { url: `${origin.url}/absent.png` } }, proxy(BARE_TS));
    expect(
      await session.sendUntil(piecesOf(colours, 1316), lab.notified(session.serviceId, 'session-badly-configured')),
    ).toMatchObject([
      { reason: 'The stream cannot be transcoded: watermark.url cannot be used: the server answered 404.' },
    ]);
    expect(session.heard).toEqual([]);
  });
});
