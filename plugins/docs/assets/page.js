// The last part of the page's one module.

const all = (selector, root = document) => [...root.querySelectorAll(selector)]
const page = JSON.parse(document.querySelector('main').dataset.page)

/** Storage is refused in some private windows and for some files. The page works without it. */
function stored(area, key, value) {
  try {
    if (value !== undefined) window[area].setItem(`devil:${key}`, JSON.stringify(value))
    return JSON.parse(window[area].getItem(`devil:${key}`))
  } catch {
    return null
  }
}

/** A proxy may have taken off a prefix that the app was not told about. The address bar still has it. */
function findBase() {
  if (page.path === undefined) return
  page.origin = location.origin
  const here = location.pathname.replace(/\/$/, '')
  const tail = page.path.replace(/\/$/, '')
  const base = here.slice(0, here.length - tail.length)
  if (!here.endsWith(tail) || base === page.basePath || base.startsWith('//')) return
  for (const link of all('a[href^="/"][href*="?_doc"]'))
    link.href = base + link.getAttribute('href').slice(page.basePath.length)
  page.basePath = base
}

function setUpTheme() {
  const { dataset } = document.documentElement
  dataset.theme = stored('localStorage', 'theme') ?? ''
  document.getElementById('theme').addEventListener('click', () => {
    const dark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches
    dataset.theme = dark ? 'light' : 'dark'
    stored('localStorage', 'theme', dataset.theme)
  })
}

function setUpSearch() {
  const input = document.getElementById('search')
  const menu = document.getElementById('menu')
  const items = all('[data-search]').map((item) => [item, `${item.textContent} ${item.dataset.search}`.toLowerCase()])
  const openMenu = (open) => menu?.setAttribute('aria-expanded', String(open))
  input.addEventListener('input', () => {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean)
    for (const [item, text] of items) item.hidden = !words.every((word) => text.includes(word))
    for (const group of all('[data-group]')) group.hidden = !group.querySelector('[data-search]:not([hidden])')
    const count = items.filter(([item]) => !item.hidden).length
    document.getElementById('found').textContent = words.length > 0 ? `${count || 'None'} of ${items.length}` : ''
  })
  input.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter') document.querySelector('[data-search]:not([hidden]) a')?.click()
  })
  menu?.addEventListener('click', () => openMenu(menu.getAttribute('aria-expanded') !== 'true'))
  document
    .getElementById('resources')
    ?.addEventListener('click', ({ target }) => target.closest('a') && openMenu(false))
  document.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') openMenu(false)
    if (event.key !== '/' || event.target.matches('input, textarea, select')) return
    event.preventDefault()
    openMenu(true)
    input.focus()
  })
  const current = document.querySelector('[aria-current=page]')
  if (current) document.getElementById('resources').scrollTop = current.offsetTop - innerHeight / 3
}

function selectTab(chosen) {
  for (const tab of chosen.parentElement.children) {
    tab.setAttribute('aria-selected', String(tab === chosen))
    tab.tabIndex = tab === chosen ? 0 : -1
    document.getElementById(tab.getAttribute('aria-controls')).hidden = tab !== chosen
  }
}

function setUpTabs() {
  for (const tab of all('[role=tab]')) {
    tab.addEventListener('click', () => selectTab(tab))
    tab.addEventListener('keydown', ({ key }) => {
      const tabs = [...tab.parentElement.children]
      const step = { ArrowRight: 1, ArrowLeft: tabs.length - 1 }[key]
      const next = step && tabs[(tabs.indexOf(tab) + step) % tabs.length]
      next?.focus()
      next?.click()
    })
  }
}

function setUpCopying() {
  for (const button of all('[data-copy]')) {
    button.addEventListener('click', async () => {
      const code = button.nextElementSibling
      try {
        await navigator.clipboard.writeText(code.textContent)
        button.textContent = 'Copied'
      } catch {
        // A page that is not served securely has no clipboard.
        getSelection().selectAllChildren(code)
        button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected'
      }
      setTimeout(() => button.replaceChildren('Copy'), 1500)
    })
  }
}

/**
 * Keeps what was typed for as long as the tab is open. Only changes are kept, so a new example shows in an input that
 * was left alone. Credentials are kept only under devil dev.
 */
function keepState() {
  const keyOf = (form) => (form.id === 'credentials-form' ? form.id : `${location.pathname}#${form.id}`)
  for (const form of all(page.dev ? 'form' : 'form.console')) {
    const typed = stored('sessionStorage', keyOf(form)) ?? {}
    for (const input of form.elements) {
      const offered = !input.options || [...input.options].some(({ value }) => value === typed[input.name])
      if (Object.hasOwn(typed, input.name) && offered && input.type !== 'file') input.value = typed[input.name]
    }
    form.addEventListener('input', ({ target }) => {
      if (target.type !== 'file') typed[target.name] = target.value
      stored('sessionStorage', keyOf(form), typed)
    })
  }
  const reloaded = performance.getEntriesByType('navigation')[0]?.type === 'reload'
  const { tabs = [], open = {} } = (reloaded && stored('sessionStorage', location.pathname)) || {}
  for (const tab of all('[role=tab]')) if (tabs.includes(tab.id)) selectTab(tab)
  for (const details of all('details[id]')) details.open = open[details.id] ?? details.open
  addEventListener('pagehide', () =>
    stored('sessionStorage', location.pathname, {
      tabs: all('[aria-selected=true]').map(({ id }) => id),
      open: Object.fromEntries(all('details[id]').map((details) => [details.id, details.open])),
    }),
  )
}

findBase()
setUpTheme()
setUpSearch()
setUpTabs()
setUpCopying()
keepState()
for (const code of all('[data-language]')) highlight(code, code.textContent, code.dataset.language)
const consoles = all('[data-console]').map((form) => new Console(form, page))
document.getElementById('credentials-form')?.addEventListener('submit', (event) => event.preventDefault())
document.getElementById('credentials-form')?.addEventListener('input', () => {
  for (const one of consoles) one.update()
})
