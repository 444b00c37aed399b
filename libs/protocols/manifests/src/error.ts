// Why a manifest cannot be used.

export class ManifestError extends Error {
  /** `unsupported` tells a sound manifest that we cannot carry from a broken one, which may be half written. */
  constructor(
    message: string,
    readonly unsupported = false,
  ) {
    super(message);
  }
}

export const unsupported = (feature: string): ManifestError => new ManifestError(`${feature} is not supported`, true);

export { quote } from '@bmsc/xml';
