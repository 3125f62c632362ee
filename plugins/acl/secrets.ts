import { hash, randomBytes, timingSafeEqual } from 'node:crypto'
import { invalid } from './names.js'

/** Makes a secret that needs no escaping in a header, a URL or a shell, and that a double click selects whole. */
export function newSecret(bytes: number = 24): string {
  return randomBytes(bytes).toString('hex')
}

/** How a token is stored. A fast hash will do for what is too random to guess. */
export function digest(secret: string): string {
  return hash('sha256', secret, 'hex')
}

/** Compares in a time that tells nothing about either text. */
export function sameSecret(a: string, b: string): boolean {
  return timingSafeEqual(hash('sha256', a, 'buffer'), hash('sha256', b, 'buffer'))
}

/** Checks a key or a token that another system issued. */
export function imported(field: string, secret: string): string {
  if (!/^[\x21-\x7e]{8,500}$/.test(secret)) throw invalid(field, 'must be 8 to 500 ASCII characters with no spaces')
  return secret
}
