import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createApp } from 'devil-rest'
import { acl, PermissionController } from 'devil-rest/acl'
import { ready } from '../peers/data.js'
import { Person, routes } from './resources.js'

const folder = mkdtempSync(join(tmpdir(), 'devil-bench-'))
process.once('SIGTERM', () => {
  rmSync(folder, { recursive: true })
  process.exit()
})
const accounts = acl({ database: join(folder, 'accounts.sqlite') })

class Guarded extends Person {
  authentication = accounts.authentication
  accessController = new PermissionController()
}

const { port } = await createApp({ routes: { ...routes, '/users/:id': new Guarded() } }).listen({ port: 0 })
await accounts.groups.add({ name: 'readers', permissions: ['resource_guarded_get'] })
await accounts.users.add({ username: 'ada', groups: ['readers'] })
ready(`${port} ${(await accounts.tokens.add({ username: 'ada' })).token}`)
