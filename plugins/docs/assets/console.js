// Shares the page's one module with calls.js and highlight.js.

const SHOWN_CHARACTERS = 200_000

/** The credentials that were typed, for the first of a method's schemes that has any. */
function typedCredential(credentials) {
  const inputs = document.getElementById('credentials-form')?.elements
  for (const credential of inputs ? credentials : []) {
    if (credential.in === 'basic' && inputs.username.value) {
      const bytes = new TextEncoder().encode(`${inputs.username.value}:${inputs.password.value}`)
      return { credential, secret: btoa(String.fromCharCode(...bytes)) }
    }
    const secret = inputs[`${credential.name} ${credential.prefix}`]?.value.trim()
    if (secret) return { credential, secret: secret.replace(credential.prefix, '') }
  }
  return undefined
}

function typedHeaders() {
  const lines = document.getElementById('credentials-form')?.elements.headers.value.split('\n') ?? []
  return lines.filter((line) => line.trim()).map((line) => line.split(/:(.*)/, 2).map((half) => half.trim()))
}

function sizeText(bytes) {
  return bytes < 1000
    ? `${bytes} B`
    : bytes < 1e6
      ? `${(bytes / 1000).toFixed(1)} kB`
      : `${(bytes / 1e6).toFixed(1)} MB`
}

/** The form beside one method. */
export class Console {
  constructor(form, page) {
    this.form = form
    this.page = page
    this.settings = JSON.parse(form.dataset.console)
    form.addEventListener('input', () => this.update())
    form.elements.accept?.addEventListener('input', () => this.showExample())
    form.addEventListener('submit', (event) => {
      event.preventDefault()
      if (this.running) this.running.abort()
      else if (page.path !== undefined) this.send()
    })
    form.addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) form.requestSubmit()
    })
    this.exampleState = [this.find('[data-title]').textContent, this.find('[data-status]').firstChild]
    this.update()
  }

  find(selector) {
    return this.form.querySelector(selector)
  }

  all(selector) {
    return [...this.form.querySelectorAll(selector)]
  }

  get template() {
    return this.settings.templates[this.form.elements.route?.value ?? 0]
  }

  get address() {
    const params = Object.fromEntries(this.all('[data-param]').map((input) => [input.dataset.param, input.value]))
    const query = this.all('[data-query]').flatMap(({ dataset, value }) =>
      ('list' in dataset ? value.split(/\s*,\s*/) : [value]).filter(Boolean).map((one) => [dataset.query, one]),
    )
    return this.page.basePath + addressOf(this.template, params, query)
  }

  /** The request as the form has it, and the body to send. */
  read() {
    const { format, accept } = this.form.elements
    const { method, credentials, guarded } = this.settings
    const inputs = this.all('[data-body]:not([hidden]) :is(input, textarea)')
    const credential = typedCredential(credentials)?.credential ?? (guarded ? credentials[0] : undefined)
    const headers = accept?.selectedIndex > 0 ? { Accept: accept.value } : {}
    const call = { method, url: this.page.origin + this.address, headers, credential }
    const nameOf = (input) => input.files[0]?.name ?? input.dataset.example
    if (inputs.length === 0) return { call }
    if ('part' in inputs[0].dataset) {
      const body = new FormData()
      const filled = inputs.filter((input) => input.files || input.value !== '')
      for (const input of filled)
        for (const value of input.files ?? [input.value]) body.append(input.dataset.part, value)
      const parts = filled.map((input) => ({
        name: input.dataset.part,
        value: input.files ? nameOf(input) : input.value,
        file: input.type === 'file',
      }))
      return { call: { ...call, parts }, body }
    }
    const [input] = inputs
    const file = input.files?.[0]
    headers['Content-Type'] = format.value.includes('*') ? file?.type || 'application/octet-stream' : format.value
    if (input.files) return { call: { ...call, file: nameOf(input) }, body: file }
    return { call: { ...call, body: input.value }, body: input.value }
  }

  update() {
    const { format, accept } = this.form.elements
    for (const box of this.all('[data-body]')) box.hidden = box.dataset.body !== format.value
    for (const box of this.all('[data-response]')) box.hidden = box.dataset.response !== accept.value
    for (const input of this.all('[data-param]')) {
      input.disabled = !this.template.some(({ name }) => name === input.dataset.param)
      input.parentElement.hidden = input.disabled
    }
    const { call } = this.read()
    this.find('[data-address]').textContent = this.address
    highlight(this.find('[data-snippet=curl]'), curlOf(call), 'code')
    highlight(this.find('[data-snippet=fetch]'), fetchOf(call), 'code')
  }

  show(title, status, result) {
    this.find('[data-title]').textContent = title
    this.find('[data-status]').replaceChildren(...status)
    this.find('[data-examples]').hidden = result !== undefined
    this.find('[data-result]').hidden = result === undefined
    this.find('[data-result]').replaceChildren(...(result ?? []))
  }

  showExample() {
    const [title, status] = this.exampleState
    if (!this.running) this.show(title, [status])
  }

  request(signal) {
    const { call, body } = this.read()
    const { accept } = this.form.elements
    const url = new URL(call.url)
    const headers = new Headers({ ...(accept && { Accept: accept.value }), ...call.headers })
    const { credential, secret } = typedCredential(this.settings.credentials) ?? {}
    if (credential?.in === 'query') url.searchParams.set(credential.name, secret)
    else if (credential) headers.set(credential.name, credential.prefix + secret)
    for (const [name, value] of typedHeaders()) {
      if (value === undefined) throw new Error(`The header "${name}" needs a colon and a value.`)
      headers.set(name, value)
    }
    // Otherwise a 401 would bring up the browser's own login in place of the response.
    const omit = this.settings.credentials.some((one) => one.in === 'basic') && (secret || !this.page.loggedIn)
    const credentials = omit ? 'omit' : 'same-origin'
    return fetch(url, { method: call.method, headers, body, signal, credentials, cache: 'no-store' })
  }

  async send() {
    const button = this.find('[type=submit]')
    this.running = new AbortController()
    // Not at once, or the label would flicker with every quick answer and a double click would cancel.
    const slow = setTimeout(() => button.replaceChildren('Stop'), 300)
    const started = performance.now()
    try {
      await this.receive(await this.request(this.running.signal), started)
    } catch (error) {
      const stopped = this.running.signal.aborted
      const badge = element('span', 'badge bad', stopped ? 'Stopped' : 'No response')
      this.show('Response', [badge], [element('p', 'empty', stopped ? 'The request was stopped.' : error.message)])
    } finally {
      clearTimeout(slow)
      button.replaceChildren('Send')
      this.running = undefined
    }
  }

  /** Shows the body as it arrives, since a stream of events never ends. */
  async receive(response, started) {
    const { status, statusText, headers } = response
    const type = headers.get('content-type') ?? ''
    const textual = /^text\/|charset=|json|xml$|yaml/.test(type)
    const lines = [...headers].map(([name, value]) => `${name}: ${value}`)
    const head = element('pre', 'headers')
    const body = element('pre', 'body')
    const facts = element('span', 'muted')
    head.tabIndex = body.tabIndex = 0
    head.textContent = lines.join('\n')
    const tone = status < 400 ? 'ok' : status < 500 ? 'warn' : 'bad'
    this.show('Response', [element('span', `badge ${tone}`, `${status} ${statusText}`), facts], [body, head])

    const chunks = []
    const decoder = new TextDecoder()
    const reader = response.body?.getReader()
    let text = ''
    let ending = ''
    try {
      for (let chunk = await reader?.read(); chunk?.value; chunk = await reader.read()) {
        chunks.push(chunk.value)
        if (textual && text.length <= SHOWN_CHARACTERS) text += decoder.decode(chunk.value, { stream: true })
        body.textContent = text.slice(0, SHOWN_CHARACTERS)
      }
    } catch {
      ending = ' · cut short'
    }
    const blob = new Blob(chunks, { type: 'application/octet-stream' })
    facts.textContent = `${Math.round(performance.now() - started)} ms · ${sizeText(blob.size)}${ending}`
    const whole = textual && text.length <= SHOWN_CHARACTERS
    if (whole) highlight(body, indent(text, type), type)
    body.hidden = text === ''
    // Under a long form, the answer would arrive out of sight.
    const first = body.hidden ? head : body
    first.scrollIntoView({ block: 'nearest' })
    if (whole || blob.size === 0) return
    const link = element('a', '', `Download the body (${sizeText(blob.size)})`)
    link.href = URL.createObjectURL(blob)
    link.download = /filename="?([^";]+)/.exec(headers.get('content-disposition') ?? '')?.[1] ?? 'response'
    body.after(element('p', 'empty', link))
  }
}
