import { Marked, type Tokens } from 'marked'
import { escapeHtml, Html, html } from '../../shared/page.js'

const isSafe = (href: string): boolean => /^(https?:|mailto:|[^:]*$|[/#?])/i.test(href) && !/&#|&colon/i.test(href)

const marked: Marked = new Marked({
  // Raw HTML is never recognised, so Array<User> is text like any other, and Markdown around it still works.
  tokenizer: { html: (): undefined => undefined, tag: (): undefined => undefined },
  renderer: {
    link({ href, tokens }: Tokens.Link): string {
      const label = this.parser.parseInline(tokens)
      return isSafe(href) ? `<a href="${escapeHtml(href)}">${label}</a>` : label
    },
    image({ href, text }: Tokens.Image): string {
      const local = /^(\/(?![/\\])|data:image\/)/.test(href)
      if (local) return String(html`<img src="${href}" alt="${text}">`)
      // The pages load nothing from elsewhere.
      return String(isSafe(href) ? html`<a href="${href}">${text || href}</a>` : html`${text}`)
    },
    // The page's own outline goes down to h3.
    heading({ tokens, depth }: Tokens.Heading): string {
      const level = depth <= 2 ? 3 : 4
      return `<h${level} class="written">${this.parser.parseInline(tokens)}</h${level}>`
    },
    checkbox: ({ checked }: Tokens.Checkbox): string => (checked ? '☑ ' : '☐ '),
  },
})

/** Markdown as blocks. */
export function prose(text: string | undefined): Html {
  return text ? html`<div class="prose">${new Html(marked.parse(text, { async: false }))}</div>` : html``
}

/** One line of Markdown. */
export function phrase(text: string): Html {
  return new Html(marked.parseInline(text, { async: false }))
}

/** An `@example`, which is code unless it has fences of its own. */
export function example(text: string): Html {
  return /^\s*(```|~~~)/m.test(text) ? prose(text) : html`<pre><code>${text}</code></pre>`
}
