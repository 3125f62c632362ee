import { EventEmitter } from 'node:events'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Trace } from '../protocol.js'
import { Masker } from './mask.js'

export const KEPT = 200
/** A trace comes by another channel than its response, and may be this much later. */
const TRACE_WAIT = 200

type Pairs = readonly (readonly [string, string])[]

/** A request that is over, with its credentials masked. Bodies are never kept. */
export interface Entry extends Trace {
  readonly id: number
  readonly time: Date
  readonly method: string
  readonly url: string
  /** `undefined` if the client left before there was one. */
  readonly status: number | undefined
  readonly milliseconds: number
  readonly requestHeaders: Pairs
  readonly responseHeaders: Pairs
}

/** The recent requests. It lives in the supervisor, so it outlasts reloads. */
export class Journal extends EventEmitter<{ entry: [Entry] }> {
  readonly entries: Entry[] = []
  /** Headers and query parameters that the app's authenticators read. */
  readonly secrets: Set<string> = new Set()
  private readonly tracing: Map<number, (trace: Trace) => void> = new Map()
  private count = 0

  /** Follows a request to its end, and gives its number. */
  open(raw: IncomingMessage, response: ServerResponse): number {
    const id = ++this.count
    const [time, began] = [new Date(), performance.now()]
    const traced = new Promise<Trace>((resolve) => this.tracing.set(id, resolve))
    response.once('close', async () => {
      const milliseconds = performance.now() - began
      const status = response.headersSent ? response.statusCode : undefined
      const cut = !response.writableFinished && (status ? 'The response was cut short' : 'The client left')
      const timer = setTimeout(() => this.explain(id, { reasons: [] }), TRACE_WAIT)
      const trace = await traced
      clearTimeout(timer)
      this.tracing.delete(id)
      const whole: Trace = cut ? { ...trace, summary: cut, reasons: [...trace.reasons, ['Connection', cut]] } : trace
      const entry = { id, time, method: String(raw.method), status, milliseconds, ...this.mask(raw, response, whole) }
      if (this.entries.unshift(entry) > KEPT) this.entries.pop()
      this.emit('entry', entry)
    })
    return id
  }

  explain(id: number, trace: Trace): void {
    this.tracing.get(id)?.(trace)
  }

  private mask(
    raw: IncomingMessage,
    response: ServerResponse,
    trace: Trace,
  ): Trace & Pick<Entry, 'url' | 'requestHeaders' | 'responseHeaders'> {
    const masker = new Masker(this.secrets)
    const headers = (all: Record<string, unknown>): Pairs =>
      Object.entries(all).flatMap(([name, values]) =>
        [values].flat().map((value) => [name, masker.header(name, String(value))] as const),
      )
    const url = masker.url(String(raw.url))
    const [requestHeaders, responseHeaders] = [headers(raw.headersDistinct), headers(response.getHeaders())]
    const hide = (pairs: Pairs): Pairs => pairs.map(([name, text]) => [name, masker.text(text)])
    return {
      url,
      requestHeaders,
      responseHeaders,
      handler: trace.handler,
      summary: trace.summary && masker.text(trace.summary),
      reasons: hide(trace.reasons),
      fields: trace.fields && hide(trace.fields),
      stack: trace.stack && masker.text(trace.stack),
    }
  }
}
