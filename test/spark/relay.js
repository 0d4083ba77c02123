import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';

/** A relay on loopback in front of a server, which counts what comes back and can break. With `identity` it speaks TLS. */
export class Relay {
  received = 0;
  /** Called with the count of bytes so far, before each piece is passed on. */
  onBytes = () => {};
  #sockets = new Set();
  #server;

  static async to(url, identity) {
    const relay = new Relay();
    const { hostname, port } = new URL(url.replace(/\/;.*/, ''));
    const accept = (client) => relay.#join(client, net.connect(Number(port), hostname));
    relay.#server = identity
      ? tls.createServer({ ...identity, ALPNProtocols: ['h2'] }, accept)
      : net.createServer(accept);
    await once(relay.#server.listen(0, '127.0.0.1'), 'listening');
    relay.port = relay.#server.address().port;
    relay.url = `sc://127.0.0.1:${relay.port}`;
    return relay;
  }

  #join(client, upstream) {
    upstream.on('data', ({ length }) => {
      this.received += length;
      this.onBytes(this.received);
    });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      this.#sockets.add(from);
      from
        .setNoDelay()
        .on('error', () => {})
        .on('close', () => to.destroy())
        .pipe(to);
    }
  }

  cut() {
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }

  close() {
    this.#server.close();
    this.cut();
  }
}
