// A live RTSP server with one medium, which it sends interleaved. What it is given while nobody plays is gone.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { MessageReader, writeInterleaved, writeMessage } from '@bmsc/rtsp';

export interface RtspSource {
  url: string;
  send(packet: Buffer): void;
  close(): void;
}

export async function startRtspSource(sdp: string): Promise<RtspSource> {
  const players = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const reader = new MessageReader();
    socket.on('error', () => undefined).on('close', () => players.delete(socket));
    socket.on('data', (chunk: Buffer) => {
      for (const message of reader.read(chunk)) {
        if ('packet' in message) continue;
        const [method] = message.line.split(' ');
        const transport = message.headers.get('transport');
        const status = transport && !transport.includes('interleaved') ? '461 Unsupported Transport' : '200 OK';
        const headers = { CSeq: message.headers.get('cseq'), Session: 'soak', Transport: transport };
        socket.write(writeMessage(`RTSP/1.0 ${status}`, headers, method === 'DESCRIBE' ? sdp : ''));
        if (method === 'PLAY') players.add(socket);
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `rtsp://127.0.0.1:${(server.address() as AddressInfo).port}/live`,
    send: (packet) => players.forEach((socket) => socket.write(writeInterleaved({ channel: 0, packet }))),
    close: () => void server.close(),
  };
}
