// Adds requests to the list as they arrive, and filters it.
import { listen } from './live.js'

const [list, search, errors, none] = ['requests', 'search', 'errors', 'none'].map((id) => document.getElementById(id))

function filter() {
  const words = search.value.toLowerCase().split(/\s+/)
  for (const row of list.children) {
    const text = [...row.querySelectorAll('summary, .reasons dd')]
      .map((part) => part.textContent.toLowerCase())
      .join(' ')
    row.hidden = (errors.checked && row.className === 'ok') || !words.every((word) => text.includes(word))
  }
  none.hidden = [...list.children].some((row) => !row.hidden)
}

function add(markup) {
  const row = Object.assign(document.createElement('template'), { innerHTML: markup }).content.firstElementChild
  // A stream that reconnects repeats what it has. After a restart, it uses the same numbers for other requests.
  const twin = document.getElementById(row.id)
  if (twin?.querySelector('time').dateTime === row.querySelector('time').dateTime) return
  twin?.removeAttribute('id')
  list.prepend(row)
  for (const old of [...list.children].slice(Number(list.dataset.kept))) if (!old.open) old.remove()
  filter()
}

search.addEventListener('input', filter)
errors.addEventListener('change', filter)
listen({ onRequest: add })
