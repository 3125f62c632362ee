import { Conflict, NotFound } from '../../core/index.js'
import { type Awaitable, after } from '../../core/toolkit.js'
import { type Account, directoryOf } from './account.js'
import { idOf, invalid, isId, type Listing, type ListOptions, listing, nameColumns } from './names.js'
import type { Database } from './schema.js'
import { digest, imported, newSecret } from './secrets.js'
import type { Store } from './store.js'

/** An API token, without the token itself: only its hash is kept. */
export interface Token {
  readonly id: number
  readonly username: string
  /** What it is for. It may be empty. */
  readonly name: string
  readonly created: Date
  readonly expires: Date | null
}

export interface NewToken {
  readonly username: string
  /** What it is for. */
  readonly name?: string
  /** Default: never. */
  readonly expires?: Date
  /** A token that another system issued, to go on working here. Default: a new random one. */
  readonly token?: string
}

/** The API tokens. A token can do all that its user can. */
export interface Tokens {
  /** The result has the token itself, which cannot be read again. */
  add(token: NewToken): Promise<Token & { readonly token: string }>
  /** The newest first. `search` looks at their names and at their users'. */
  list(options?: ListOptions & { readonly username?: string }): Promise<Listing<Token>>
  remove(id: number): Promise<void>
}

/** Reads "valid for so many days" from a form or a command line. Nothing means for ever. */
export function expiryAfter(days: string | undefined): Date | undefined {
  if (!days) return undefined
  if (!/^[1-9]\d{0,4}$/.test(days)) throw invalid('days', 'must be a whole number from 1 to 99999')
  return new Date(Date.now() + Number(days) * 86_400_000)
}

/** Removes an API token or an OAuth one. */
export function removeToken(store: Store, table: 'devil_tokens' | 'devil_oauth_tokens', id: number): Promise<void> {
  return store.change(async (database) => {
    const result = isId(id) && (await database.deleteFrom(table).where('id', '=', id).executeTakeFirst())
    if (!result || result.numDeletedRows === 0n) throw new NotFound('There is no token with that id.')
  })
}

/** Gives the hash to store for a token that is not there yet. */
export async function claimToken(
  database: Database,
  table: 'devil_tokens' | 'devil_oauth_tokens',
  token: string,
): Promise<string> {
  const hash = digest(imported('token', token))
  const rival = await database.selectFrom(table).select('id').where('hash', '=', hash).executeTakeFirst()
  if (rival) throw new Conflict('That token is already in use.')
  return hash
}

export function tokensOf(store: Store): Tokens {
  return {
    add: ({ username, name = '', expires, token = `devil_${newSecret()}` }: NewToken): ReturnType<Tokens['add']> =>
      store.change(async (database) => {
        if (expires && Number.isNaN(Number(expires))) throw invalid('expires', 'must be a date')
        const row = {
          ...nameColumns(name),
          user_id: await idOf(database, 'user', username),
          hash: await claimToken(database, 'devil_tokens', token),
          created: Date.now(),
          expires: expires ? Number(expires) : null,
        }
        const { id } = await database.insertInto('devil_tokens').values(row).returning('id').executeTakeFirstOrThrow()
        return { id, username, name: row.name, created: new Date(row.created), expires: expires ?? null, token }
      }),

    list: (options: ListOptions & { readonly username?: string } = {}): Promise<Listing<Token>> =>
      store.run(async (database) => {
        let query = database
          .selectFrom('devil_tokens as t')
          .innerJoin('devil_users as u', 'u.id', 't.user_id')
          .select(['t.id', 'u.name as username', 't.name', 't.created', 't.expires'])
          .orderBy('t.id', 'desc')
        if (options.username !== undefined)
          query = query.where('u.id', '=', await idOf(database, 'user', options.username))
        const { items, total } = await listing(query, ['t.folded', 'u.folded'], options)
        const dated = items.map(({ created, expires, ...row }) => ({
          ...row,
          created: new Date(created),
          expires: expires === null ? null : new Date(expires),
        }))
        return { items: dated, total }
      }),

    remove: (id: number): Promise<void> => removeToken(store, 'devil_tokens', id),
  }
}

/** Makes the function that finds the active user of a token. */
export function tokenVerifier(store: Store): (token: string) => Awaitable<Account | undefined> {
  const directory = directoryOf(store)
  const owners = store.cache((database, token) =>
    database
      .selectFrom('devil_tokens as t')
      .innerJoin('devil_users as u', 'u.id', 't.user_id')
      .select(['u.id', 'u.name', 't.expires'])
      .where('t.hash', '=', digest(token))
      .executeTakeFirst(),
  )
  return (token: string): Awaitable<Account | undefined> =>
    after(owners.get(token), (owner) =>
      owner && (owner.expires === null || owner.expires > Date.now())
        ? directory.active(owner.name, owner.id)
        : undefined,
    )
}
