import assert from 'node:assert/strict'
import { test } from 'node:test'
import { start } from '../support/faults.js'
import { allFormats, type Format, parts, sent, times } from '../support/formats.js'

const NESTED: [Format, what: string, (depth: number) => string][] = [
  ['json', 'lists', (n) => '['.repeat(n) + ']'.repeat(n)],
  ['json', 'objects', (n) => `${'{"a":'.repeat(n)}1${'}'.repeat(n)}`],
  ['json', 'lists around a long number', (n) => `${'['.repeat(n)}12345678901234567890${']'.repeat(n)}`],
  ['ndjson', 'lists', (n) => `${'['.repeat(n)}${']'.repeat(n)}\n`],
  ['xml', 'elements', (n) => `${'<a>'.repeat(n)}1${'</a>'.repeat(n)}`],
  ['yaml', 'flow lists', (n) => '['.repeat(n) + ']'.repeat(n)],
  ['yaml', 'block lists', (n) => `${'- '.repeat(n)}1`],
  ['yaml', 'indented maps', (n) => times(Math.min(n, 1000), (level) => `${' '.repeat(level)}a:\n`)],
  ['form', 'brackets', (n) => `a${'[a]'.repeat(n)}=1`],
  ['form', 'dots', (n) => `a${'.a'.repeat(n)}=1`],
  ['multipart', 'brackets', (n) => parts([[`a${'[a]'.repeat(n)}`, 1]])],
  ['csv', 'dotted headings', (n) => `a${'.a'.repeat(n)}\n1\n`],
]

for (const [format, what, nest] of NESTED) {
  test(`${format}: takes ${what} 60 deep, and answers 400 at 70 and far beyond`, async (t) => {
    const { call, assertUnharmed } = await start(t, { plugins: allFormats() })
    assert.equal((await call('POST /echo', sent(format, nest(60)))).status, 200)
    assert.match((await call('POST /echo', sent(format, nest(70)))).text, /"status":400.*64 levels/)
    const { status, text } = await call('POST /echo', sent(format, nest(100_000)))
    assert.equal(status, 400)
    assert.ok(text.length < 1000)
    await assertUnharmed()
  })
}

test('the limit is exact, and can be set', async (t) => {
  const { call } = await start(t, { limits: { depth: 2 } })
  assert.equal((await call('POST /echo', { json: [[1]] })).status, 200)
  assert.equal((await call('POST /echo', { json: [[[1]]] })).status, 400)
})
