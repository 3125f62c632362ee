import type { App, Endpoint, Plugin, Routes } from '../../core/index.js'
import { type EndpointNotes, SetupError } from '../../core/toolkit.js'
import { storeOf } from '../acl/store.js'
import { checkPrefix } from './web.js'
import { AdminPages } from './pages.js'

export interface AdminOptions {
  /** Where the pages are. Default: `/admin`. */
  readonly path?: string
  /** Names the site at the top of each page. Default: the app's title. */
  readonly title?: string
  /** How long a login lasts. Default: 8 hours. */
  readonly sessionSeconds?: number
}

/**
 * Pages on which superusers manage the users, groups, permissions and tokens of the app's `acl()`. Nobody can log in
 * until `devil users add NAME --superuser` has been run.
 *
 * @example
 * export default createApp({ routes, plugins: [acl(), admin()] })
 */
export function admin({ path = '/admin', title, sessionSeconds = 8 * 3600 }: AdminOptions = {}): Plugin {
  checkPrefix('admin', path)
  if (!Number.isSafeInteger(sessionSeconds) || sessionSeconds < 1) {
    const problem = `admin()'s sessionSeconds is ${sessionSeconds}.`
    throw new SetupError('DEVIL_BAD_SETTING', problem, 'Make it a whole number above 0.')
  }
  return {
    name: 'admin',
    routes(app: App): Routes {
      const pages = new AdminPages({ path, title: title ?? app.options.title ?? 'devil', sessionSeconds })
      return { [path]: { '/:section?': pages, '/:section/:id': pages } }
    },
    describe: ({ resource }: Endpoint): EndpointNotes | undefined =>
      resource instanceof AdminPages ? { access: 'superusers, after the login form' } : undefined,
    start: (app: App): unknown => storeOf(app, 'admin()'),
  }
}
