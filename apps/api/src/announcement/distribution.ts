// What the announcement of a 5G session says beyond that of an MBMS one (TS 26.517 5.2.4).
import { parseTmgi, type MbsDistribution } from '@bmsc/announcement';
import { packetSetupOf, type Area } from '@bmsc/model';
import type { Settings } from '@bmsc/runtime';
import type { LiveSession } from '@bmsc/store';

/** Undefined for an MBMS session. Unless it lists tracking areas, it has those of every area that its SAIs cover. */
export function distributionOf(
  { config, bearer }: LiveSession,
  areas: Area[],
  settings: Settings,
): MbsDistribution | undefined {
  const { mbs } = config;
  if (!mbs) return undefined;
  const covered = areas.filter(({ sais }) => sais.every((sai) => bearer.sais.includes(sai)));
  const chosen = mbs.trackingAreas ?? covered.flatMap((area) => area['tracking-areas'] ?? []);
  const home = parseTmgi(bearer.tmgi);
  const trackingAreas = chosen.map(({ mcc = home.mcc, mnc = home.mnc, tac, nid, cells }) => ({
    mcc,
    mnc,
    tac,
    nid,
    cells,
  }));
  return {
    method: packetSetupOf(config) ? 'PACKET' : 'OBJECT',
    dataNetworkName: mbs.dataNetworkName,
    availability: {
      trackingAreas: [...new Map(trackingAreas.map((area) => [JSON.stringify(area), area])).values()],
      frequencies: mbs.radioFrequencies?.length ? mbs.radioFrequencies : [settings.nrArfcn],
    },
  };
}
