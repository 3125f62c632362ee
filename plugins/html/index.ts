import { STATUS_CODES } from 'node:http'
import type { FormatContext, Plugin, Request } from '../../core/index.js'
import { Html, page, html as tag } from '../shared/page.js'
import { render, STYLES } from './tables.js'

/** HTML that is safe to send. `String(markup)` gives its text. */
export interface Markup {
  toString(): string
}

/** How results are shown. `Data` is a result as it is on the wire. */
export interface HtmlOptions<Data = unknown> {
  /** Writes the whole page of a success, in place of the tables. Errors keep the usual page. */
  readonly template?: (data: Data, context: FormatContext) => string | Markup | Promise<string | Markup>
}

/**
 * Writes HTML in which every value is escaped, unless it is itself `markup`. Lists are joined, and `null`,
 * `undefined` and `false` are left out.
 *
 * @example
 * markup`<ul>${users.map((user) => markup`<li>${user.name}</li>`)}</ul>`
 */
export function markup(parts: TemplateStringsArray, ...values: unknown[]): Markup {
  return tag(parts, ...values)
}

function formatLinks({ method, search, endpoint }: Request): Html | false {
  // A link would repeat the request as a GET, and means nothing where the format is fixed.
  if ((method !== 'GET' && method !== 'HEAD') || endpoint.formatters.length < 2) return false
  const kept = search.split('&').filter((pair) => pair !== '' && !/^format(?:=|$)/.test(pair))
  const links = endpoint.formatters
    .filter(({ name, selectedBy, format }) => name !== 'html' && !selectedBy && format)
    .map(({ name }) => tag`<a href="?${[...kept, `format=${name}`].join('&')}">${name}</a>`)
  return tag`<nav aria-label="Other formats">${links}</nav>`
}

function standardPage(data: unknown, { request, status, headers }: FormatContext): string {
  const heading = `${request.method} ${request.basePath}${request.path}`
  const outcome = `${status} ${STATUS_CODES[status] ?? ''}`
  const body = tag`<header class="topbar"><span class="brand">${request.endpoint.app.options.title ?? 'API'}</span>${formatLinks(request)}</header>
<main class="page">
<h1>${heading} <span class="badge ${status < 400 ? 'ok' : 'bad'}">${outcome}</span></h1>
<section class="data scroll" tabindex="0" aria-label="Result">${render(data)}</section>
</main>`
  const made = page({ title: status < 400 ? heading : outcome, body, styles: STYLES })
  for (const [name, value] of Object.entries(made.headers)) headers[name] ??= value
  return made.text
}

/**
 * Shows any result to a browser as tables, with links to the other formats. For a page of its own, a resource lists
 * it in its `plugins` with a template.
 *
 * @example
 * class Person extends Resource {
 *   plugins = [html({ template: (user: { name: string }) => markup`<h1>${user.name}</h1>` })]
 * }
 */
export function html<Data = unknown>({ template }: HtmlOptions<Data> = {}): Plugin {
  function format(data: unknown, context: FormatContext): string | Promise<string> {
    if (!template || context.status >= 300) return standardPage(data, context)
    return Promise.resolve(template(data as Data, context)).then((result) => {
      if (typeof result === 'string' || result instanceof Html) return result.toString()
      throw new TypeError('The template of html() must give a string or markup.')
    })
  }
  return { name: 'html', mappers: [{ name: 'html', mediaTypes: ['text/html'], format }] }
}
