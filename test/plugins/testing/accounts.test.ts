import { test } from 'node:test'
import { createApp, Resource } from 'devil-rest'
import { acl, PermissionController } from 'devil-rest/acl'
import { testClient } from 'devil-rest/testing'

test("counts a handler's queries of the accounts, and not those that let its caller in", async (t) => {
  const accounts = acl({ database: ':memory:' })
  class Rights extends Resource {
    accessController = new PermissionController()
    get = () => accounts.permissions.list()
  }
  const api = testClient(createApp({ routes: { '/rights': new Rights() }, plugins: [accounts] }))
  t.after(() => api.close())
  await api.start()
  const ada = await accounts.users.add({ username: 'ada', permissions: ['resource_rights_get'] })
  const { token } = await accounts.tokens.add({ username: 'ada' })
  for (const caller of [api.as(ada), api.as(ada), api.with({ headers: { authorization: `Bearer ${token}` } })]) {
    await caller.get('/rights').expect(200).expectQueries(1)
  }
  await api.as({ username: 'ada' }).get('/rights').expect(403)
})
