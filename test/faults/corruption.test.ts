import assert from 'node:assert/strict'
import { test } from 'node:test'
import { field, representation } from 'devil-rest'
import fc from 'fast-check'
import { Echo, getter, start } from '../support/faults.js'
import { allFormats, type Format, parts, sent, TYPES } from '../support/formats.js'

const Order = representation('Order', {
  id: field.integer(),
  price: field.decimal(),
  day: field.date(),
  tags: field.list(field.string()),
  to: field.object({ city: field.string() }),
})
const order = { id: 1, price: '2.50', day: new Date('2020-01-02'), tags: ['a', 'é'], to: { city: 'Oslo' } }
const fields = { id: 1, price: '2.50', day: '2020-01-02', 'tags[0]': 'a', 'to[city]': 'Oslo' }
const WRITTEN = { multipart: parts(Object.entries(fields)), form: `${new URLSearchParams(fields as never)}` }

const syntax = fc.constantFrom(...'<>&"\'[]{}:,;=*!|-.%#\\\n\r\t\0', '', '\ud800', '\uffff', '1e999', '&#0;', 'null')
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.oneof(syntax, fc.uint8Array({ maxLength: 3 }))), {
  minLength: 1,
  maxLength: 3,
})

for (const format of Object.keys(TYPES) as Format[]) {
  test(`${format}: no corruption of a good body causes a 5xx, with or without a representation`, async (t) => {
    const listed = ['csv', 'xlsx', 'ndjson'].includes(format)
    const routes = {
      '/sample': getter(() => (listed ? [order, order] : order), { representation: Order }),
      '/typed': Object.assign(new Echo(), { postRepresentation: listed ? field.list(Order) : Order }),
    }
    const { call, assertUnharmed } = await start(t, { plugins: allFormats(), routes })
    const good = Buffer.from(WRITTEN[format as 'form'] ?? (await call(`/sample.${format}`)).bytes)
    assert.equal((await call('POST /typed', sent(format, good))).status, 200)

    // What was read goes back out in another format, so the writers meet the same odd text.
    const reply = fc.constantFrom('json', 'xml', 'yaml', 'csv', 'text')
    const property = fc.asyncProperty(edits, fc.constantFrom('/typed', '/echo'), reply, async (changes, path, out) => {
      const body = changes.reduce((bytes, [where, removed, added]) => {
        const at = where % bytes.length
        return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)])
      }, good)
      const { status, text } = await call(`POST ${path}?format=${out}`, sent(format, body))
      assert.ok(status < 500, `${JSON.stringify(body.toString())} answered ${text}`)
    })
    await fc.assert(property, { seed: 5, numRuns: 200 })
    await assertUnharmed()
  })
}
