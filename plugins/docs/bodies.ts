import { isUtf8 } from 'node:buffer'
import type { Endpoint, Mapper, Request } from '../../core/index.js'
import { type Shape, someShape } from '../../core/toolkit.js'
import { type Direction, exampleOf } from './examples.js'
import { describeShape } from './shapes.js'
import type { BodyDocumentation, FormatDocumentation } from './types.js'

const typeOf = (mapper: Mapper): string => mapper.mediaTypes.find((type) => !type.includes('*')) ?? 'text/plain'

/** As much of a request as a mapper can expect of one that was never made. */
function pretendRequest(endpoint: Endpoint): Request {
  const address = { path: endpoint.route?.path, basePath: '', origin: 'http://localhost', search: '' }
  const method = endpoint.verb?.toUpperCase()
  return { endpoint, method, ...address, params: {}, query: {}, rawQuery: {}, headers: {} } as Request
}

async function write(mapper: Mapper, value: unknown, shape: Shape, endpoint: Endpoint): Promise<string | undefined> {
  const mediaType = typeOf(mapper)
  // An HTML mapper gives a whole page, which shows nothing about the data.
  if (mediaType === 'text/html') return undefined
  const context = { request: pretendRequest(endpoint), shape, mediaType, charset: 'utf-8', status: 200, headers: {} }
  try {
    const written = await mapper.format?.(value, context)
    if (typeof written === 'string' || written === undefined) return written
    return mediaType.startsWith('text/') && isUtf8(written) ? new TextDecoder().decode(written) : undefined
  } catch {
    // Not every format can write every value, and some need a real request. The format is still listed.
    return undefined
  }
}

/** The media types in `consumes` or `produces` that no mapper has. */
function ownTypes({ settings, verb }: Endpoint, direction: Direction, mappers: readonly Mapper[]): string[] {
  const setting = direction === 'request' ? settings.consumes : settings.produces
  const listed: readonly string[] = (Array.isArray(setting) ? setting : Reflect.get(setting ?? {}, verb ?? '')) ?? []
  return listed.filter((type) => type.includes('/') && !mappers.some(({ mediaTypes }) => mediaTypes.includes(type)))
}

function mappersOf(endpoint: Endpoint, direction: Direction, shape: Shape | undefined): readonly Mapper[] {
  const { parsers, formatters, settings } = endpoint
  if (direction === 'response') {
    // A resource that writes its results itself is lent a mapper for its errors.
    const all = settings.produces?.length === ownTypes(endpoint, direction, formatters).length
    return all ? [] : formatters
  }
  const uploads = shape && someShape(shape, ({ kind }) => kind === 'file')
  const rank = (mapper: Mapper): number => (uploads && typeOf(mapper) === 'multipart/form-data' ? 0 : 1)
  return parsers.toSorted((a, b) => rank(a) - rank(b))
}

/** Describes a body, with an example that each of the endpoint's mappers has written. */
export async function describeBody(
  endpoint: Endpoint,
  direction: Direction,
  shape: Shape | undefined,
): Promise<BodyDocumentation> {
  const mappers = mappersOf(endpoint, direction, shape)
  const example = shape && exampleOf(shape, direction)
  const formats: FormatDocumentation[] = []
  for (const mapper of mappers) {
    // Plain text is read as one string, so an example of any other shape would be refused.
    const fits = shape && (direction === 'response' || mapper.name !== 'text' || typeof example !== 'object')
    const text = fits ? await write(mapper, example, shape, endpoint) : undefined
    formats.push({ name: mapper.name, mediaType: typeOf(mapper), example: text })
  }
  formats.push(...ownTypes(endpoint, direction, mappers).map((type) => ({ name: type, mediaType: type })))
  return { representation: shape && describeShape(shape, direction), example, formats }
}
