// Tells the errors of bad input from faults of ours.
import { XmlError } from '@bmsc/xml';
import { AnnouncementError } from './error';

/** The message of an error that bad input caused. Any other is thrown on. */
export function reasonOf(error: unknown): string {
  if (error instanceof AnnouncementError || error instanceof XmlError) return error.message;
  throw error;
}
