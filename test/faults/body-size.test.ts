import assert from 'node:assert/strict'
import { once } from 'node:events'
import { test } from 'node:test'
import { brotliCompressSync, constants, deflateSync, gzipSync } from 'node:zlib'
import { assertProblem, dial, Echo, head, JSON_TYPE, KEEP, start, statusesOf, until } from '../support/faults.js'

const limits = { bodyBytes: 100 }
const ofSize = (bytes: number) => JSON.stringify('x'.repeat(bytes - 2))
const chunked = { ...JSON_TYPE, 'transfer-encoding': 'chunked' }
const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`

test('takes a body of exactly the limit and refuses one byte more, declared or chunked', async (t) => {
  const { call, raw, assertUnharmed } = await start(t, { limits })
  for (const [bytes, status] of [
    [100, 200],
    [101, 413],
  ]) {
    assert.equal((await call('POST /echo', { body: ofSize(bytes), headers: JSON_TYPE })).status, status)
    assert.deepEqual(statusesOf(await raw(head('POST /echo', chunked), chunk(ofSize(bytes)), chunk(''))), [status])
  }
  await assertUnharmed()
})

test('refuses a declared size without waiting for the body, and names the limit', async (t) => {
  const { raw } = await start(t)
  const answer = await raw(head('POST /echo', { ...JSON_TYPE, 'content-length': 10 ** 12 }))
  assert.match(assertProblem(answer, 413).detail, /1048576 bytes/)
})

test("a resource's limit replaces the app's", async (t) => {
  const roomy = Object.assign(new Echo(), { limits: { bodyBytes: 1000 } })
  const { call } = await start(t, { limits, routes: { '/roomy': roomy } })
  assert.equal((await call('POST /roomy', { json: 'x'.repeat(500) })).status, 200)
  assert.equal((await call('POST /echo', { json: 'x'.repeat(500) })).status, 413)
})

for (const connection of ['close', 'keep-alive']) {
  test(`a client that sends all of a large body before it reads gets its 413 (${connection})`, async (t) => {
    const { port } = await start(t, { limits })
    const line = dial(t, port, { allowHalfOpen: true })
    const body = Buffer.alloc(12 * 1024 * 1024, 32)
    line.socket.pause().write(head('POST /echo', { ...JSON_TYPE, connection, 'content-length': body.length }))
    assert.ifError(await new Promise((resolve) => line.socket.write(body, resolve)))
    await once(line.socket.resume(), 'data')
    assertProblem(line.text, 413)
  })
}

test('the connection serves the next request after a refused body, and never runs the body as one', async (t) => {
  const { raw } = await start(t, { limits })
  const body = head('GET /inside', KEEP).padEnd(200)
  const first = head('POST /echo', { ...JSON_TYPE, ...KEEP, 'content-length': body.length })
  assert.deepEqual(statusesOf(await raw(first, body, head('GET /echo'))), [413, 200])
})

test('hangs up on a body that never ends', async (t) => {
  const { port, assertUnharmed } = await start(t, { limits })
  const line = dial(t, port, { allowHalfOpen: true })
  line.socket.write(head('POST /echo', chunked))
  await until(() => {
    line.socket.write(chunk('x'.repeat(1000)))
    return line.closed
  })
  assertProblem(line.text, 413)
  await assertUnharmed()
})

test('reads a body that comes a byte at a time', async (t) => {
  const { raw } = await start(t)
  const data = Array.from({ length: 2000 }, (_, index) => index)
  const answer = await raw(head('POST /echo', chunked), [...JSON.stringify(data), ''].map(chunk).join(''))
  assert.ok(answer.endsWith(JSON.stringify({ data })))
})

const brotli = (text: string) => brotliCompressSync(text, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } })
for (const [encoding, pack] of Object.entries({ gzip: gzipSync, deflate: deflateSync, br: brotli })) {
  test(`holds a ${encoding} body to the limit after decompression, and refuses a broken one`, async (t) => {
    const { call, assertUnharmed } = await start(t)
    const post = (body: Buffer) => call('POST /echo', { body, headers: { ...JSON_TYPE, 'content-encoding': encoding } })
    assert.deepEqual((await post(pack('[1]'))).body, { data: [1] })
    assert.equal((await post(pack(ofSize(1024 * 1024)))).status, 200)
    assert.equal((await post(pack(ofSize(1024 * 1024 + 1)))).status, 413)
    assert.equal((await post(pack(ofSize(30_000_000)))).status, 413)
    assert.equal((await post(pack('[1, 2, 3]').subarray(0, -3))).status, 400)
    assert.equal((await post(Buffer.from('{"plain": true}'))).status, 400)
    await assertUnharmed()
  })
}

test('refuses an encoding that it cannot undo, and lists those it can', async (t) => {
  const { call } = await start(t)
  for (const encoding of ['compress', 'gzip, gzip', 'constructor']) {
    const { status, headers } = await call('POST /echo', { json: 1, headers: { 'content-encoding': encoding } })
    assert.deepEqual([status, headers.get('accept-encoding')], [415, 'gzip, deflate, br'])
  }
})
