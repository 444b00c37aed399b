// The curl walk-through of the manual, which is also the call flow of TS 26.348 A.1.3.
import { commandsUnder, runAsReader } from '../support/docs';
import { useLab } from '../support/lab';
import { needs } from '../support/needs';

const lab = useLab();

needs('curl', 'bash').it('broadcasts a pushed file, as docs/xmb.md says', async () => {
  const { code, stdout, stderr } = await runAsReader(lab, commandsUnder('docs/xmb.md', '## Walk-through')).finished;
  expect({ code, stderr }).toMatchObject({ code: 0 });
  expect(stdout).toMatch(
    /Session Announced\n.*Hello, everyone at once\.\n.*file-ready-for-transmission\n.*file-download-started/s,
  );
  expect(await lab.xmb.call('GET', '/services')).toEqual([]);
});
