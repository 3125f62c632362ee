import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field, representation } from 'devil-rest'
import fc from 'fast-check'
import { assertProblem, Echo, head, start, statusesOf } from '../support/faults.js'

for (const [target, status] of [
  ['/echo/%', 400],
  ['/echo/%zz', 400],
  ['/echo/%C3%28', 400],
  ['/%E0%A4%A', 400],
  ['/echo?a=%', 400],
  ['/echo?%FF=1', 400],
  ['/echo?__proto__=1', 400],
  ['/echo?a[__proto__][b]=1', 400],
  ['/echo?constructor.prototype.a=1', 400],
  ['/echo?format=__proto__', 406],
  ['/__proto__', 404],
  ['//', 404],
  ['*', 404],
  [`/echo/${'x'.repeat(1025)}`, 414],
] as const) {
  test(`answers ${status} to ${target.slice(0, 40)}`, async (t) => {
    const { raw, assertUnharmed } = await start(t)
    assertProblem(await raw(head(`GET ${target}`)), status)
    await assertUnharmed()
  })
}

test("a query key named like one of Object's methods is plain data", async (t) => {
  const { call } = await start(t)
  const { body } = await call('/echo?toString=1&hasOwnProperty=2&hasOwnProperty=3')
  assert.deepEqual(body.query, { toString: '1', hasOwnProperty: ['2', '3'] })
})

test('no path or query causes a 5xx', async (t) => {
  const query = representation('Query', { a: field.list(field.integer(), { required: false }) })
  const { raw, assertUnharmed } = await start(t, { routes: { '/typed/*': Object.assign(new Echo(), { query }) } })
  const piece = fc.constantFrom(...'/?&=.#;:*[]+%a1', '%00', '%ff', '%25', '%2F', '%ED%A0%80', '..', '.xml', 'format=')
  const property = fc.asyncProperty(fc.constantFrom('/echo', '/typed/'), fc.array(piece), async (base, pieces) => {
    assert.ok(statusesOf(await raw(head(`GET ${base}${pieces.join('')}`)))[0] < 500)
  })
  await fc.assert(property, { seed: 3, numRuns: 400 })
  await assertUnharmed()
})

test('any names and values survive the query string', async (t) => {
  const { call } = await start(t)
  const text = fc.string({ unit: 'grapheme' })
  const key = text.map((name) => `k${name}`).filter((name) => !/__proto__|constructor/.test(name))
  const property = fc.asyncProperty(fc.dictionary(key, text), async (query) => {
    assert.deepEqual((await call(`/echo?${new URLSearchParams(query)}`)).body.query, { ...query })
  })
  await fc.assert(property, { seed: 4, numRuns: 100 })
})
