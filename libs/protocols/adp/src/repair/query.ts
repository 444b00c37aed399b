// The query of a file repair request (TS 26.346 9.3.6.1; examples in TR 26.946 7.2.1.4).
//
//   fileURI=<URI> [&Content-MD5=<base64>] [&TOI=<n>] *( &SBN=<n>[-<n>] / &SBN=<n>;ESI=<run>*(,<run>) )
//   run = <n> / <first>-<last> / <first>+<count>
//
//   serviceId=<URI> ( &fdtInstanceId=<n> / &fdtGroupId=<text> )
import { quote } from '@bmsc/xml';
import { ProcedureError } from '../error';
import { RepairError, UnknownArgumentError } from './errors';

export interface EsiRun {
  first: number;
  count: number;
}

/** Some symbols of one block, or all source symbols of the blocks `sbn` to `lastSbn`. */
export type BlockRequest = { sbn: number; esis: EsiRun[] } | { sbn: number; lastSbn: number };

export interface RepairQuery {
  fileUri: string;
  /** Base64. Picks the version. */
  contentMd5?: string;
  /** Not in TS 26.346. Tells apart transmissions of the same bytes with different FEC parameters. */
  toi?: number;
  /** Empty for the whole file. */
  blocks: BlockRequest[];
}

/** Asks for whole files: those that an FDT instance describes, or those of a group. */
export type FileSetQuery = { serviceId: string } & ({ fdtInstanceId: number } | { fdtGroupId: string });

const NAMES = 'fileURI|Content-MD5|TOI|SBN|serviceId|fdtInstanceId|fdtGroupId';
const PARAMETER = new RegExp(`^(${NAMES})=(.*)$`, 'is');
/** A file URI may be written as it is, with an `&` of its own, so only a known name ends it. */
const NEXT_PARAMETER = new RegExp(`&(?=(?:${NAMES})=)`, 'i');
const OTHER_ARGUMENT = /&(?!ESI=)([\w.-]+)=/i;
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:/i;
const NEEDS_NO_ESCAPE = /^[\w.~:/@!$()*,-]+$/;

/** Reads what follows the `?`, in either form. Throws a `ProcedureError`. */
export function parseRepairRequest(text: string): RepairQuery | FileSetQuery {
  const single = new Map<string, string>();
  const blocks: BlockRequest[] = [];
  for (const parameter of text.replace(/^&|&$/g, '').split(NEXT_PARAMETER)) {
    const [, name = '', value = ''] = PARAMETER.exec(parameter) ?? [];
    const key = name.toLowerCase();
    const isUri = key === 'fileuri' || key === 'serviceid';
    const unknown = isUri ? undefined : OTHER_ARGUMENT.exec(name ? value : `&${parameter}`)?.[1];
    if (unknown) throw new UnknownArgumentError(unknown);
    if (!name) throw new ProcedureError(`The query is ${quote(text)}, and must start with fileURI= or serviceId=`);
    if (single.has(key)) throw new ProcedureError(`${name} is given twice; a request is for one file or set`);
    if (key === 'sbn') blocks.push(parseBlocks(decode(name, value)));
    else single.set(key, isUri && HAS_SCHEME.test(value) ? value : decode(name, value));
  }
  const isSet = ['serviceid', 'fdtinstanceid', 'fdtgroupid'].some((key) => single.has(key));
  return isSet ? fileSetQuery(single, blocks) : fileQuery(single, blocks);
}

/** The same for a request that must be for one file. */
export function parseRepairQuery(text: string): RepairQuery {
  const query = parseRepairRequest(text);
  if ('serviceId' in query) throw new ProcedureError(`The query is ${quote(text)}, and must start with fileURI=`);
  return query;
}

/**
 * An `&name=` after a URI that has no query of its own may belong to the URI's path, or be an unknown argument. Only
 * the lack of such a file or service tells which.
 */
export function argumentAfterUri(text: string): string | undefined {
  const uri = text.split(NEXT_PARAMETER).find((parameter) => /^&?(fileURI|serviceId)=/i.test(parameter)) ?? '';
  return OTHER_ARGUMENT.exec(uri.slice(1).split('?')[0])?.[1];
}

function fileSetQuery(single: Map<string, string>, blocks: BlockRequest[]): FileSetQuery {
  const [serviceId, instance, fdtGroupId] = ['serviceid', 'fdtinstanceid', 'fdtgroupid'].map((key) => single.get(key));
  if (!serviceId || !(instance ?? fdtGroupId) || single.size > 2 || blocks.length > 0) {
    throw new ProcedureError('A request for a set of files has serviceId, and either fdtInstanceId or fdtGroupId');
  }
  if (/\p{Cc}/u.test(serviceId + (fdtGroupId ?? ''))) throw new ProcedureError('The query holds a control character');
  if (fdtGroupId) return { serviceId, fdtGroupId };
  if (/^\d{1,15}$/.test(instance ?? '')) return { serviceId, fdtInstanceId: Number(instance) };
  throw new RepairError('instanceNotFound', `${quote(instance ?? '')} is not a whole number`);
}

function fileQuery(single: Map<string, string>, blocks: BlockRequest[]): RepairQuery {
  const [fileUri, md5, toi] = ['fileuri', 'content-md5', 'toi'].map((key) => single.get(key));
  if (!fileUri) throw new ProcedureError("fileURI is missing, and must be the file's Content-Location");
  if (/\p{Cc}/u.test(fileUri)) throw new ProcedureError(`fileURI is ${quote(fileUri)}, and holds a control character`);
  if (/[&;]ESI=/.test(fileUri) && blocks.length === 0)
    throw new ProcedureError('ESI needs a block, as in &SBN=0;ESI=3-5');
  if (toi !== undefined && !/^\d{1,15}$/.test(toi)) {
    throw new ProcedureError(`TOI is ${quote(toi)}, and must be a whole number`);
  }
  return {
    fileUri,
    ...(md5 !== undefined && { contentMd5: parseMd5(md5) }),
    ...(toi !== undefined && { toi: Number(toi) }),
    blocks,
  };
}

function decode(name: string, value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    throw new ProcedureError(`${name} is ${quote(value)}, which is not percent-encoded UTF-8; write % as %25`);
  }
}

/** Here and in a run of ESIs, a space is a `+` that went through a form decoder. */
function parseMd5(text: string): string {
  const digits = /^([a-z\d+/]{22})(==)?$/i.exec(text.replaceAll(' ', '+'))?.[1];
  if (digits) return `${digits}==`;
  throw new RepairError('md5NotValid', `${quote(text)} is not 16 bytes in base64`);
}

function parseBlocks(text: string): BlockRequest {
  const [, sbn, last, esis] = (/^(\d{1,15})(?:-(\d{1,15})|[;&]ESI=(.*))?$/is.exec(text) ?? []) as (
    string | undefined
  )[];
  if (sbn === undefined) {
    throw new ProcedureError(`SBN is ${quote(text)}, and must be like 4, 4-7 or 4;ESI=3-5`);
  }
  if (esis !== undefined) return { sbn: Number(sbn), esis: esis.split(',').map(parseRun) };
  if (Number(last ?? sbn) < Number(sbn)) throw new ProcedureError(`The SBN range ${text} ends before it starts`);
  return { sbn: Number(sbn), lastSbn: Number(last ?? sbn) };
}

function parseRun(text: string): EsiRun {
  const [, first, last, length] = (/^(\d{1,15})(?:-(\d{1,15})|[+ ](\d{1,15}))?$/.exec(text) ?? []) as (
    string | undefined
  )[];
  if (first === undefined) throw new ProcedureError(`The ESI ${quote(text)} must be like 4, 696-1198 or 1392+342`);
  const count = last === undefined ? Number(length ?? 1) : Number(last) - Number(first) + 1;
  if (count < 1) throw new ProcedureError(`The ESI range ${quote(text)} holds no symbol`);
  return { first: Number(first), count };
}

export function writeRepairQuery({ fileUri, contentMd5, toi, blocks }: RepairQuery): string {
  return [
    `fileURI=${NEEDS_NO_ESCAPE.test(fileUri) ? fileUri : encodeURIComponent(fileUri)}`,
    ...(contentMd5 === undefined ? [] : [`Content-MD5=${contentMd5}`]),
    ...(toi === undefined ? [] : [`TOI=${toi}`]),
    ...blocks.map((block) => `SBN=${block.sbn}${writeRest(block)}`),
  ].join('&');
}

/** TS 26.346 has `first+count` only as a block's one run. */
function writeRest(block: BlockRequest): string {
  if ('lastSbn' in block) return block.lastSbn > block.sbn ? `-${block.lastSbn}` : '';
  const span = ({ first, count }: EsiRun): string => (block.esis.length > 1 ? `-${first + count - 1}` : `+${count}`);
  return `;ESI=${block.esis.map((run) => `${run.first}${run.count > 1 ? span(run) : ''}`).join(',')}`;
}

/** `serviceUri` is one that the announcement names. */
export function repairUrl(serviceUri: string, query: RepairQuery): string {
  return `${serviceUri}${serviceUri.includes('?') ? '&' : '?'}${writeRepairQuery(query)}`;
}

/** Joins ascending ESIs into runs. */
export function toEsiRuns(esis: Iterable<number>): EsiRun[] {
  const runs: EsiRun[] = [];
  for (const esi of esis) {
    const last = runs.at(-1);
    if (last && last.first + last.count === esi) last.count++;
    else runs.push({ first: esi, count: 1 });
  }
  return runs;
}
