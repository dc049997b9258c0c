// Stands in for the site that schemas are downloaded from, on loopback. Every VS Code of the tests
// is given its address and no proxy, so none can reach the real site.

import { once } from "node:events";
import http from "node:http";
import path from "node:path";

const server = http.createServer(({ url }, response) => {
  mirror.requests.push(url);
  if (mirror.stalls) return;
  const body = mirror.files[path.posix.basename(url)];
  response.writeHead(body ? 200 : 404).end(body);
});

export const mirror = {
  /** Contents by file name. */
  files: {},
  /** The paths that were asked for. */
  requests: [],
  /** With this, no answer comes. */
  stalls: false,

  /** Gives its address. */
  async start() {
    await once(server.listen(0, "127.0.0.1"), "listening");
    return `http://127.0.0.1:${server.address().port}`;
  },

  stop() {
    server.close();
    server.closeAllConnections();
  },
};
