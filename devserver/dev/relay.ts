import { type IncomingMessage, request, type ServerResponse } from 'node:http'
import { RELAY_HEADER } from '../protocol.js'
import type { Failure } from '../source/failure.js'
import type { Worker } from './worker.js'

/** How long a broken connection waits for the worker's own account of what happened. */
const LAST_WORDS = 250

const HOP_BY_HOP = ['connection', 'keep-alive', 'trailer', RELAY_HEADER]

/** Headers in their order and spelling, less those about the connection to one peer. */
function endToEnd(rawHeaders: readonly string[]): string[] {
  return rawHeaders.filter((_, index) => !HOP_BY_HOP.includes(String(rawHeaders[index - (index % 2)]).toLowerCase()))
}

/** Passes a request to a worker and its response back, byte for byte and as they come. */
export function relay(
  id: number,
  raw: IncomingMessage,
  response: ServerResponse,
  worker: Worker,
  onFailure: (failure: Failure) => void,
): void {
  const release = worker.hold()
  const headers = [...endToEnd(raw.rawHeaders), RELAY_HEADER, `${id} ${raw.socket.remoteAddress}`]
  if (raw.headers.host === undefined) headers.push('host', 'localhost')
  const hasBody = raw.headers['content-length'] !== undefined || raw.headers['transfer-encoding'] !== undefined
  // Node would otherwise announce a chunked body for these.
  if (!hasBody && !/^(GET|HEAD|DELETE|OPTIONS)$/.test(String(raw.method))) headers.push('content-length', '0')
  // Node's server lets in control characters that its client refuses to send.
  const path = String(raw.url).replace(/[^!-\xff]/g, encodeURIComponent)
  const { socketPath, agent } = worker
  const upstream = request({ socketPath, agent, method: raw.method, path, headers: headers as never })
  const cut = (): void => void response.destroy()
  let answered = false

  upstream.on('continue', () => response.writeContinue())
  upstream.on('response', (answer) => {
    answered = true
    if (answer.headers.connection === 'close') response.shouldKeepAlive = false
    // Node frames the body again, in a way that this client understands.
    const framing = answer.rawHeaders.findIndex((name, index) => index % 2 === 0 && /^transfer-encoding$/i.test(name))
    if (framing !== -1) answer.rawHeaders.splice(framing, 2)
    const kept = endToEnd(answer.rawHeaders)
    // One by one, because the journal cannot read back what is given to writeHead.
    for (let at = 0; at < kept.length; at += 2) response.appendHeader(kept[at] as string, kept[at + 1] as string)
    response.writeHead(answer.statusCode as number, answer.statusMessage)
    if (framing !== -1) response.flushHeaders()
    answer.on('error', () => setImmediate(cut)).pipe(response)
    // An event stream never finishes, and its client reconnects to the new code by itself.
    if (answer.headers['content-type']?.startsWith('text/event-stream')) worker.once('retired', cut)
  })
  upstream.on('error', (error) => {
    if (answered || response.destroyed) return
    const explain = (): void => onFailure(worker.failure ?? { message: `The app did not answer: ${error.message}` })
    setTimeout(explain, worker.failure ? 0 : LAST_WORDS)
  })
  // What the app did not read must still leave the client's connection, for it to see the answer.
  upstream.on('close', () => raw.unpipe(upstream).resume())
  response.once('close', () => {
    if (!response.writableFinished || !upstream.writableEnded) upstream.destroy()
    worker.off('retired', cut)
    release()
  })
  if (hasBody) upstream.flushHeaders()
  raw.pipe(upstream)
}
