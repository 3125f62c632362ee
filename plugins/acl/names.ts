import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely'
import { BadRequest, Conflict, type HttpError, NotFound } from '../../core/index.js'
import type { Database } from './schema.js'

/** Which part of a list to give. */
export interface ListOptions {
  /** Keeps the items with a name that contains this, in any case. */
  readonly search?: string
  readonly offset?: number
  /** Default: all. */
  readonly limit?: number
}

/** A part of a list, and the length of the whole. */
export interface Listing<Item> {
  readonly items: Item[]
  readonly total: number
}

const TABLES = { user: 'devil_users', group: 'devil_groups', consumer: 'devil_oauth_consumers' } as const

/** The things that go by a name. */
export type Kind = keyof typeof TABLES

/** No colon, which Basic credentials could not carry. */
export const USERNAME: RegExp = /^[\p{L}\p{M}\p{N}@.+_-]{1,150}$/u

/** The refusal of one value. */
export function invalid(field: string, problem: string): HttpError {
  return new BadRequest(`The ${field} ${problem}.`, { errors: { [field]: [problem] } })
}

// In lower case a sigma depends on its place in the word, and a search has only a part of the word.
const fold = (text: string): string => text.normalize().toLowerCase().replaceAll('ς', 'σ')

/** Checks a name that is free text, and gives its two columns. */
export function nameColumns(given: string): { name: string; folded: string } {
  if (!/^[^\p{Cc}\p{Cs}]{0,150}$/u.test(given)) throw invalid('name', 'must be one line of at most 150 characters')
  return { name: given.trim().normalize(), folded: fold(given.trim()) }
}

/** Checks the name of a new thing, and gives its two columns. */
export async function claimName(
  database: Database,
  kind: Kind,
  given: string,
): Promise<ReturnType<typeof nameColumns>> {
  if (typeof given !== 'string') throw invalid(kind === 'user' ? 'username' : 'name', 'is required')
  if (kind === 'user' && !USERNAME.test(given.normalize())) {
    throw invalid('username', 'must be 1 to 150 letters, digits or the signs @ . + _ -')
  }
  const columns = nameColumns(given)
  if (columns.name === '') throw invalid('name', 'is required')
  const rivals = database.selectFrom(TABLES[kind]).select('name').where('folded', '=', columns.folded)
  const rival = await rivals.executeTakeFirst()
  if (rival) throw new Conflict(`There is already a ${kind} named "${rival.name}".`)
  return columns
}

/** The error for a name that nothing has. */
export function unknown(kind: string, name: string): HttpError {
  return new NotFound(`There is no ${kind} named ${JSON.stringify(name)}.`)
}

export async function idOf(database: Database, kind: Kind, name: string): Promise<number> {
  const row = await database
    .selectFrom(TABLES[kind])
    .select('id')
    .where('name', '=', name.normalize())
    .executeTakeFirst()
  if (!row) throw unknown(kind, name)
  return row.id
}

export async function nameOf(database: Database, kind: Kind, id: number): Promise<string> {
  const row = await database.selectFrom(TABLES[kind]).select('name').where('id', '=', id).executeTakeFirst()
  if (!row) throw new NotFound(`There is no such ${kind}.`)
  return row.name
}

/** Removes a thing, with all that belongs to it. */
export async function removeNamed(database: Database, kind: Kind, name: string): Promise<void> {
  const id = await idOf(database, kind, name)
  await database.deleteFrom(TABLES[kind]).where('id', '=', id).execute()
}

/** Whether a number fits a key column. PostgreSQL fails on one that does not, instead of finding nothing. */
export function isId(id: number): boolean {
  return Number.isInteger(id) && id > 0 && id < 2 ** 31
}

/** Searches the given folded columns of an ordered query, and takes a slice of it. */
export async function listing<Schema, From extends keyof Schema, Row>(
  query: SelectQueryBuilder<Schema, From, Row>,
  searched: readonly string[],
  { search = '', offset = 0, limit = Number.MAX_SAFE_INTEGER }: ListOptions,
): Promise<Listing<Row>> {
  for (const [name, value] of Object.entries({ offset, limit })) {
    if (!Number.isSafeInteger(value) || value < 0) throw invalid(name, 'must be a whole number, 0 or more')
  }
  const pattern = `%${fold(search).replace(/[!%_]/g, '!$&')}%`
  const contains = (column: string): RawBuilder<boolean> => sql`${sql.ref(column)} like ${pattern} escape '!'`
  const found = search === '' ? query : query.where(sql<boolean>`(${sql.join(searched.map(contains), sql` or `)})`)
  const counted = await found.clearSelect().clearOrderBy().select(sql<number>`count(*)`.as('total')).execute()
  const items = await found.limit(limit).offset(offset).execute()
  return { items: items as Row[], total: (counted as { total: number }[])[0]?.total ?? 0 }
}
