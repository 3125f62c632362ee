import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { Mapper } from 'devil-rest'
import { csv } from 'devil-rest/csv'
import { form } from 'devil-rest/form'
import { html } from 'devil-rest/html'
import { json } from 'devil-rest/json'
import { jsonp } from 'devil-rest/jsonp'
import { multipart } from 'devil-rest/multipart'
import { ndjson } from 'devil-rest/ndjson'
import { checkMapper } from 'devil-rest/testing'
import { text } from 'devil-rest/text'
import { xlsx } from 'devil-rest/xlsx'
import { xml } from 'devil-rest/xml'
import { yaml } from 'devil-rest/yaml'

for (const make of [json, xml, form, yaml, csv, xlsx, ndjson, multipart, html, jsonp]) {
  test(`${make.name} keeps the mapper contract`, () => checkMapper(make()))
}

test('text keeps the mapper contract, and reads back only a string', () => {
  const objects = ['scalars', 'text that looks like other types', 'special characters', 'dates and decimals', 'nulls']
  const nested = ['missing fields', 'lists in an object', 'nested objects', 'a list of one object', 'a list of objects']
  return checkMapper(text(), { skip: [...objects, ...nested] })
})

const sound: Mapper = {
  name: 'toy',
  mediaTypes: ['application/x-toy'],
  typed: true,
  parse: (_body, context) => JSON.parse(context.text()),
  format: (value) => JSON.stringify(value),
}
const dropsNulls = { format: (value) => JSON.stringify(value, (_key, one) => one ?? undefined) }

const faults: [string, Partial<Mapper>, RegExp][] = [
  ['has a name that no URL can choose', { name: 'Toy' }, /"names"/],
  ['drops nulls', dropsNulls, /"nulls"/],
  ['reads the wrong charset', { parse: (body) => JSON.parse(body.toString('latin1')) }, /"special characters"/],
  ['cannot write an error', { format: (value, { shape }) => shape.kind && JSON.stringify(value) }, /"errors"/],
  ['sets prototypes', { parse: merged }, /"bad input"/],
  ['has a layout that writes otherwise', { layout: () => ({ write: (v) => ` ${JSON.stringify(v)}` }) }, /disagree/],
  [
    'streams what it cannot read',
    {
      async *formatStream(items) {
        for await (const item of items) yield JSON.stringify(item)
      },
    },
    /"a list of objects"/,
  ],
]

function merged(body: Buffer) {
  const data = JSON.parse(`${body}`)
  for (const [key, value] of Object.entries(data)) if (key === '__proto__') Object.assign({}[key], value)
  return data
}

test('passes a sound mapper', () => checkMapper(sound))

for (const [name, change, reason] of faults) {
  test(`fails a mapper that ${name}`, () => assert.rejects(checkMapper({ ...sound, ...change }), reason))
}

test('excuses a format from a sample that it cannot hold, and refuses a name that is no sample', async () => {
  await checkMapper({ ...sound, ...dropsNulls }, { skip: ['nulls'] })
  await assert.rejects(checkMapper(sound, { skip: ['nul'] }), /No sample is called "nul"/)
})
