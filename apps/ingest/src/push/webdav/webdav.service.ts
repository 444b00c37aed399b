// The methods of RFC 4918 that list, make, copy and move what is in a push folder.
import { readDocument } from '@bmsc/http';
import { isUnsent, Problem, quote } from '@bmsc/model';
import { checkQuota } from '@bmsc/spool';
import { Injectable } from '@nestjs/common';
import { chooseContentType } from '../../storage/content-type';
import { checkPreconditions } from '../preconditions';
import { DELETED, type Entry, type NewEntry } from '../push-folder';
import { checkLength } from '../push-path';
import type { PushRequest } from '../push-request';
import { PushService } from '../push.service';
import { choiceIn, destinationOf } from './headers';
import { writePropfind, writeProppatch } from './multistatus';
import { readPropfind, readProppatch } from './property-request';

const MAX_BODY_BYTES = 64 * 1024;
/** Each property that a PROPFIND names is repeated for every entry. */
const MAX_NAMED_IN_ANSWER = 250_000;
/** All but MKCOL, which needs a name that is free. */
export const METHODS = 'OPTIONS, GET, HEAD, PUT, DELETE, PROPFIND, PROPPATCH, COPY, MOVE';

const holds = (folder: string, name: string): boolean => folder === '' || `${name}/`.startsWith(`${folder}/`);

/** A type that only came from the old name, such as that of "a.mp4.part", follows the new one. So does a deadline. */
function renamed({ name, content, contentType, object }: Entry, newName: string): NewEntry {
  if (!content) return { name: checkLength(newName) };
  const stated = contentType === chooseContentType(undefined, name) ? undefined : (contentType ?? undefined);
  const targetMs = object && !object.media && isUnsent(object) ? (object.successor ?? object).targetMs : null;
  return { name: checkLength(newName), content, contentType: chooseContentType(stated, newName), targetMs };
}

@Injectable()
export class WebdavService {
  constructor(private readonly push: PushService) {}

  async propfind(request: PushRequest): Promise<string> {
    const { message, name } = request;
    const folder = await this.push.open(request);
    const depth = choiceIn(request, 'Depth', ['infinity', '1', '0']);
    const wanted = readPropfind(await readDocument(message, MAX_BODY_BYTES), message.get('Content-Type'));
    const entry = await folder.get(name);
    const members = entry.kind === 'folder' && depth !== '0' ? await folder.members(name, depth) : [];
    if (members.length * wanted.names.length > MAX_NAMED_IN_ANSWER) {
      throw new Problem(
        403,
        `The answer would name more than ${MAX_NAMED_IN_ANSWER} properties. Ask for fewer, or with less Depth.`,
      );
    }
    return writePropfind(folder.url, [entry, ...members], wanted);
  }

  async proppatch(request: PushRequest): Promise<string> {
    const { message, name } = request;
    const folder = await this.push.open(request);
    const names = readProppatch(await readDocument(message, MAX_BODY_BYTES), message.get('Content-Type'));
    return writeProppatch(folder.url, await folder.get(name), names);
  }

  async mkcol(request: PushRequest): Promise<void> {
    const { message, name } = request;
    if ((await readDocument(message, MAX_BODY_BYTES)).length > 0) throw new Problem(415, 'MKCOL takes no body.');
    await this.push.edit(request, async (folder, change) => {
      if (await folder.find(name)) throw new Problem(405, `${quote(`/${name}`)} exists.`, [], { Allow: METHODS });
      await checkPreconditions(message.headers, folder, undefined);
      await folder.checkParent(name);
      await folder.write(change, [{ name }]);
    });
  }

  /** Says whether something was replaced. Receivers know a file by its location, so each new name goes on air. */
  async transfer(request: PushRequest, method: 'COPY' | 'MOVE'): Promise<boolean> {
    const { message, name: from, provider } = request;
    if (method === 'COPY') await this.push.checkBacklog(await this.push.open(request));
    return this.push.edit(request, async (folder, change) => {
      const to = destinationOf(request, folder.url);
      const overwrite = choiceIn(request, 'Overwrite', ['T', 'F']) === 'T';
      const source = await folder.get(from);
      const isFolder = source.kind === 'folder';
      const depth = isFolder ? choiceIn(request, 'Depth', method === 'COPY' ? ['infinity', '0'] : ['infinity']) : '0';
      await checkPreconditions(message.headers, folder, source);
      await folder.checkParent(to);
      if (holds(from, to) || holds(to, from)) {
        throw new Problem(403, `${quote(`/${from}`)} and ${quote(`/${to}`)} are the same, or one holds the other.`);
      }
      const earlier = await folder.find(to);
      if (earlier && !overwrite) throw new Problem(412, `${quote(to)} exists, and Overwrite is F.`);

      const entries = [source, ...(depth === '0' ? [] : await folder.members(from, depth))];
      // A file over a file is a new version, as with PUT: a transmission that has begun is finished.
      if (earlier && (isFolder || earlier.kind === 'folder')) await folder.remove(change, earlier, DELETED);
      if (method === 'MOVE') await folder.remove(change, source, undefined);
      await folder.write(
        change,
        entries.map((entry) => renamed(entry, to + entry.name.slice(from.length))),
      );
      if (method === 'COPY') await checkQuota(change, provider);
      return earlier !== undefined;
    });
  }
}
