// Feature negotiation at the creation of a service (TS 29.116 9).
import { FEATURES, field, Problem, type Feature } from '@bmsc/model';

export const ACCEPTED_FEATURES_HEADER = '3gpp-Accepted-Features';

const findFeature = field.nameFinder(FEATURES);
const split = (header = ''): string[] => header.split(/[\s,]+/).filter(Boolean);

/** Gives null to a provider that does not negotiate: it may use every feature. */
export function negotiateFeatures(required: string | undefined, optional: string | undefined): Feature[] | null {
  const asked = [...split(required), ...split(optional)].map(findFeature);
  if (asked.length === 0) return null;
  const accepted = FEATURES.filter((feature) => asked.includes(feature));
  const missing = split(required).filter((name) => !findFeature(name));
  if (missing.length === 0) return accepted;
  const reason = `${missing.join(', ')} is not supported; this BM-SC has ${FEATURES.join(', ')}`;
  throw new Problem(412, `A required feature is missing: ${reason}`, [{ name: '3gpp-Required-Features', reason }], {
    [ACCEPTED_FEATURES_HEADER]: accepted.join(', '),
  });
}
