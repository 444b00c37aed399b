// The rules of an Application session that span several fields.
import { essenceOf } from '@bmsc/xml';
import { refuse } from '../../types/refusal';
import type { ConfigOf, EntryPointChoice } from '../../types/session';
import { checkNotFed } from '../push-mode';
import type { TypeRules } from '../type-rules';

const isDash = ({ mimeType }: EntryPointChoice): boolean => essenceOf(mimeType).includes('dash');

function checkHybrid({ entryPoint, alternativeEntryPoint, ingest }: ConfigOf<'Application'>): void {
  if (!alternativeEntryPoint) return;
  if (isDash(alternativeEntryPoint) === isDash(entryPoint)) {
    throw refuse('application.alternativeType', 'must be the other of DASH and HLS than the first entry point');
  }
  if (ingest === 'pull') throw refuse('application.ingest', 'must be "Push" for a hybrid DASH/HLS service');
}

export const APPLICATION_RULES: TypeRules<'Application'> = {
  normalize({ config }, current) {
    checkHybrid(config);
    if (config.displayBaseUrl && config.ingest === 'push') {
      throw refuse('application.displayBaseUrl', 'needs the Pull mode; pushed objects lie below the entry point');
    }
    if (current?.state === 'Session Active' && !config.entryPoint.url) {
      throw refuse('application.entryPoint', 'cannot be removed while the session is active', 409);
    }
    if (current && current.config.ingest !== config.ingest) checkNotFed('application.ingest', current);
    return { config };
  },
};
