// The api role's handler for each session type.
import type { SessionType } from '@bmsc/model';
import type { SessionRow } from '@bmsc/store';
import { APPLICATION_HANDLER } from './application/handler';
import { FILES_HANDLER } from './files/handler';
import { STREAMING_HANDLER } from './streaming/handler';
import { TRANSPORT_HANDLER } from './transport/handler';
import type { TypeHandler } from './type-handler';

const HANDLERS: { [Type in SessionType]: TypeHandler<Type> } = {
  Files: FILES_HANDLER,
  Application: APPLICATION_HANDLER,
  Streaming: STREAMING_HANDLER,
  'Transport-Mode': TRANSPORT_HANDLER,
};

export const handlerOf = ({ config }: SessionRow): TypeHandler => HANDLERS[config.type];
