// The rules of an Application session that span several properties.
import { invalid } from '../../problem';
import { checkNotFed } from '../push-mode';
import type { TypeRules } from '../type-rules';
import type { ApplicationSession } from './schema';

const isDash = (mimeType: string): boolean => /dash/i.test(mimeType.split(';')[0]);

function checkHybrid(section: ApplicationSession): void {
  const name = 'application-session.alternative-application-service';
  const alternative = section['alternative-application-service'];
  if (!alternative) {
    if (!section['alternative-application-entry-point-url']) return;
    throw invalid(name, 'is required with alternative-application-entry-point-url');
  }
  if (isDash(alternative) === isDash(section['application-service'])) {
    throw invalid(name, 'must be the other of DASH and HLS than application-service');
  }
  if (section['ingest-mode'] === 'Pull') {
    throw invalid('application-session.ingest-mode', 'must be "Push" for a hybrid DASH/HLS service');
  }
}

export const APPLICATION_RULES: TypeRules<'Application'> = {
  settle(properties, current) {
    const section = properties['application-session'];
    checkHybrid(section);
    if (section['display-base-url'] && section['ingest-mode'] === 'Push') {
      throw invalid(
        'application-session.display-base-url',
        'needs ingest-mode "Pull"; pushed objects lie below the entry point',
      );
    }
    if (properties['x-bmsc']['content-encoding'] !== 'identity') {
      throw invalid('x-bmsc.content-encoding', 'is not supported for Application sessions, whose media is compressed');
    }
    if (current?.state === 'Session Active' && !section['application-entry-point-url']) {
      throw invalid(
        'application-session.application-entry-point-url',
        'cannot be removed while the session is active',
        409,
      );
    }
    if (current && current.properties['application-session']['ingest-mode'] !== section['ingest-mode']) {
      checkNotFed('application-session.ingest-mode', current);
    }
    return { properties };
  },

  features({ properties }) {
    const mode = properties['application-session']['ingest-mode'];
    return [[`Application${mode}`, 'application-session.ingest-mode', true]];
  },
};
