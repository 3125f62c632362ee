const MASK = '••••••'

const SENSITIVE =
  /auth(?!or(s|_?id)?$|enticate$)|cookie|token|secret|passw|pwd|(^|[^a-z]|api|access)key|session|signature|credential|jwt|csrf|verifier|^(code|sig|pass)$/i

/** A shorter credential cannot be told from the words around it. */
const SHORTEST = 4

function decoded(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '))
  } catch {
    return text
  }
}

/** Hides the credentials of one request: where it carried them, and wherever else they turn up. */
export class Masker {
  private readonly found: Set<string> = new Set()

  /** `names` are further headers and query parameters that hold credentials, in lower case. */
  constructor(private readonly names: ReadonlySet<string>) {}

  private isSensitive(name: string): boolean {
    return SENSITIVE.test(name) || this.names.has(name.toLowerCase())
  }

  private hide(value: string): string {
    this.found.add(value).add(decoded(value))
    return MASK
  }

  url(url: string): string {
    return url
      .replace(/(?<=^\w+:\/\/)[^/?#]*(?=@)/, (login) => this.hide(login))
      .replace(/(?<=[?&#])([^=&#]*)=([^&#]+)/g, (pair, name, value) =>
        this.isSensitive(decoded(name)) ? `${name}=${this.hide(value)}` : pair,
      )
  }

  header(name: string, value: string): string {
    if (/^(referer|(content-)?location|link)$/i.test(name)) return this.url(value)
    if (!this.isSensitive(name) || /^access-control-/i.test(name)) return value
    if (/^cookie$/i.test(name)) for (const pair of value.split(';')) this.hide(pair.slice(pair.indexOf('=') + 1))
    // The scheme is no secret, and is often what was wrong.
    const [, scheme, rest = value] = (/authorization$/i.test(name) && /^([a-z]{1,12}) +(.+)/i.exec(value)) || []
    if (/^basic$/i.test(scheme ?? '')) this.hide(Buffer.from(rest, 'base64').toString().replace(/^.*?:/s, ''))
    return scheme ? `${scheme} ${this.hide(rest)}` : this.hide(rest)
  }

  /** Text such as an error's message, without the credentials that were found in the URL and the headers. */
  text(text: string): string {
    const secrets = [...this.found].filter(({ length }) => length >= SHORTEST).sort((a, b) => b.length - a.length)
    return secrets.reduce((rest, secret) => rest.replaceAll(secret, MASK), text)
  }
}
