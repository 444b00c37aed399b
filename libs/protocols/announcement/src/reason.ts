// Tells the errors of bad input from faults of ours.
import { AnnouncementError } from '@bmsc/sdp';
import { XmlError } from '@bmsc/xml';

/** The message of an error that bad input caused. Any other is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof AnnouncementError || error instanceof XmlError) return error.message;
  throw error;
}
