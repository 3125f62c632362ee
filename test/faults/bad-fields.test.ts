import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field, representation } from 'devil-rest'
import { Echo, start } from '../support/faults.js'
import { allFormats, type Format, sent, times } from '../support/formats.js'

const Item = representation('Item', { n: field.integer() })
const routes = {
  '/item': Object.assign(new Echo(), { postRepresentation: Item }),
  '/items': Object.assign(new Echo(), { postRepresentation: field.list(Item) }),
}
const MANY = 100_000
const key = (n: number) => `k${n.toString(36)}`

const BODIES: [Format, path: string, what: string, body: string][] = [
  ['json', '/item', 'unknown fields', `{${times(MANY, (n) => `"${key(n)}":1`, ',')}}`],
  ['json', '/items', 'bad items', `[${times(MANY, () => '{"n":"x"}', ',')}]`],
  ['ndjson', '/items', 'bad lines', '{"n":"x"}\n'.repeat(MANY)],
  ['xml', '/item', 'unknown fields', `<root>${times(MANY, (n) => `<${key(n)}/>`)}</root>`],
  ['yaml', '/item', 'unknown fields', times(MANY, (n) => `${key(n)}: 1\n`)],
  ['form', '/item', 'unknown fields', times(MANY, (n) => `${key(n)}=1`, '&')],
  ['csv', '/items', 'bad rows', `n\n${'x\n'.repeat(MANY)}`],
]

for (const [format, path, what, body] of BODIES) {
  test(`${format}: 100,000 ${what} get a short list of errors`, async (t) => {
    const { call, assertUnharmed } = await start(t, { plugins: allFormats(), routes, limits: { bodyBytes: 2_000_000 } })
    const { status, body: problem, text } = await call(`POST ${path}`, sent(format, body))
    assert.equal(status, 400)
    assert.equal(Object.keys(problem.errors).length, 100)
    assert.match(problem.detail, /first 100/)
    assert.ok(text.length < 20_000)
    await assertUnharmed()
  })
}

test('a huge name is not repeated in each of many errors', async (t) => {
  const Lists = field.dict(field.list(field.integer()))
  const { call } = await start(t, { routes: { '/': Object.assign(new Echo(), { postRepresentation: Lists }) } })
  const { status, text } = await call('POST /', { json: { ['k'.repeat(500_000)]: Array(200).fill('x') } })
  assert.equal(status, 400)
  assert.ok(text.length < 100_000, `${text.length} characters`)
})
