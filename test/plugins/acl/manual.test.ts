import assert from 'node:assert/strict'
import { test } from 'node:test'
import { SignJWT } from 'jose'
import { importExample } from '../../support/manual.js'
import { serve } from '../../support/serve.js'
import { consumerOf } from '../oauth1/consumer.js'
import { basic, bearer } from './setup.js'

const secret = 's'.repeat(32)
Object.assign(process.env, { DATABASE_URL: ':memory:', JWT_SECRET: secret })

test('the news are for the staff, the headlines for anyone, and posting for editors', async (t) => {
  const { call } = await serve(t, (await importExample('doc/authentication.md', 'app.ts')).default)
  const answers = []
  for (const headers of [{}, basic('ada', 'analytical'), bearer('grace-token'), bearer('wrong')]) {
    const [read, posted] = [await call('/news', { headers }), await call('POST /news', { headers })]
    answers.push([read.body.status ?? read.body, posted.status])
  }
  assert.deepEqual(answers, [
    ['Log in to read more.', 401],
    ['All the news, for Ada.', 204],
    ['All the news, for Grace.', 403],
    [401, 401],
  ])
})

test('the reports take a JWT with their scope', async (t) => {
  const { call } = await serve(t, (await importExample('doc/authentication.md', 'reports.ts')).default)
  const claims = { iss: 'https://login.example.com/', aud: 'reports', sub: 'ada', scope: 'reports:read' }
  const token = await new SignJWT(claims)
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('10m')
    .sign(Buffer.from(secret))
  assert.equal((await call('/reports', { headers: bearer(token) })).body, 'Reports for ada.')
})

test("the seeded token reads the sales by its user's group", async (t) => {
  const { token } = await importExample('doc/accounts.md', 'seed.ts')
  const { call } = await serve(t, (await importExample('doc/accounts.md', 'app.ts')).default)
  assert.equal((await call('/sales', { headers: bearer(token) })).body, 'Sales are up, grace.')
  assert.equal((await call('/sales')).status, 401)
})

test('imported OAuth credentials go on working', async (t) => {
  await importExample('doc/oauth1.md', 'import.ts')
  const { url } = await serve(t, (await importExample('doc/oauth1.md', 'app.ts')).default)
  const printer = consumerOf(url, { key: 'its-old-key', secret: 'its-old-secret' })
  const response = await printer.send('/photos', { token: { key: 'old-token', secret: 'old-token-secret' } })
  assert.equal(await response.json(), 'Photos of ada, for its-old-key.')
})
