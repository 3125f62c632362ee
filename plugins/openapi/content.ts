import type { Mapper } from '../../core/index.js'
import type { Json } from './components.js'

/** The schema of a body that no mapper handles. */
export const BYTES: Json = { type: 'string', format: 'binary' }

/** One schema under each of these media types. */
export function content(types: readonly string[], schema: Json): Json {
  return Object.fromEntries(types.map((type) => [type, { schema }]))
}

/** The media types in `consumes` or `produces` that the resource reads or writes itself. */
export function ownTypes(listed: readonly string[] | undefined, mappers: readonly Mapper[]): string[] {
  const isMapped = (type: string): boolean =>
    !type.includes('*') && mappers.some((one) => one.mediaTypes.includes(type))
  return listed?.filter((one) => one.includes('/') && !isMapped(one)) ?? []
}
