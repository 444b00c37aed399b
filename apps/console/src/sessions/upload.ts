// Pushes a file to a session through the control port. Only XMLHttpRequest tells how far an upload is.
import { credentialHeaders, refusal, unreachable } from '../api/request';
import type { SessionAddress } from './address';

/** `deadline` is in seconds, as it was typed, and empty for none. */
export function upload(
  at: SessionAddress,
  file: File,
  deadline: string,
  onProgress: (share: number) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('PUT', `/console/push/${at.id}/${encodeURIComponent(file.name)}`);
    for (const [name, value] of Object.entries(credentialHeaders(at.provider))) request.setRequestHeader(name, value);
    if (deadline) request.setRequestHeader('X-Bmsc-Deadline', deadline);
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
    request.onload = () => {
      if (request.status < 300) resolve();
      else reject(refusal(request.status, request.responseText, request.getResponseHeader('Retry-After')));
    };
    request.onerror = () => reject(unreachable());
    request.send(file);
  });
}
