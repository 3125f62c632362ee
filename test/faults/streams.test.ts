import assert from 'node:assert/strict'
import { once } from 'node:events'
import { createReadStream, mkdtempSync, openAsBlob, rmSync, writeFileSync } from 'node:fs'
import type { ServerResponse } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { field, NotFound, Reply, type Request, representation } from 'devil-rest'
import { compress } from 'devil-rest/compress'
import { csv } from 'devil-rest/csv'
import { ndjson } from 'devil-rest/ndjson'
import { sse } from 'devil-rest/sse'
import { yaml } from 'devil-rest/yaml'
import { assertProblem, dial, getter, head, start, until } from '../support/faults.js'

const Row = representation('Row', { id: field.integer(), text: field.string() })
const plugins = [csv(), ndjson(), sse(), yaml(), compress()]
const rowsOf = (get: (request: Request) => unknown) => ({
  plugins,
  routes: { '/': getter(get, { representation: Row }) },
})
const row = (id: number) => ({ id, text: 'a, "b" <c>', secret: 'hidden' })

/** Checks that a source stops while its client reads nothing, goes on when it reads, and closes when it leaves. */
async function assertBackPressure(t, request: string) {
  let [made, closed] = [0, false]
  let response: ServerResponse | undefined
  async function* get({ rawResponse }: Request) {
    response = rawResponse
    try {
      // Random, so that it fills the buffers even when compressed.
      while (true) yield { id: made++, text: crypto.getRandomValues(Buffer.alloc(3000)).toString('base64') }
    } finally {
      closed = true
    }
  }
  const { port, assertUnharmed } = await start(t, rowsOf(get))
  const { socket } = dial(t, port)
  socket.pause().write(request)
  await until(async () => {
    const before = made
    await sleep(50)
    return made === before && response?.writableNeedDrain
  })
  assert.ok(Number(response?.writableLength) < 200_000)
  const stalledAt = made
  socket.resume()
  await until(() => made > stalledAt + 100)
  socket.destroy()
  await until(() => closed)
  await assertUnharmed()
}

test('compression keeps the back-pressure', (t) => assertBackPressure(t, head('GET /', { 'accept-encoding': 'gzip' })))

for (const format of ['json', 'ndjson', 'csv', 'xml', 'sse']) {
  const path = `/?format=${format}`
  test(`${format}: goes no faster than the client reads`, (t) => assertBackPressure(t, head(`GET ${path}`)))

  test(`${format}: a stream reads like the same list, with no undeclared field`, async (t) => {
    for (const rows of [[], [row(1)], Array.from({ length: 2000 }, (_, id) => row(id))]) {
      const { call } = await start(
        t,
        rowsOf(({ query }) => ('stream' in query ? Readable.from(rows) : rows)),
      )
      const [whole, streamed] = [await call(path), await call(`${path}&stream`)]
      assert.deepEqual([streamed.status, streamed.text], [200, whole.text])
      assert.doesNotMatch(streamed.text, /hidden/)
    }
  })

  for (const [what, fail, status] of [
    ['an error', () => Promise.reject(new NotFound()), 404],
    ['an invalid item', async () => ({ id: 'one' }), 500],
  ] as const) {
    test(`${format}: ${what} is a ${status} at the start, and cuts the connection later`, async (t) => {
      async function* get({ query }: Request) {
        for (let id = 0; id < Number(query.good); id++) yield row(id)
        yield await fail()
      }
      const { app, call, reported } = await start(t, rowsOf(get))
      assert.equal((await call(`${path}&good=0`)).status, status)
      reported.length = 0
      await assert.rejects(call(`${path}&good=3000`))
      await assert.rejects(async () => (await app.fetch(`${path}&good=3000`)).text())
      assert.equal(reported.length, 2)
    })
  }
}

test('over HTTP/1.0, where a close means the end, a failed stream is reset', async (t) => {
  const gate = new EventTarget()
  async function* get() {
    yield row(1)
    throw await once(gate, 'open')
  }
  const line = dial(t, (await start(t, rowsOf(get))).port)
  line.socket.write('GET /?format=ndjson HTTP/1.0\r\n\r\n')
  await until(() => line.text.includes('"id":1'))
  gate.dispatchEvent(new Event('open'))
  await until(() => line.closed)
  assert.equal(line.error?.code, 'ECONNRESET')
})

async function* endless() {
  for (let id = 0; ; id++) yield row(id)
}

test('a source that is always ready shuts out no other request', async (t) => {
  const { port, assertUnharmed } = await start(t, rowsOf(endless))
  const line = dial(t, port)
  line.socket.write(head('GET /'))
  await until(() => line.text)
  await assertUnharmed()
})

test('a format that cannot stream refuses an endless result', async (t) => {
  const { call } = await start(t, rowsOf(endless))
  assert.equal((await call('/?format=yaml')).status, 406)
})

const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251))

test('bytes, files and byte streams are sent as they are', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'devil-'))
  t.after(() => rmSync(folder, { recursive: true }))
  const file = join(folder, 'picture')
  writeFileSync(file, bytes)
  const PNG = { headers: { 'content-type': 'image/png' } }
  const [binary, length] = ['application/octet-stream', '300000']
  const results: [() => unknown, type: string, length: string | null][] = [
    [() => new Uint8Array(bytes), binary, length],
    [() => openAsBlob(file, { type: 'image/png' }), 'image/png', length],
    [() => new File([bytes], 'a.png', { type: 'image/png' }), 'image/png', length],
    [() => createReadStream(file), binary, null],
    [() => new Blob([bytes]).stream(), binary, null],
    [() => new Reply(Readable.from([bytes]), PNG), 'image/png', null],
    [() => new Response(bytes, PNG), 'image/png', null],
  ]
  const routes = { '/:n': getter(({ params }) => results[Number(params.n)][0](), { produces: ['image/png'] }) }
  const { call, raw, assertUnharmed } = await start(t, { routes })
  for (const [n, [, ...expected]] of results.entries()) {
    for (const method of ['GET', 'HEAD']) {
      const { headers, ...response } = await call(`${method} /${n}`, { headers: { accept: 'image/png' } })
      assert.deepEqual([headers.get('content-type'), headers.get('content-length')], expected, `${method} ${n}`)
      assert.ok(response.bytes.equals(method === 'GET' ? bytes : Buffer.alloc(0)))
    }
  }
  assertProblem(await raw(head('GET /0', { accept: 'video/mp4' })), 406)
  await assertUnharmed()
})

for (const length of [2, 20]) {
  test(`a stream of 6 bytes that declares ${length} is cut`, async (t) => {
    const headers = { 'content-type': 'text/plain', 'content-length': length }
    const routes = { '/': getter(() => new Reply(Readable.from(['a', 'bcdef']), { headers })) }
    const { call, reported } = await start(t, { routes })
    await assert.rejects(call('/'))
    assert.equal(reported.length, 1)
  })
}
