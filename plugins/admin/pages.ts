import { BadRequest, type HttpError, NotFound, type Reply, type Request } from '../../core/index.js'
import type { Account } from '../acl/account.js'
import { isId } from '../acl/names.js'
import { storeOf } from '../acl/store.js'
import { Html, html } from '../shared/page.js'
import { groupsSection } from './groups.js'
import { type Entrance, logIn, loginPage } from './login.js'
import { notice } from './parts.js'
import { addedSections, type Screen, type Section, type Visit } from './section.js'
import { Session } from './session.js'
import { tokensSection } from './tokens.js'
import { usersSection } from './users.js'
import { formOf, OwnRoute, queryOf, redirect, refusalOf, sendPage } from './web.js'

type PageRequest = Request<{ section?: string; id?: string }>

const DONE = new Map(Object.entries({ added: 'Added.', saved: 'Saved.', removed: 'Removed.', revoked: 'Revoked.' }))

const nowhere: Screen = { show: (): Promise<never> => Promise.reject(new NotFound('There is no such page.')), intents: {} }

/** The pages on which superusers manage accounts, in a browser. */
export class AdminPages extends OwnRoute {
  produces = ['text/html']

  constructor(private readonly site: { readonly path: string; readonly title: string; readonly sessionSeconds: number }) {
    super()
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
    const visit = { request, store, base, here: base + path, id: Number(id), formToken: session.formToken(), form: new URLSearchParams() }
    const desk = new Desk(entrance, user, visit, section, id)
    if (form) return desk.act(form)
    const done = DONE.get(queryOf(request, 'done'))
    return desk.show(done === undefined ? undefined : notice('ok', done))
  }
}

/** One page, for a superuser who is logged in. */
class Desk {
  private readonly sections: readonly Section[]
  private readonly screen: Screen

  constructor(
    private readonly entrance: Entrance,
    private readonly user: Account,
    private visit: Visit,
    private readonly section: string,
    id: string | undefined,
  ) {
    const added = visit.request.endpoint.app.plugins.flatMap((plugin) => addedSections.get(plugin) ?? [])
    this.sections = [usersSection, groupsSection, tokensSection, ...new Set(added)]
    const found = this.sections.find(({ path }) => path === section)
    this.screen = (id === undefined ? found?.list : isId(visit.id) && found?.item) || nowhere
  }

  async act(form: URLSearchParams): Promise<Reply> {
    const { visit, screen } = this
    try {
      this.entrance.session.checkForm(form)
      if (this.section === 'logout') return await this.entrance.session.end().then(() => redirect(`${visit.base}/login`))
      this.visit = { ...visit, form }
      const intent = form.get('intent') ?? ''
      const work = Object.hasOwn(screen.intents, intent) ? screen.intents[intent] : undefined
      if (!work) throw new BadRequest('This page has no such form.')
      const outcome = await work(this.visit)
      this.visit = visit
      if (outcome instanceof Html) return await this.show(notice('ok', outcome))
      const query = new URLSearchParams(outcome.to ? '' : visit.request.search)
      query.set('done', outcome.done)
      return redirect(`${outcome.to ? visit.base + outcome.to : visit.here}?${query}`)
    } catch (error) {
      const refusal = refusalOf(error)
      return this.show(notice('bad', refusal.message), refusal)
    }
  }

  async show(message: Html | undefined, refusal?: HttpError): Promise<Reply> {
    try {
      const { title, body } = await this.screen.show(this.visit)
      return this.frame(title, html`${message}${body}`, refusal)
    } catch (error) {
      const own = refusalOf(error)
      return this.frame(own.status === 404 ? 'Not found' : 'Refused', notice('bad', (refusal ?? own).message), refusal ?? own)
    }
  }

  private frame(title: string, content: Html, refusal: HttpError | undefined): Reply {
    const { base, formToken } = this.visit
    const links = this.sections.map(
      (one) => html`<a href="${base}/${one.path}" ${one.path === this.section && html`aria-current="true"`}>${one.title}</a>`,
    )
    const body = html`<a class="skip" href="#content">Skip to the content</a>
<header class="topbar"><a class="brand" href="${base}/users">${this.entrance.title}</a><nav aria-label="Sections">${links}</nav>
<form method="post" action="${base}/logout"><span class="muted">${this.user.username}</span>
<input type="hidden" name="csrf" value="${formToken}"><button class="small">Log out</button></form></header>
<main id="content" class="page"><h1>${title}</h1>${content}</main>`
    return sendPage({ title: `${title} · ${this.entrance.title}`, body, refusal })
  }
}
