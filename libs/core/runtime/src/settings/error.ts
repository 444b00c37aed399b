// The error for a setting that cannot be used.

/** Its message is one line that names the flag, variable or line of the file. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}
