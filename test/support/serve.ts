import { once } from 'node:events'
import { connect } from 'node:net'
import type { TestContext } from 'node:test'
import type { App } from 'devil-rest'

export interface CallOptions extends Omit<RequestInit, 'headers'> {
  /** A body to send as JSON. */
  json?: unknown
  headers?: Record<string, string>
}

/** Serves an app on a free loopback port until the test ends. */
export async function serve(t: TestContext, app: Pick<App, 'listen' | 'close'>) {
  const { url, port } = await app.listen({ port: 0 })
  t.after(() => app.close())

  /** Calls it: `call('/users')`, or `call('POST /users', { json })`. */
  async function call(line: string, { json, ...init }: CallOptions = {}) {
    const [path, method = 'GET'] = line.split(' ').reverse()
    const sent = json === undefined ? {} : { body: JSON.stringify(json) }
    const headers = { ...(json !== undefined && { 'content-type': 'application/json' }), ...init.headers }
    const response = await fetch(url + path, { method, redirect: 'manual', ...sent, ...init, headers })
    const bytes = Buffer.from(await response.arrayBuffer())
    const text = bytes.toString()
    const isJson = /^application\/(.*\+)?json\b/.test(response.headers.get('content-type') ?? '')
    return {
      status: response.status,
      headers: response.headers,
      bytes,
      text,
      body: isJson && text ? JSON.parse(text) : text,
    }
  }

  /** Writes bytes on a new connection, and gives all that comes back until the server closes it. */
  async function raw(...parts: (string | Uint8Array)[]) {
    const socket = connect(port, '127.0.0.1')
    const chunks: Buffer[] = []
    socket.on('data', (chunk) => chunks.push(chunk))
    for (const part of parts) socket.write(part)
    await once(socket, 'close')
    return Buffer.concat(chunks).toString()
  }

  return { url, port, call, raw }
}
