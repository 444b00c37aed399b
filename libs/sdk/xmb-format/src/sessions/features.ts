// Refuses the use of a feature that the service's negotiation has left out (TS 29.116 9.1).
import { invalid, type Feature, type Field, type SessionChange } from '@bmsc/model';
import { xmbName } from '../field-names';

export function checkFeatures({ config, fileList = [] }: SessionChange, accepted: Feature[] | null): void {
  const { type, ingest } = config;
  const repaired = fileList.findIndex(({ byteRange, etag }) => byteRange || etag);
  const member = fileList.at(repaired)?.byteRange ? 'byte-range' : 'e-tag';
  const uses: [feature: Feature, used: unknown, field: Field, within?: string][] = [
    ['FilePush', type === 'Files' && ingest === 'push', 'files.ingest'],
    ['FilePull', config.mbs?.objectManifestUrl, 'mbs.objectManifestUrl'],
    ['FilePull', fileList.length, 'files.list'],
    ['FilePull', config.manifestUrl, 'files.manifestUrl'],
    ['FileRepair', repaired >= 0, 'files.list', `[${repaired}].${member}`],
    ['ApplicationPush', type === 'Application' && ingest === 'push', 'application.ingest'],
    ['ApplicationPull', type === 'Application' && ingest === 'pull', 'application.ingest'],
    ['RTPStreaming', type === 'Streaming', 'type'],
    ['Transport', type === 'Transport-Mode', 'type'],
    ['FEC', config.fec.sdp, 'fec.sdp'],
    ['ROHC', config.compressedFlows?.length, 'compressedFlows'],
    ['ROHC', config.maxCid !== undefined, 'maxCid'],
    ['GroupContentDelivery', config.groupIds.length, 'groupIds'],
    ['MCExtension', config.qos, 'qos'],
    ['ResourceSharing', config.shareable, 'shareable'],
    ['ResourceSharing', config.sharesWith, 'sharesWith'],
  ];
  for (const [feature, used, field, within = ''] of uses) {
    if (used && accepted && !accepted.includes(feature)) {
      throw invalid(
        xmbName(field) + within,
        `needs the feature ${feature}, which was not negotiated for this service`,
        403,
      );
    }
  }
}
