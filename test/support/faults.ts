import assert from 'node:assert/strict'
import { connect } from 'node:net'
import type { TestContext } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { type AppOptions, createApp, type Request, Resource } from 'devil-rest'
import { serve } from './serve.js'

/** Waits for something that must happen, however busy the machine is. */
export async function until(condition: () => unknown) {
  const deadline = Date.now() + 20_000
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `Still not so: ${condition}`)
    await sleep(5)
  }
}

/** A resource whose GET is this function. */
export function getter(get: (request: Request) => unknown, settings: Partial<Resource> = {}) {
  return Object.assign(new Resource(), { get }, settings)
}

export class Echo extends Resource {
  get(request: Request) {
    return { query: request.query, params: { ...request.params } }
  }

  post(data: unknown) {
    return { data }
  }
}

/** A request's head. It asks the server to close afterwards, unless the headers say otherwise. */
export function head(line: string, headers: Record<string, string | number> = {}) {
  const lines = Object.entries({ host: 'localhost', connection: 'close', ...headers }).map((pair) => pair.join(': '))
  return `${line} HTTP/1.1\r\n${lines.join('\r\n')}\r\n\r\n`
}

export const JSON_TYPE = { 'content-type': 'application/json' }
export const KEEP = { connection: 'keep-alive' }

export const statusesOf = (text: string) => [...text.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map(([, code]) => Number(code))

/** Checks that raw text is one error in the usual shape, and gives its body. */
export function assertProblem(text: string, status: number) {
  assert.deepEqual(statusesOf(text), [status], text)
  assert.match(text, /^content-type: application\/problem\+json/im)
  const problem = JSON.parse(text.slice(text.indexOf('\r\n\r\n')))
  assert.equal(problem.status, status)
  assert.equal(typeof problem.title, 'string')
  return problem
}

/** A connection that a test drives byte by byte. */
export function dial(t: TestContext, port: number, options: { allowHalfOpen?: boolean } = {}) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true, ...options })
  const line = { socket, text: '', closed: false, error: undefined as NodeJS.ErrnoException | undefined }
  socket.on('data', (chunk) => {
    line.text += chunk
  })
  socket.on('error', (error) => Object.assign(line, { error }))
  socket.on('close', () => Object.assign(line, { closed: true }))
  t.after(() => socket.destroy())
  return line
}

/** Serves `/echo` and the given routes. What the app reports as its own fault goes to `reported`. */
export async function start(t: TestContext, { routes, plugins = [], ...options }: Partial<AppOptions> = {}) {
  const reported: unknown[] = []
  const app = createApp({
    routes: { '/echo/:id?': new Echo(), ...routes },
    plugins: [...plugins, { name: 'reports', logError: (error) => reported.push(error) }],
    shutdownSeconds: 0.2,
    ...options,
  })
  const served = await serve(t, app)
  /** Checks that the server still answers, and took none of it for its own fault. */
  async function assertUnharmed() {
    assert.equal((await served.call('/echo')).status, 200)
    assert.deepEqual(reported, [])
  }
  return { ...served, app, reported, assertUnharmed }
}
