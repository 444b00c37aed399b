// `ingest-mode`, of the two session types that send objects.
import { field, type IngestMode } from '@bmsc/model';

export const ingestMode = field.choice(['Pull', 'Push']);

export const readIngestMode = (mode: 'Pull' | 'Push'): IngestMode => (mode === 'Pull' ? 'pull' : 'push');
export const writeIngestMode = (mode: IngestMode): 'Pull' | 'Push' => (mode === 'pull' ? 'Pull' : 'Push');
