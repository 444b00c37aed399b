// `bmsc demo --live`, as a user meets it.
import { runCli, spawnCli } from '../support/cli';
import { needs } from '../support/needs';
import { framesAt } from '../support/viewer';

needs('ffmpeg').it('gives URLs that play, until Ctrl-C', async () => {
  const demo = spawnCli(['demo', '--live', '--json', '--seconds', '100']);
  try {
    const { dash, hls } = JSON.parse((await demo.waitFor(/^\{.*\}$/m))[0]);
    const played = await Promise.all([dash, hls].map((url) => framesAt(url, 30)));
    for (const frames of played) expect(new Set(frames).size).toBeGreaterThanOrEqual(30);
  } finally {
    const { code, stderr } = await demo.stop();
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/dropped [1-9]\d* of \d+ packets\n$/) });
  }
});

it('says in one line that it needs ffmpeg', async () => {
  const { code, stderr } = await runCli(['demo', '--live'], { env: { PATH: '/nonexistent' } });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(/^.*--live needs ffmpeg.*\n$/) });
});
