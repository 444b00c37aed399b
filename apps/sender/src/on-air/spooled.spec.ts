import { isExplained } from './spooled';

it('sends a file again that could not be opened for want of descriptors', async () => {
  const reason = 'Cannot read /spool/a: too many open files (EMFILE).';
  const context: any = { log: { warn: jest.fn() } };
  expect(await isExplained(context, 'a', reason)).toBe(true);
  expect(context.log.warn).not.toHaveBeenCalled();
});
