import { apiToken, httpBasic } from 'devil-rest/auth'
import { Echo } from './faults.js'

/** A resource that lets each credential of its request slip into the error that it throws. */
class Leaky extends Echo {
  override allowAnonymous = false
  override authentication = [
    httpBasic({ verify: (username, password) => ({ username, password }) }),
    apiToken({ header: 'X-Badge', verify: () => undefined }),
  ]

  override post(data: unknown, request?): never {
    const { headers, user, search, path } = request
    const cause = new Error(`no way to postgres://app:SECRET1@db/app with ${JSON.stringify(data)}`)
    const slips = [user.password, headers.authorization, headers.cookie.split('=').at(-1), headers['x-badge']]
    const error = new TypeError(`it broke: ${slips.join(' ')} at ${path}?${search}`, { cause })
    throw Object.assign(error, { config: { body: 'SECRET2' }, code: 'E_BROKE' })
  }
}

const basic = btoa('ada:SECRET3')

/** A route, a call to it, and a pattern for all that must not be repeated. Redact `ssn` too. */
export const leaky = {
  routes: { '/reset/:token': new Leaky() },
  line: 'POST /reset/SECRET4?page=2&access_token=SECRET5&api%5Fkey=SECRET%36&ssn=SECRET7',
  call: {
    json: { name: 'Ada', password: 'SECRET8 "SECRET9"' },
    headers: { authorization: `Basic ${basic}`, cookie: 'theme=dark; sid=SECRET10', 'x-badge': 'SECRET11' },
  },
  secrets: new RegExp(`SECRET|${basic}`),
}
