// The error of a conversion that was foreseen.

/** The input or the request is at fault. The message is for the provider. */
export class TranscodeError extends Error {}
