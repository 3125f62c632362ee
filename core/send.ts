import { discardBody, hasBody } from './body.js'
import type { Exchange } from './exchange.js'
import { bareProblem, report } from './problem.js'
import { isStream, type WireResponse } from './reply.js'
import { pump } from './stream.js'

/** The one place that writes a response. It never throws. */
export function send(answer: WireResponse, request: Exchange): void {
  const { raw, rawResponse: response } = request
  if (!raw.complete && hasBody(raw)) discardBody(raw, response)
  if (request.endpoint.site.closing) response.shouldKeepAlive = false
  try {
    write(answer, request)
  } catch (error) {
    report(error, request)
    release(answer?.body, request)
    if (response.headersSent) response.destroy()
    else write(bareProblem(500), request)
  }
}

function write({ status, headers, body }: WireResponse, request: Exchange): void {
  const response = request.rawResponse
  const bodiless = status === 204 || status === 304
  if (!isStream(body)) {
    if (!bodiless) headers['content-length'] = body === undefined ? 0 : Buffer.byteLength(body)
    response.writeHead(status, headers).end(bodiless ? undefined : body)
  } else if (bodiless || request.method === 'HEAD' || response.destroyed) {
    response.writeHead(status, headers).end()
    release(body, request)
  } else {
    response.writeHead(status, headers)
    pump(body, response).catch((error) => {
      report(error, request)
      // Cut, not ended, so that a partial result never looks whole. What was written goes out first.
      setImmediate(() => response.destroy())
    })
  }
}

/** Lets go of a stream that will not be sent, so that its file or cursor closes. */
function release(body: unknown, request: Exchange): void {
  const close = async (): Promise<unknown> => isStream(body) && body[Symbol.asyncIterator]().return?.()
  close().catch((error) => report(error, request))
}
