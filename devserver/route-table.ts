import type { App, Endpoint } from '../core/index.js'

/** Who may call an endpoint, in a few words. */
export function callersOf(endpoint: Endpoint): string {
  const { authenticators, accessControllers, plugins, allowAnonymous, anonymous } = endpoint
  const schemes = authenticators.map(({ scheme, challenge }) => {
    const name = scheme?.id ?? challenge?.split(' ')[0] ?? 'custom'
    return scheme?.scopes?.length ? `${name} with scope ${scheme.scopes.join(' ')}` : name
  })
  const ways = [...new Set(schemes)].join(' or ') || 'custom'
  const rules = [
    ...accessControllers.map((controller) => {
      const { name = 'Object' } = controller.constructor ?? {}
      return (
        controller.describe?.(endpoint)?.access ?? `checked by ${name === 'Object' ? 'an access controller' : name}`
      )
    }),
    ...plugins.flatMap((plugin) => plugin.describe?.(endpoint)?.access ?? []),
  ]
  const optional = schemes.length > 0 ? `login optional (${ways})` : undefined
  const login = !allowAnonymous || anonymous ? `login (${ways})` : optional
  const who = rules.length === 0 && login === optional ? ['anyone', login] : [...new Set(rules), login]
  if (rules.length > 0 && login === optional && login) who.splice(-1, 1, `by ${ways}`)
  const standIn = anonymous?.verb && `; anonymous callers get ${anonymous.resource.constructor.name}`
  return who.filter(Boolean).join(', ') + (standIn ?? '')
}

/** An app's routes as rows of methods, path, resource and callers. Methods share a row where their callers do. */
export function routeRows(endpoints: App['endpoints']): string[][] {
  const rows: string[][] = []
  for (const endpoint of endpoints) {
    const method = String(endpoint.verb).toUpperCase()
    const cells = [endpoint.route?.path ?? '', endpoint.resource.constructor.name, callersOf(endpoint)]
    const last = rows.at(-1)
    if (last && cells.every((cell, index) => cell === last[index + 1])) last[0] += ` ${method}`
    else rows.push([method, ...cells])
  }
  return rows
}
