import { isIP } from 'node:net'

/** Whether only this machine can be meant by a host name or address. */
export function isLocal(name: string): boolean {
  const bare = name.toLowerCase().replace(/^\[(.*)\]$|\.$/, '$1')
  return (
    bare === 'localhost' || bare.endsWith('.localhost') || bare === '::1' || (isIP(bare) === 4 && /^127\./.test(bare))
  )
}

/**
 * Whether the dev server answers to a `Host` header. A web page can point a name of its own at 127.0.0.1 and then
 * read what is served here, so a server on a local address answers to local names alone.
 */
export function answersTo(header: string | undefined, listeningOn: string): boolean {
  return !isLocal(listeningOn) || header === undefined || isLocal(header.replace(/:\d*$/, ''))
}
