import { Decoder, encode } from '@msgpack/msgpack'
import type { Mapper, Plugin } from 'devil-rest'

/** MessagePack has 64-bit integers, and silently wraps a longer one. Decimal text keeps its digits. */
function fitted(value: unknown): unknown {
  if (typeof value === 'bigint') return value >= -(2n ** 63n) && value < 2n ** 64n ? value : String(value)
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(fitted)
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fitted(item)]))
}

function parse(body: Buffer): unknown {
  const decoder = new Decoder({ useBigInt64: true })
  // It makes room for the items that a list claims before it has seen any, so a few bytes could claim gigabytes.
  // Each real item takes a byte at least.
  const startList: (size: number) => void = Reflect.get(decoder, 'pushArrayState')
  let claimed = 0
  Reflect.set(decoder, 'pushArrayState', (size: number): void => {
    claimed += size
    if (claimed > body.length) throw new Error('its lists claim more items than it has bytes.')
    startList.call(decoder, size)
  })
  return decoder.decode(body)
}

/** MessagePack, both ways. */
export function msgpack(): Plugin {
  const mapper: Mapper = {
    name: 'msgpack',
    mediaTypes: ['application/vnd.msgpack', 'application/msgpack', 'application/x-msgpack'],
    typed: true,
    parse,
    format: (value: unknown): Uint8Array => encode(fitted(value), { useBigInt64: true }),
  }
  return { name: 'msgpack', mappers: [mapper] }
}
