import assert from 'node:assert/strict'
import { createReadStream } from 'node:fs'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { format, inspect } from 'node:util'
import { Conflict, createApp, HttpError, type Plugin, Reply, type Request } from 'devil-rest'
import { assertProblem, getter, head, start, until } from '../support/faults.js'
import { serve } from '../support/serve.js'

const throwing = (thrown: unknown) => (): never => {
  throw thrown
}
const secret = throwing(new Error('secret'))
const cyclic: Record<string, unknown> = {}
cyclic.self = [cyclic]
const SPLIT = 'a\r\nset-cookie: secret'

const FAULTS: Record<string, (request: Request) => unknown> = {
  'throws an error': secret,
  'throws a string': throwing('secret'),
  'throws null': throwing(null),
  'throws undefined': throwing(undefined),
  'throws a symbol': throwing(Symbol('secret')),
  'throws an object with no prototype': throwing(Object.create(null)),
  'throws what only looks like an HttpError': throwing({ status: 404, message: 'secret' }),
  'rejects with nothing': () => Promise.reject(),
  'overflows the stack': function again(): unknown {
    return [again()]
  },
  'returns a cycle': () => cyclic,
  'returns a function': () => secret,
  'returns a getter that throws': () => Object.defineProperty({}, 'a', { enumerable: true, get: secret }),
  'returns a toJSON that throws': () => ({ toJSON: secret }),
  'returns a status that is none': () => new Reply('a', { status: 42 }),
  'returns a line break in a header': () => new Reply('a', { headers: { name: SPLIT } }),
  "returns a line break in a header's name": () => new Reply('a', { headers: { [SPLIT]: 'a' } }),
  'returns a header outside Latin-1': () => new Reply('a', { headers: { location: '/日本' } }),
  'sets a line break in a header': (request) => request.setHeader('name', SPLIT),
  'returns a file that is not there': () => createReadStream('/nowhere/secret'),
  'returns a missing file and a bad header': () => new Reply(createReadStream('/nowhere'), { headers: { a: SPLIT } }),
  async 'returns a Response that was read'() {
    const response = new Response('secret')
    await response.text()
    return response
  },
}

for (const [what, get] of Object.entries(FAULTS)) {
  test(`a handler that ${what} answers a bare 500, and is reported once`, async (t) => {
    const { raw, call, reported } = await start(t, { routes: { '/': getter(get) } })
    const answer = await raw(head('GET /'))
    assert.deepEqual(assertProblem(answer, 500), { status: 500, title: 'Internal Server Error' })
    assert.doesNotMatch(answer, /secret/)
    assert.equal((await call('/echo')).status, 200)
    assert.equal(reported.length, 1)
  })
}

for (const [what, options] of Object.entries({
  header: { headers: { name: SPLIT } },
  extension: { extensions: cyclic },
})) {
  test(`an HttpError with a bad ${what} keeps its status`, async (t) => {
    const { raw, reported } = await start(t, { routes: { '/': getter(throwing(new HttpError(402, 'Pay.', options))) } })
    const answer = await raw(head('GET /'))
    assert.equal(assertProblem(answer, 402).detail, 'Pay.')
    assert.doesNotMatch(answer, /secret/)
    assert.equal(reported.length, 1)
  })
}

test('an error drops the headers that described the result, and keeps the others', async (t) => {
  const set = { 'content-type': 'image/png', 'content-encoding': 'gzip', 'cache-control': 'max-age=9', trace: '7' }
  const failing = getter((request) => {
    for (const [name, value] of Object.entries(set)) request.setHeader(name, value)
    throw new Conflict()
  })
  const answer = await (await start(t, { routes: { '/': failing } })).raw(head('GET /'))
  assertProblem(answer, 409)
  assert.match(answer, /^trace: 7/m)
  assert.doesNotMatch(answer, /gzip|max-age/)
})

const withFormat = (write: () => unknown) =>
  ({ mappers: [{ name: 'json', mediaTypes: ['application/json'], format: write }] }) as Partial<Plugin>

const PLUGINS: Record<string, Partial<Plugin>> = {
  'a mapper that throws': withFormat(secret),
  'a mapper that rejects': withFormat(async () => secret()),
  'a mapper that gives no text': withFormat(() => 7),
  'a wire stage that throws': { wire: () => secret },
  'a wire stage that gives nothing': { wire: () => () => undefined as never },
  'a wire stage that gives a bad header': { wire: () => () => ({ status: 200, headers: { a: SPLIT }, body: 'a' }) },
  'a handle stage that gives nothing': { handle: () => () => undefined as never },
  'an authenticator that rejects': { authentication: { authenticate: async () => secret() } },
  'an access controller that throws': { accessController: { checkPermission: secret } },
}

for (const [what, plugin] of Object.entries(PLUGINS)) {
  test(`${what} answers 500`, async (t) => {
    const faulty = getter(() => 'a', { plugins: [{ name: 'faulty', ...plugin }] })
    const { raw, call, reported } = await start(t, { routes: { '/': faulty } })
    const answer = await raw(head('GET /'))
    assertProblem(answer, 500)
    assert.match(answer, /^HTTP\/1\.1 500 Internal Server Error/)
    assert.doesNotMatch(answer, /secret/)
    assert.ok(reported.length > 0)
    assert.equal((await call('/echo')).status, 200)
  })
}

test('an error format that fails gives way to problem details, with their headers', async (t) => {
  const { raw, reported } = await start(t, { errors: { format: secret } })
  const answer = await raw(head('PUT /echo'))
  assertProblem(answer, 405)
  assert.match(answer, /^allow: GET, HEAD, POST, OPTIONS/m)
  assert.equal(reported.length, 1)
})

for (const [what, onError] of Object.entries({ throws: secret, rejects: async () => secret() })) {
  test(`an onError that ${what} changes nothing for the client`, async (t) => {
    const printed = t.mock.method(console, 'error', () => {})
    const { raw, reported } = await start(t, { onError, routes: { '/': getter(throwing('first')) } })
    assertProblem(await raw(head('GET /')), 500)
    assert.deepEqual(reported, ['first'])
    assert.match(format(...printed.mock.calls[0].arguments), /made the error hook of app fail/)
  })
}

test("onError hears of the app's faults with their request, and not of the client's", async (t) => {
  const heard: string[] = []
  const onError = (error: unknown, request: Request) => heard.push(`${request.path} ${error}`)
  const { call } = await start(t, { onError, routes: { '/': getter(secret) } })
  for (const line of ['/', '/nowhere', 'PUT /echo']) await call(line)
  assert.deepEqual(heard, ['/ Error: secret'])
})

test('a thrown value that cannot even be printed answers 500', async (t) => {
  const lines: string[] = []
  t.mock.method(console, 'error', (...parts: unknown[]) => lines.push(format(...parts)))
  const routes = { '/': getter(throwing({ [inspect.custom]: secret })) }
  const { call } = await serve(t, createApp({ routes, exposeErrors: true }))
  assert.equal((await call('/')).status, 500)
  assert.deepEqual(lines, ['GET / failed: a value that cannot be shown'])
})

test('a stack reaches the client only with exposeErrors', async (t) => {
  const { call } = await start(t, { exposeErrors: true, routes: { '/': getter(secret) } })
  assert.match((await call('/')).body.stack, /Error: secret\n +at /)
})

test('a handler that answers by itself does no harm', async (t) => {
  const { call, reported } = await start(t, { routes: { '/': getter(({ rawResponse }) => void rawResponse.end('a')) } })
  assert.equal((await call('/')).text, 'a')
  assert.equal((await call('/echo')).status, 200)
  assert.equal(reported.length, 1)
})

test('past handlerSeconds the client gets 503 and the signal aborts; a late failure is harmless', async (t) => {
  let reason: Error | undefined
  async function get({ signal }: Request) {
    await sleep(60_000, undefined, { signal }).catch(() => {})
    reason = signal.reason
    secret()
  }
  const { raw, reported } = await start(t, { routes: { '/': getter(get, { limits: { handlerSeconds: 0.05 } }) } })
  assertProblem(await raw(head('GET /')), 503)
  await until(() => reason)
  assert.deepEqual([reason?.name, reported.length], ['TimeoutError', 1])
})

test('handlerSeconds holds for a stream that never gives its first item', async (t) => {
  async function* get({ signal }: Request) {
    yield await sleep(5000, 'late', { signal })
  }
  const { raw } = await start(t, { routes: { '/': getter(get, { limits: { handlerSeconds: 0.05 } }) } })
  assertProblem(await raw(head('GET /')), 503)
})
