import { Conflict } from '../../core/index.js'
import { claimName, idOf, invalid, type Listing, type ListOptions, listing, removeNamed } from '../acl/names.js'
import type { Database } from '../acl/schema.js'
import { imported, newSecret } from '../acl/secrets.js'
import type { Store } from '../acl/store.js'

/** An application that calls the API on users' behalf. */
export interface Consumer {
  readonly id: number
  /** Shown to users on the consent page. */
  readonly name: string
  readonly key: string
  readonly secret: string
  /** The only address that users are sent back to. With `null` they are shown a code to type in. */
  readonly callback: string | null
  /** A consumer that is not approved gets no token, and those that it has do not work. */
  readonly approved: boolean
}

export interface NewConsumer {
  readonly name: string
  readonly callback?: string | null
  /** Default: false. */
  readonly approved?: boolean
  /** For a consumer that another system knew. Default: a new random one. */
  readonly key?: string
  /** Likewise. */
  readonly secret?: string
}

export interface Consumers {
  add(consumer: NewConsumer): Promise<Consumer>
  get(name: string): Promise<Consumer | undefined>
  /** In order of name, without their secrets. */
  list(options?: ListOptions): Promise<Listing<Omit<Consumer, 'secret'>>>
  update(name: string, changes: Pick<NewConsumer, 'callback' | 'approved'>): Promise<Consumer>
  /** Removes it, with its tokens. */
  remove(name: string): Promise<void>
}

const PUBLIC = ['id', 'name', 'key', 'callback', 'approved'] as const

async function findBy(database: Database, column: 'key' | 'name', value: string): Promise<Consumer | undefined> {
  if (value.includes('\0')) return undefined
  const query = database.selectFrom('devil_oauth_consumers').select([...PUBLIC, 'secret'])
  const row = await query.where(column, '=', value).executeTakeFirst()
  return row && { ...row, approved: row.approved === 1 }
}

export function findConsumer(database: Database, key: string): Promise<Consumer | undefined> {
  return findBy(database, 'key', key)
}

/** A callback as it is stored and compared. An app's own scheme, as in `myapp://done`, will do. */
export function callbackOf(given: string): string | undefined {
  const url = URL.canParse(given) ? new URL(given) : undefined
  if (!url || /^(javascript|vbscript|data|blob|file|about):/.test(url.protocol)) return undefined
  // The host goes into the consent page's Content-Security-Policy.
  return url.href.includes('#') || url.username || url.password || !/^[\w.:[\]-]*$/.test(url.host)
    ? undefined
    : url.href
}

function checkCallback(given: string | null): string | null {
  const callback = given ? callbackOf(given) : null
  if (callback === undefined) throw invalid('callback', 'must be a whole URL, with no fragment and no password')
  return callback
}

export function consumersOf(store: () => Store): Consumers {
  const read = (database: Database, name: string): Promise<Consumer> =>
    findBy(database, 'name', name.normalize()) as Promise<Consumer>
  return {
    add: ({
      name,
      callback = null,
      approved,
      key = newSecret(12),
      secret = newSecret(),
    }: NewConsumer): Promise<Consumer> =>
      store().change(async (database) => {
        const row = {
          ...(await claimName(database, 'consumer', name)),
          key: imported('key', key),
          secret: imported('secret', secret),
          callback: checkCallback(callback),
          approved: Number(approved === true),
        }
        if (await findConsumer(database, key)) throw new Conflict('That key is already in use.')
        await database.insertInto('devil_oauth_consumers').values(row).execute()
        return read(database, row.name)
      }),

    get: (name: string): Promise<Consumer | undefined> => store().run((database) => read(database, name)),

    list: (options: ListOptions = {}): ReturnType<Consumers['list']> =>
      store().run(async (database) => {
        const query = database.selectFrom('devil_oauth_consumers').select(PUBLIC).orderBy('folded')
        const { items, total } = await listing(query, ['folded'], options)
        return { items: items.map((row) => ({ ...row, approved: row.approved === 1 })), total }
      }),

    update: (name: string, { callback, approved }: Pick<NewConsumer, 'callback' | 'approved'>): Promise<Consumer> =>
      store().change(async (database) => {
        const id = await idOf(database, 'consumer', name)
        const change = database.updateTable('devil_oauth_consumers').where('id', '=', id)
        if (approved !== undefined) await change.set({ approved: Number(approved === true) }).execute()
        if (callback !== undefined) await change.set({ callback: checkCallback(callback) }).execute()
        return read(database, name)
      }),

    remove: (name: string): Promise<void> => store().change((database) => removeNamed(database, 'consumer', name)),
  }
}
