import { shouldRetry } from './spooled';

it('sends a file again that could not be opened for want of descriptors', async () => {
  const context: any = { log: { warn: jest.fn() } };
  expect(await shouldRetry(context, 'a', 'EMFILE')).toBe(true);
  expect(context.log.warn).not.toHaveBeenCalled();
});
