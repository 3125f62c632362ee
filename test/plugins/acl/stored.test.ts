import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { oauth1 } from 'devil-rest/oauth1'
import { onBothDatabases } from '../model/databases.js'
import { consumerOf } from '../oauth1/consumer.js'
import { basic, bearer, site } from './setup.js'

onBothDatabases((on) => {
  test('passwords, grants, tokens and consumers stored by schema version 1 still work', async (t) => {
    await on.reset(
      readFileSync(new URL(`fixtures/version-1-${on.postgres ? 'postgres' : 'sqlite'}.sql`, import.meta.url), 'utf8'),
    )
    const { statusOf, url, accounts } = await site(t, on.url, { plugins: [oauth1()] })
    const printer = consumerOf(url, { key: 'printer-key', secret: 'printer-secret' })
    const statuses = [
      await statusOf(basic('ada')),
      await statusOf(basic('ada'), 'POST /mine'),
      await statusOf(bearer('token-of-root')),
      (await printer.send('/mine', { token: { key: 'access-token', secret: 'access-secret' } })).status,
      await statusOf(basic('ada'), 'DELETE /mine'),
    ]
    assert.deepEqual(statuses, [200, 200, 200, 200, 403])
    assert.equal((await accounts.users.add({ username: 'new', groups: ['Writers'] })).id, 3)
  })
})
