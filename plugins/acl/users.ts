import { Conflict } from '../../core/index.js'
import { type Account, directoryOf } from './account.js'
import { claimName, idOf, type Listing, type ListOptions, listing, removeNamed } from './names.js'
import { hashPassword } from './passwords.js'
import { changeGrants, type GrantChanges } from './permissions.js'
import type { Database } from './schema.js'
import type { Store } from './store.js'

export interface NewUser {
  /** Letters, digits and `@ . + _ -`. No two may differ in case alone. */
  readonly username: string
  /** At least 8 characters. Without one, the user can call only with a token. */
  readonly password?: string
  /** Default: true. */
  readonly active?: boolean
  readonly superuser?: boolean
  readonly groups?: readonly string[]
  readonly permissions?: readonly string[]
}

/** What is left out stays as it is. */
export interface UserChanges extends GrantChanges {
  /** `null` takes the password away. Either way the user's admin sessions end. */
  readonly password?: string | null
  readonly active?: boolean
  readonly superuser?: boolean
  /** Names of groups. */
  readonly join?: readonly string[]
  /** Names of groups. */
  readonly leave?: readonly string[]
}

/** The users. A refusal is an `HttpError`, so a handler can let it through to its client. */
export interface Users {
  add(user: NewUser): Promise<Account>
  get(username: string): Promise<Account | undefined>
  /** In order of name. `group` keeps the members of that group. */
  list(options?: ListOptions & { readonly group?: string }): Promise<Listing<Omit<Account, 'groups' | 'permissions'>>>
  /** Makes all the changes or none. The last active superuser stays one. */
  update(username: string, changes: UserChanges): Promise<Account>
  /** Removes a user with their grants and tokens, unless they are the last active superuser. */
  remove(username: string): Promise<void>
}

/** Does the work, and refuses it if it leaves nobody who can use the admin page. */
async function keepingASuperuser(database: Database, work: () => Promise<void>): Promise<void> {
  const any = database
    .selectFrom('devil_users')
    .select('name')
    .where('active', '=', 1)
    .where('superuser', '=', 1)
    .limit(1)
  const before = await any.executeTakeFirst()
  await work()
  if (before && !(await any.executeTakeFirst())) {
    throw new Conflict(`"${before.name}" is the last active superuser. Make another one first.`)
  }
}

async function changeLinks(database: Database, id: number, changes: UserChanges): Promise<void> {
  await changeGrants(database, 'devil_user_grants', id, changes)
  for (const group of changes.join ?? []) {
    const row = { user_id: id, group_id: await idOf(database, 'group', group) }
    await database
      .insertInto('devil_memberships')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .execute()
  }
  for (const group of changes.leave ?? []) {
    const groupId = await idOf(database, 'group', group)
    await database.deleteFrom('devil_memberships').where('user_id', '=', id).where('group_id', '=', groupId).execute()
  }
}

// Strictly, so that "false" from a form makes nobody a superuser.
const flag = (value: boolean): number => (value === true ? 1 : 0)

export function usersOf(store: Store): Users {
  const read = async (database: Database, username: string): Promise<Account> =>
    (await directoryOf(store).load(database, username))?.account as Account

  return {
    async add({
      username,
      password,
      active = true,
      superuser = false,
      groups,
      permissions,
    }: NewUser): Promise<Account> {
      const hash = password === undefined ? null : await hashPassword(password)
      return store.change(async (database) => {
        const name = await claimName(database, 'user', username)
        const row = {
          ...name,
          password_hash: hash,
          active: flag(active),
          superuser: flag(superuser),
          created: Date.now(),
        }
        const { id } = await database.insertInto('devil_users').values(row).returning('id').executeTakeFirstOrThrow()
        await changeLinks(database, id, { join: groups, grant: permissions })
        return read(database, username)
      })
    },

    get: (username: string): Promise<Account | undefined> => store.run((database) => read(database, username)),

    list: (options: ListOptions & { readonly group?: string } = {}): ReturnType<Users['list']> =>
      store.run(async (database) => {
        let query = database.selectFrom('devil_users').select(['id', 'name', 'active', 'superuser']).orderBy('folded')
        if (options.group !== undefined) {
          const id = await idOf(database, 'group', options.group)
          query = query.where(
            'id',
            'in',
            database.selectFrom('devil_memberships').select('user_id').where('group_id', '=', id),
          )
        }
        const { items, total } = await listing(query, ['folded'], options)
        return {
          items: items.map((row) => ({
            id: row.id,
            username: row.name,
            active: !!row.active,
            superuser: !!row.superuser,
          })),
          total,
        }
      }),

    async update(username: string, changes: UserChanges): Promise<Account> {
      const { password, active, superuser } = changes
      const columns = {
        ...(password !== undefined && { password_hash: password === null ? null : await hashPassword(password) }),
        ...(active !== undefined && { active: flag(active) }),
        ...(superuser !== undefined && { superuser: flag(superuser) }),
      }
      return store.change(async (database) => {
        const id = await idOf(database, 'user', username)
        if (Object.keys(columns).length > 0) {
          await keepingASuperuser(database, async () => {
            await database.updateTable('devil_users').set(columns).where('id', '=', id).execute()
          })
        }
        if (password !== undefined || columns.active === 0 || columns.superuser === 0) {
          await database.deleteFrom('devil_sessions').where('user_id', '=', id).execute()
        }
        await changeLinks(database, id, changes)
        return read(database, username)
      })
    },

    remove: (username: string): Promise<void> =>
      store.change((database) => keepingASuperuser(database, () => removeNamed(database, 'user', username))),
  }
}
