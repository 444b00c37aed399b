// The error for a document, URL or value that this library cannot read or write.
export { quote } from '@bmsc/xml';

/** Its message names what was wrong and what would be right. */
export class AnnouncementError extends Error {
  override readonly name = 'AnnouncementError';
}
