import assert from 'node:assert/strict'
import { test } from 'node:test'
import { decode, encode } from '@msgpack/msgpack'
import { checkMapper } from 'devil-rest/testing'
import app from '../../examples/msgpack/app.js'
import { msgpack } from '../../examples/msgpack/msgpack.js'
import { serve } from '../support/serve.js'

const headers = { 'content-type': 'application/msgpack' }

test('msgpack keeps the mapper contract', () => checkMapper(msgpack()))

test('takes and gives MessagePack, and refuses lists that claim more than they hold', async (t) => {
  const { call } = await serve(t, app)
  const reading = { sensor: 'roof', taken: '2024-01-02T03:04:05.000Z', values: [1.5, 2 ** 40] }
  const created = await call('POST /readings', { headers, body: encode(reading) })
  assert.deepEqual([created.status, created.body], [201, reading])
  assert.deepEqual(decode((await call('/readings.msgpack')).bytes), [reading])

  const refused = await call('POST /readings', { headers, body: Buffer.from('dc0100'.repeat(1000), 'hex') })
  assert.match(refused.body.detail, /claim more items/)
})
