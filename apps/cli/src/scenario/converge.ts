// Makes one resource what its entry says, and writes only if it differs.
import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '@bmsc/model';
import { STRICT, type Connection } from '@bmsc/xmb-client';
import type { Place } from './place';

export type Outcome = 'created' | 'updated' | 'unchanged' | 'ended' | 'deleted' | 'absent';

export interface Found<View> {
  view: View;
  path: string;
}

export interface Result<View> {
  view: View;
  outcome: Outcome;
}

export class Resources<View> {
  /** `settable` gives what a client can set of a resource, as an update would leave it and in one spelling. */
  constructor(
    private readonly connection: Connection,
    private readonly settable: (view: View, update: JsonObject) => unknown,
  ) {}

  async create(place: Place, path: string, body: JsonObject, method = 'POST'): Promise<Result<View>> {
    return {
      view: await this.connection.call<View>(method, path, body, STRICT).catch(place.refuse),
      outcome: 'created',
    };
  }

  async update(place: Place, found: Found<View>, body: JsonObject, method = 'PATCH'): Promise<Result<View>> {
    // JSON drops the properties that a schema leaves undefined.
    const plain = (view: View, update: JsonObject = {}): unknown =>
      JSON.parse(JSON.stringify(place.check(() => this.settable(view, update))));
    const before = plain(found.view);
    if (isDeepStrictEqual(before, plain(found.view, body))) return { view: found.view, outcome: 'unchanged' };
    const view = await this.connection.call<View>(method, found.path, body, STRICT).catch(place.refuse);
    // A value that the BM-SC derives or hides, such as a key, only seemed to differ.
    return { view, outcome: isDeepStrictEqual(before, plain(view)) ? 'unchanged' : 'updated' };
  }
}
