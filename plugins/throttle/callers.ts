import { createHash } from 'node:crypto'
import { inspect } from 'node:util'
import type { Request } from '../../core/index.js'

const IDENTIFIERS: string[] = ['id', 'sub', 'username', 'email']

const digest = (text: string): string => createHash('sha256').update(text).digest('base64url')

/** A part of a key. Callers choose much of it, so its length is bounded. */
export function bounded(text: string): string {
  return text.length > 100 ? digest(text) : text
}

/** The caller's address. One IPv6 subscriber has a whole /64, so that counts as one address. */
export function addressOf({ ip }: Request): string {
  const url = `http://[${ip.replace(/%.*/, '')}]`
  if (!ip.includes(':') || !URL.canParse(url)) return `ip:${bounded(ip)}`
  const halves = new URL(url).hostname.slice(1, -1).split('::')
  const [head = [], tail = []] = halves.map((half) => half.split(':').filter(Boolean))
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail]
  return `ip:${groups.slice(0, 4).join(':')}::/64`
}

function nameOf(user: unknown): string {
  // A user with no identifier may be, or hold, a secret, which must not be stored.
  if (typeof user !== 'object' || user === null) return digest(String(user))
  for (const name of IDENTIFIERS) {
    const value: unknown = Reflect.get(user, name)
    if (['string', 'number', 'bigint'].includes(typeof value)) return `${name}:${bounded(String(value))}`
  }
  return digest(inspect(user, { sorted: true, depth: 4 }))
}

/** Who a call is counted against: the OAuth client, else the user, else the address. */
export function callerOf(request: Request): string {
  if (request.client !== undefined) return `client:${bounded(request.client)}`
  return request.user === undefined ? addressOf(request) : `user:${nameOf(request.user)}`
}
