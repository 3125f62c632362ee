import type { Reply, Request } from '../../core/index.js'
import { storeOf } from '../acl/store.js'
import { Desk } from './desk.js'
import { type Entrance, logIn, loginPage } from './login.js'
import { notice } from './parts.js'
import { Session } from './session.js'
import { formOf, OwnRoute, queryOf, redirect } from './web.js'

type PageRequest = Request<{ section?: string; id?: string }>

const DONE = new Map(Object.entries({ added: 'Added.', saved: 'Saved.', removed: 'Removed.', revoked: 'Revoked.' }))

/** The pages on which superusers manage accounts, in a browser. */
export class AdminPages extends OwnRoute {
  produces = ['text/html']

  constructor(
    private readonly site: { readonly path: string; readonly title: string; readonly sessionSeconds: number },
  ) {
    super('superusers, after the login form')
  }

  override name(): string {
    return 'admin'
  }

  /** Shows a page, or leads to the login form. */
  get(request: PageRequest): Promise<Reply> {
    return this.serve(request, undefined)
  }

  /** Takes a form from one of the pages. */
  async post(_data: undefined, request: PageRequest): Promise<Reply> {
    return this.serve(request, await formOf(request))
  }

  private async serve(request: PageRequest, form: URLSearchParams | undefined): Promise<Reply> {
    const { section = '', id } = request.params
    const store = storeOf(request.endpoint.app, 'admin()')
    const base = request.basePath + this.site.path
    const session = new Session(store, request, base)
    const entrance: Entrance = { ...this.site, request, store, session, base }
    if (section === 'login' && form) return logIn(entrance, form)
    const user = await session.user()
    const path = `/${encodeURIComponent(section)}${id === undefined ? '' : `/${encodeURIComponent(id)}`}`
    if (!user && section === 'login') return loginPage(entrance)
    if (!user) return redirect(`${base}/login${/^(logout)?$/.test(section) ? '' : `?next=${path}`}`)
    if (section === '' || section === 'login') return redirect(`${base}/users`)
    const visit = {
      request,
      store,
      base,
      here: base + path,
      id: Number(id),
      formToken: session.formToken(),
      form: new URLSearchParams(),
    }
    const desk = new Desk(entrance, user, visit, section, id)
    if (form) return desk.act(form)
    const done = DONE.get(queryOf(request, 'done'))
    return desk.show(done === undefined ? undefined : notice('ok', done))
  }
}
