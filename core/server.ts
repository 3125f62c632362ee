import { createServer, type RequestListener, type Server, STATUS_CODES } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { awaitingContinue } from './body.js'
import { delayOf, type Limits } from './limits.js'
import { bareProblem } from './problem.js'

const CLIENT_ERRORS: Record<string, [status: number, detail: string]> = {
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'The request did not arrive in time.'],
  HPE_HEADER_OVERFLOW: [431, 'The request line and headers are too large.'],
  HPE_CHUNK_EXTENSIONS_OVERFLOW: [413, 'The chunk extensions are too large.'],
  HPE_INVALID_METHOD: [400, 'The method is not an HTTP method.'],
}

/** Answers on a connection that never made a request for the pipeline to see. */
function refuse(socket: Duplex, status: number, detail: string): void {
  const { body, headers } = bareProblem(status, detail)
  const begun = (socket as { _httpMessage?: { headersSent: boolean } })._httpMessage?.headersSent
  if (!socket.writable || begun) return void socket.destroy()
  const head = `content-type: ${headers['content-type']}\r\ncontent-length: ${Buffer.byteLength(body)}\r\nconnection: close`
  socket
    .on('error', () => {})
    .end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head}\r\n\r\n${body}`, () => socket.destroy())
}

/** A `node:http` server that holds clients to the limits and answers broken requests in the usual shape. */
export function makeServer(listener: RequestListener, limits: Limits): Server {
  const headersTimeout = delayOf(limits.requestSeconds)
  const server = createServer(
    {
      headersTimeout,
      // The body has its own timer, because a resource can set its own limit.
      requestTimeout: 0,
      connectionsCheckingInterval: Math.min(1000, Math.ceil(headersTimeout / 4)),
      // Longer than the 60 seconds of common load balancers, which must be the ones to hang up.
      keepAliveTimeout: 72_000,
    },
    listener,
  )
  server.on('checkContinue', (raw, response) => {
    awaitingContinue.add(response)
    server.emit('request', raw, response)
  })
  server.on('checkExpectation', (_raw, response) => {
    const { status, headers, body } = bareProblem(417, 'The only expectation that is understood is 100-continue.')
    response.writeHead(status, headers).end(body)
  })
  server.on('connect', (_raw, socket) => refuse(socket, 400, 'This server is not a proxy.'))
  server.on('clientError', (error: NodeJS.ErrnoException & { reason?: string }, socket) => {
    const [status, detail] = CLIENT_ERRORS[error.code ?? ''] ?? [400, `The request is not valid HTTP: ${error.reason}.`]
    refuse(socket, status, detail)
  })
  const sockets = new Set<Socket>()
  connections.set(server, sockets)
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
  return server
}

const connections: WeakMap<Server, Set<Socket>> = new WeakMap()

/** How long a quiet connection is given, in case its next request is already on the way. */
const GRACE = 100

/** Stops accepting, lets the active requests finish, and cuts what is left at the deadline. */
export async function drain(server: Server, seconds: number): Promise<void> {
  const sockets = connections.get(server) ?? new Set()
  // node:http's own close() would drop idle connections at once, and with them requests that are in transit.
  NetServer.prototype.close.call(server)
  const deadline = Date.now() + seconds * 1000
  const graceEnd = Date.now() + GRACE
  while (sockets.size > 0 && Date.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve, 10))
    if (Date.now() < graceEnd) continue
    server.closeIdleConnections()
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
  }
  for (const socket of sockets) socket.destroy()
  server.close()
}
