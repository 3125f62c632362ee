import assert from 'node:assert/strict'
import { test } from 'node:test'
import { assertProblem, dial, Echo, head, JSON_TYPE, KEEP, start, statusesOf, until } from '../support/faults.js'

const expecting = { ...JSON_TYPE, expect: '100-continue', 'content-length': 3 }

test('asks for the body when it is ready to read it', async (t) => {
  const { port } = await start(t)
  const line = dial(t, port)
  line.socket.write(head('POST /echo', expecting))
  await until(() => line.text.includes('100 Continue'))
  line.socket.write('[1]')
  await until(() => line.closed)
  assert.deepEqual(statusesOf(line.text), [100, 200])
  assert.ok(line.text.endsWith('{"data":[1]}'))
})

const REFUSED: [line: string, headers: object, status: number][] = [
  ['POST /locked', {}, 401],
  ['POST /nowhere', {}, 404],
  ['PUT /echo', {}, 405],
  ['POST /echo', { accept: 'image/png' }, 406],
  ['POST /echo', { 'content-length': 2_000_000 }, 413],
  ['POST /echo', { 'content-type': 'image/png' }, 415],
]

for (const [line, headers, status] of REFUSED) {
  test(`answers ${status} without asking for the body, and closes`, async (t) => {
    const locked = Object.assign(new Echo(), { authentication: { authenticate() {} }, allowAnonymous: false })
    const { raw } = await start(t, { routes: { '/locked': locked } })
    assertProblem(await raw(head(line, { ...expecting, ...KEEP, ...headers })), status)
  })
}
