// The Temporary Mobile Group Identity: octets 3 to 8 of its information element (TS 26.517 6.2.2.2).
import { AnnouncementError } from './error';

export interface Tmgi {
  /** Three digits. */
  mcc: string;
  /** Two or three digits: 15 and 015 are different networks. */
  mnc: string;
  serviceId: number;
}

const MAX_SERVICE_ID = 0xffffff;

/** Gives the six octets as 12 hex digits. */
export function formatTmgi({ mcc, mnc, serviceId }: Tmgi): string {
  if (!/^\d{3}$/.test(mcc)) throw new AnnouncementError(`The MCC "${mcc}" must have 3 digits, such as 234`);
  if (!/^\d{2,3}$/.test(mnc)) throw new AnnouncementError(`The MNC "${mnc}" must have 2 or 3 digits, such as 15`);
  if (!Number.isInteger(serviceId) || serviceId < 0 || serviceId > MAX_SERVICE_ID) {
    throw new AnnouncementError(`The TMGI's service id ${serviceId} must be an integer from 0 to ${MAX_SERVICE_ID}`);
  }
  const network = [mcc[1], mcc[0], mnc[2] ?? 'F', mcc[2], mnc[1], mnc[0]].join('');
  return serviceId.toString(16).toUpperCase().padStart(6, '0') + network;
}

export function parseTmgi(hex: string): Tmgi {
  const match = /^([\da-f]{6})(\d)(\d)([\df])(\d)(\d)(\d)$/i.exec(hex);
  if (!match) {
    throw new AnnouncementError(
      `The TMGI "${hex}" must be 12 hex digits, a service id of 6 and then the MCC and MNC, such as 70A88632F451`,
    );
  }
  const [, serviceId, mcc2, mcc1, mnc3, mcc3, mnc2, mnc1] = match;
  return {
    mcc: mcc1 + mcc2 + mcc3,
    mnc: mnc1 + mnc2 + (/\d/.test(mnc3) ? mnc3 : ''),
    serviceId: parseInt(serviceId, 16),
  };
}

/** The form that SDP uses. */
export function tmgiToDecimal(hex: string): string {
  if (!/^[\da-f]{12}$/i.test(hex)) {
    throw new AnnouncementError(`The TMGI "${hex}" must be 12 hex digits, such as 70A88632F451`);
  }
  return String(parseInt(hex, 16));
}

export function tmgiFromDecimal(decimal: string): string {
  if (!/^\d{1,15}$/.test(decimal) || Number(decimal) >= 2 ** 48) {
    throw new AnnouncementError(`The TMGI "${decimal}" must be a decimal number below 2^48, such as 123869108302929`);
  }
  return Number(decimal).toString(16).toUpperCase().padStart(12, '0');
}
