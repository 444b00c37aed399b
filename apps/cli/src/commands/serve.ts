// `bmsc serve`: its options and its help.
import type { Command } from 'commander';

const MORE = `
Every setting is also a key in the YAML file and a BMSC_* variable; docs/configuration.md lists them.
A flag beats a variable, which beats the file. With no DATABASE_URL, a private PostgreSQL runs in the data directory.`;

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .summary('run the BM-SC')
    .description('Runs the BM-SC. It needs nothing installed, and sends nothing off this machine unless you say so.')
    .option('--data-dir <dir>', 'where it keeps everything (default: ./bmsc-data)')
    .option('--config <file>', 'a YAML file of settings')
    .option('--role <roles>', 'any of api,ingest,sender,unicast,transcode (default: all but transcode)')
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
    .option('--interface <name|address>', 'the interface to multicast from (default: loopback)')
    .option('--api-port <port>', 'xMB-C and the operator API (default: 8443)')
    .option('--ingest-port <port>', 'xMB-U (default: 8444)')
    .option('--unicast-port <port>', 'HTTP for receivers (default: 8080)')
    .option('--health-port <port>', 'a plain HTTP port for /healthz, /readyz and /metrics (default: none)')
    .option('--nmbstf-port <port>', 'the Nmbstf API over cleartext HTTP/2, with no credentials (default: none)')
    .option('--no-tls', 'serve xMB over plain HTTP')
    .addHelpText('after', MORE)
    .action(async (options: { config?: string; tls: boolean }) => {
      const { serve } = await import('../server/serve.js');
      const flags = { ...options, tls: options.tls ? undefined : false };
      await serve(flags);
    });
}
