import { type Input, NotFound, type Output } from 'devil-rest'
import type { User } from './representations.js'

export type NewEntry = Input<typeof User>
export type Entry = Output<typeof User>

// In memory, to keep the example about the API. devil-rest/model serves a table of a database.
const entries = new Map<number, Entry>()
let lastId = 0

export function search(text: string = ''): Entry[] {
  return [...entries.values()].filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()))
}

export function find(id: number): Entry {
  const entry = entries.get(id)
  if (!entry) throw new NotFound(`Nobody in the phone book has the id ${id}.`)
  return entry
}

export function save(entry: Entry): Entry {
  entries.set(entry.id, entry)
  return entry
}

export function add(data: NewEntry): Entry {
  return save({ ...data, id: ++lastId, added: new Date() })
}

export function remove(id: number): void {
  entries.delete(find(id).id)
}

add({
  name: 'Ada Lovelace',
  email: 'ada@example.com',
  phones: [{ kind: 'home', number: '+44 20 7946 0018' }],
  address: { city: 'London', country: 'GB' },
})
add({ name: 'Grace Hopper', phones: [{ kind: 'work', number: '+1 202 555 0143' }] })
