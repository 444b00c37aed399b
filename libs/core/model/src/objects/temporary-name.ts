// The names under which clients upload a file that they will then move. Such a file never goes on air.

/** Of the file, or of a folder that holds it. */
export const hasTemporaryName = (path: string): boolean =>
  /\.(tmp|part|partial|filepart|crdownload|uploading)(\/|$)/i.test(path);
