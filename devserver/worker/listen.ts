import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { App } from '../../core/index.js'
import { RELAY_HEADER } from '../protocol.js'
import { requestIds } from './trace.js'

/** Makes a request look as if the client had sent it straight here. */
function unwrap(raw: IncomingMessage): void {
  const [id, address] = String(raw.headers[RELAY_HEADER]).split(' ')
  delete raw.headers[RELAY_HEADER]
  raw.rawHeaders.splice(raw.rawHeaders.lastIndexOf(RELAY_HEADER), 2)
  requestIds.set(raw, Number(id))
  Object.defineProperty(raw.socket, 'remoteAddress', { value: address, configurable: true })
}

/** Serves the supervisor, on a socket that only it knows. */
export async function listen(app: App, path: string): Promise<void> {
  const server = app.createServer().prependListener('request', unwrap)
  // The supervisor is the one to hang up, so that it never writes to a connection that is closing.
  server.keepAliveTimeout = 0
  await once(server.listen(path), 'listening')
}
