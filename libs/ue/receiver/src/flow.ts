// Names a flow. The sender's address scopes a TSI (RFC 3926 3.1); its port does not.
import { type Endpoint, formatEndpoint } from '@bmsc/udp';

export function flowName(sourceAddress: string, destination: Endpoint): string {
  return `${sourceAddress} > ${formatEndpoint(destination)}`;
}
