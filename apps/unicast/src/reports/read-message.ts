// Opens the body of a report request into its documents: one, or several as multipart (TS 26.346 9.4.6).
import { ProcedureError } from '@bmsc/adp';
import { decodeBody, splitMultipart } from '@bmsc/announcement';
import { Problem } from '@bmsc/model';
import { AnnouncementError } from '@bmsc/sdp';
import { charsetOf, decodeXml, parseMediaType, XmlError } from '@bmsc/xml';

export const MAX_REPORTS = 64;

export interface ReportDocument<Report> {
  report: Report;
  /** As it came. */
  body: string;
}

/** Any Content-Type will do for a single report, since `curl -d` calls everything a form. */
export function readMessage<Report>(
  bytes: Buffer,
  contentType: string | undefined,
  reader: (text: string) => Report,
): ReportDocument<Report>[] {
  const read = (content: Buffer, type: string | undefined): ReportDocument<Report> => {
    const body = decodeXml(content, charsetOf(type));
    return { report: reader(body), body };
  };
  const mediaType = parseMediaType(contentType);
  if (mediaType?.type !== 'multipart') return [orRefusal('', () => read(bytes, contentType))];
  const boundary = mediaType.params.get('boundary');
  if (!boundary) throw new Problem(400, 'The multipart Content-Type names no boundary.');
  const { parts, cutShort } = orRefusal('', () => splitMultipart(bytes.toString('latin1'), boundary));
  if (cutShort) throw new Problem(400, 'The multipart body ends without its closing boundary.');
  if (parts.length > MAX_REPORTS) throw new Problem(413, `A request may hold ${MAX_REPORTS} reports at most.`);
  return parts.map((part, index) =>
    orRefusal(`Part ${index + 1}: `, () => read(decodeBody(part), part.headers.get('content-type'))),
  );
}

function orRefusal<Result>(place: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof XmlError || error instanceof AnnouncementError) {
      throw new Problem(400, `${place}The report cannot be read: ${error.message}.`);
    }
    throw error instanceof ProcedureError ? new Problem(400, `${place}${error.message}.`) : error;
  }
}
