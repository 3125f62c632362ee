import { idOf, type Listing, type ListOptions, listing } from '../acl/names.js'
import type { Database } from '../acl/schema.js'
import { digest, imported, newSecret } from '../acl/secrets.js'
import type { Store } from '../acl/store.js'
import { claimToken, removeToken } from '../acl/tokens.js'

/** One user's consent that one consumer may call on their behalf. */
export interface AccessToken {
  readonly id: number
  /** The consumer's name. */
  readonly consumer: string
  readonly username: string
  readonly created: Date
}

export interface NewAccessToken {
  /** The consumer's name. */
  readonly consumer: string
  readonly username: string
  /** For a token that another system issued. Default: a new random one. */
  readonly token?: string
  /** Likewise. */
  readonly secret?: string
}

/** The two halves that a consumer signs with. */
export interface Credentials {
  readonly token: string
  readonly secret: string
}

export interface AccessTokens {
  /** Issues one without asking the user. The token cannot be read again. */
  add(token: NewAccessToken): Promise<{ readonly id: number; readonly token: string; readonly secret: string }>
  /** The newest first. `search` looks at their users' names. */
  list(
    options?: ListOptions & { readonly consumer?: string; readonly username?: string },
  ): Promise<Listing<AccessToken>>
  remove(id: number): Promise<void>
}

export function findAccessToken(
  database: Database,
  token: string,
): Promise<{ secret: string; consumer_id: number; user_id: number; username: string } | undefined> {
  return database
    .selectFrom('devil_oauth_tokens')
    .innerJoin('devil_users as u', 'u.id', 'user_id')
    .select(['secret', 'consumer_id', 'user_id', 'u.name as username'])
    .where('hash', '=', digest(token))
    .executeTakeFirst()
}

export async function issueAccessToken(
  database: Database,
  owners: { readonly consumer_id: number; readonly user_id: number },
  { token = newSecret(), secret = newSecret() }: Partial<Credentials> = {},
): Promise<Credentials & { id: number }> {
  const hash = await claimToken(database, 'devil_oauth_tokens', token)
  const row = { ...owners, hash, secret: imported('secret', secret), created: Date.now() }
  const { id } = await database.insertInto('devil_oauth_tokens').values(row).returning('id').executeTakeFirstOrThrow()
  return { id, token, secret }
}

export function accessTokensOf(store: () => Store): AccessTokens {
  return {
    add: (given: NewAccessToken): ReturnType<AccessTokens['add']> =>
      store().change(async (database) => {
        const consumer = await idOf(database, 'consumer', given.consumer)
        return issueAccessToken(
          database,
          { consumer_id: consumer, user_id: await idOf(database, 'user', given.username) },
          given,
        )
      }),

    list: (options: Parameters<AccessTokens['list']>[0] = {}): Promise<Listing<AccessToken>> =>
      store().run(async (database) => {
        let query = database
          .selectFrom('devil_oauth_tokens as t')
          .innerJoin('devil_users as u', 'u.id', 't.user_id')
          .innerJoin('devil_oauth_consumers as c', 'c.id', 't.consumer_id')
          .select(['t.id', 'c.name as consumer', 'u.name as username', 't.created'])
          .orderBy('t.id', 'desc')
        const { consumer, username } = options
        if (consumer !== undefined) query = query.where('c.id', '=', await idOf(database, 'consumer', consumer))
        if (username !== undefined) query = query.where('u.id', '=', await idOf(database, 'user', username))
        const { items, total } = await listing(query, ['u.folded'], options)
        return { items: items.map((row) => ({ ...row, created: new Date(row.created) })), total }
      }),

    remove: (id: number): Promise<void> => removeToken(store(), 'devil_oauth_tokens', id),
  }
}
