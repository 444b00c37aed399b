// The operator's calls behind `bmsc provider`, and how their answers are printed.
import { X509Certificate } from 'node:crypto';
import { open, readFile, rm } from 'node:fs/promises';
import { decodeText, type CertificateView, type ProviderView, type UserView } from '@bmsc/model';
import { describeSystemError } from '@bmsc/udp';
import { connectToLab, readLabFile, XmbError, type Connection, type LabFile } from '@bmsc/xmb-client';
import { stringify } from 'yaml';
import { UsageError } from '../failure';

const FIRST_USER = 'admin';

export interface OperatorOptions {
  dataDir: string;
  json?: boolean;
}

/** A private key in the same file stays on this machine. */
async function readCertificateFile(file: string): Promise<string> {
  const bytes = await readFile(file).catch((cause: unknown) => {
    throw new Error(`Cannot read ${file}: ${describeSystemError(cause)}.`, { cause });
  });
  try {
    const pemBlock = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;
    // DER starts with the tag of a SEQUENCE and a length in the long form.
    if (bytes[0] === 0x30 && bytes[1] > 0x80) return new X509Certificate(bytes).toString();
    return (decodeText(bytes).match(pemBlock) ?? []).reduce((chain, block) => `${chain}\n${block}`);
  } catch (cause) {
    throw new Error(
      `${file} holds no PEM or DER certificate. Convert PKCS #12 with "openssl pkcs12", and save text as UTF-8.`,
      { cause },
    );
  }
}

export class Operator {
  private constructor(
    private readonly lab: LabFile,
    private readonly connection: Connection,
    private readonly json: boolean,
  ) {}

  static async connect({ dataDir, json = false }: OperatorOptions): Promise<Operator> {
    const lab = await readLabFile(dataDir);
    return new Operator(lab, (await connectToLab(lab)).operator, json);
  }

  /** A path is the segments below /providers. */
  async show(path: string[], method = 'GET', body?: object): Promise<void> {
    this.print(await this.call(method, path, body));
  }

  async remove(path: string[]): Promise<void> {
    await this.call('DELETE', path);
  }

  async addProvider(wanted: string, entitlement: object): Promise<void> {
    const provider = await this.call<ProviderView>('POST', [], { name: wanted, entitlement });
    const user = await this.call<UserView>('POST', [provider.name, 'users'], { name: FIRST_USER, role: 'control' });
    const tokenUrl = new URL('/oauth2/token', this.lab.xmb).href;
    this.print({ ...provider, user, xmb: this.lab.xmb, 'token-url': tokenUrl, ca: this.lab.ca });
  }

  async showProvider(name: string): Promise<void> {
    const provider = await this.call<ProviderView>('GET', [name]);
    const users = await this.call('GET', [name, 'users']);
    this.print({ ...provider, users, certificates: await this.call('GET', [name, 'certificates']) });
  }

  setEntitlement(name: string, entitlement: object): Promise<void> {
    if (Object.keys(entitlement).length === 0)
      throw new UsageError('Name what to change; see "bmsc provider set --help".');
    return this.show([name], 'PATCH', { entitlement });
  }

  async addCertificate(name: string, role: string, file?: string, out?: string): Promise<void> {
    if (file && out) throw new UsageError('--out is for an issued certificate; give either it or a file to register.');
    const add = (certificate?: string): Promise<CertificateView> =>
      this.call('POST', [name, 'certificates'], { role, certificate });
    const printFacts = (view: CertificateView): void => this.print({ ...view, certificate: undefined, key: undefined });
    if (file) return printFacts(await add(await readCertificateFile(file)));
    if (!out) {
      const issued = await add();
      return this.json ? this.print(issued) : void process.stdout.write(`${issued.certificate}${issued.key}`);
    }
    // The key is shown once, so its place must be certain before it is made.
    const target = await open(out, 'wx', 0o600).catch((cause: unknown) => {
      throw new Error(`Cannot create ${out}: ${describeSystemError(cause)}.`, { cause });
    });
    try {
      const issued = await add();
      await target.writeFile(`${issued.certificate}${issued.key}`);
      printFacts(issued);
    } catch (error) {
      await rm(out);
      throw error;
    } finally {
      await target.close();
    }
  }

  private async call<Body>(method: string, path: string[], body?: object): Promise<Body> {
    // In a URL these would lead to the resource above: `user remove acme ..` must not remove acme.
    const stray = path.find((segment) => /^\.{0,2}$/.test(segment));
    if (stray !== undefined) throw new UsageError(`"${stray}" is not a name.`);
    try {
      return await this.connection.call<Body>(method, ['/providers', ...path.map(encodeURIComponent)].join('/'), body);
    } catch (error) {
      throw error instanceof XmbError && error.status === 400 ? new UsageError(error.message) : error;
    }
  }

  private print(answer: unknown): void {
    process.stdout.write(this.json ? `${JSON.stringify(answer, null, 2)}\n` : stringify(answer, { lineWidth: 0 }));
  }
}
