import { randomBytes } from 'node:crypto'
import { type Awaitable, after } from '../../core/toolkit.js'
import { type Cache, setBounded } from './cache.js'
import { USERNAME } from './names.js'
import { matches } from './passwords.js'
import type { Database } from './schema.js'
import { digest } from './secrets.js'
import { perStore, type Store } from './store.js'

/** A user of the accounts database, as `request.user` has it. It is frozen, and holds no secret. */
export interface Account {
  readonly id: number
  readonly username: string
  /** An inactive user cannot log in, by any means. */
  readonly active: boolean
  /** An active superuser has every permission, and can use the admin page. */
  readonly superuser: boolean
  readonly groups: readonly string[]
  /** The user's own and those of their groups. */
  readonly permissions: readonly string[]
}

/** An account, with what stays inside. */
export interface Standing {
  readonly account: Account
  readonly passwordHash: string | null
  readonly own: readonly string[]
  readonly granted: ReadonlySet<string>
}

/** Reads a user as the database has them now. */
export async function loadStanding(database: Database, username: string): Promise<Standing | undefined> {
  const name = username.normalize()
  if (!USERNAME.test(name)) return undefined
  const user = await database.selectFrom('devil_users').selectAll().where('name', '=', name).executeTakeFirst()
  if (!user) return undefined
  const direct = database.selectFrom('devil_user_grants').select('permission').where('holder_id', '=', user.id)
  const inherited = database
    .selectFrom('devil_memberships')
    .innerJoin('devil_groups as g', 'g.id', 'group_id')
    .leftJoin('devil_group_grants', 'holder_id', 'group_id')
    .select(['g.name', 'permission'])
    .where('user_id', '=', user.id)
    .orderBy('g.folded')
  const own = (await direct.orderBy('permission').execute()).map(({ permission }) => permission)
  const groups = await inherited.execute()
  const granted = new Set([...own, ...groups.flatMap(({ permission }) => permission ?? [])].sort())
  const account: Account = Object.freeze({
    id: user.id,
    username: user.name,
    active: user.active === 1,
    superuser: user.superuser === 1,
    groups: Object.freeze([...new Set(groups.map((group) => group.name))]),
    permissions: Object.freeze([...granted]),
  })
  return { account, passwordHash: user.password_hash, own, granted }
}

/** Answers what each request asks about its caller, from memory where it can. */
export class Directory {
  private readonly standings: Cache<Standing>
  /** A lookalike, such as a JWT whose claims say `superuser`, is not among these. */
  private readonly issued: WeakSet<object> = new WeakSet()
  /** The stored hash that a name and a password were found to match, by a salted digest of the two. */
  private readonly proven: Map<string, string> = new Map()
  private readonly proving: Map<string, Promise<boolean>> = new Map()
  private readonly salt: string = randomBytes(16).toString('hex')

  constructor(store: Store) {
    this.standings = store.cache((database, username) => this.load(database, username))
  }

  /** Reads a user past the cache. */
  async load(database: Database, username: string): Promise<Standing | undefined> {
    const standing = await loadStanding(database, username)
    if (standing) this.issued.add(standing.account)
    return standing
  }

  /** The user of that name, unless inactive. With an id, not a later user who has taken the name. */
  active(username: string, id?: number): Awaitable<Account | undefined> {
    return after(this.standings.get(username), (standing) => {
      const account = standing?.account
      return account?.active && (id === undefined || id === account.id) ? account : undefined
    })
  }

  /** Whether a user is an active account with any of these permissions, by its grants now. */
  allows(user: unknown, permissions: readonly string[]): Awaitable<boolean> {
    if (!this.issued.has(user as object)) return false
    const { id, username } = user as Account
    return after(this.standings.get(username), (now) => {
      if (now?.account.id !== id || !now.account.active) return false
      return now.account.superuser || permissions.some((permission) => now.granted.has(permission))
    })
  }

  /** The active user with this name and password. */
  logIn(username: string, password: string): Awaitable<Account | undefined> {
    const key = digest(`${this.salt}${username.length}:${username}${password}`)
    return after(this.standings.get(username), (standing) => {
      const stored = standing?.account.active ? standing.passwordHash : null
      if (stored && this.proven.get(key) === stored) return standing?.account
      return this.prove(key, password, stored).then(async (right) => {
        // The hash may have waited long for its turn.
        const now = right ? await this.standings.get(username) : undefined
        return now?.account.active && now.passwordHash === stored ? now.account : undefined
      })
    })
  }

  /** Requests that come together with the same credentials share one hash. */
  private prove(key: string, password: string, stored: string | null): Promise<boolean> {
    const check = async (): Promise<boolean> => {
      const right = await matches(password, stored).finally(() => this.proving.delete(key + stored))
      if (right && stored) setBounded(this.proven, key, stored)
      return right
    }
    const pending = this.proving.get(key + stored) ?? check()
    this.proving.set(key + stored, pending)
    return pending
  }
}

export const directoryOf: (store: Store) => Directory = perStore((store) => new Directory(store))
