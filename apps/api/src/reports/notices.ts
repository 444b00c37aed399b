// Tells a provider of new reports of one kind.
import type { ReportKind } from '@bmsc/model';
import type { UnitOfWork, Source } from '@bmsc/store';

const EVENT_OF_KIND = {
  reception: 'reception-reports-available',
  qoe: 'qoe-report-available',
  consumption: 'consumption-reports-available',
} as const;

export function tellOfReports(change: UnitOfWork, source: Source, kind: ReportKind): void {
  change.notify(source, EVENT_OF_KIND[kind], {});
}
