import { type Codec, createApp, field, Resource, representation } from 'devil-rest'

/** Sends JSON text, or form text, for one field, and gives what the handler got or the errors. */
export async function receive(codec: Codec, sent: string, type = 'application/json') {
  let got: unknown
  class Receiver extends Resource {
    representation = representation('Body', { v: codec })
    post(data) {
      got = data.v
    }
  }
  const app = createApp({ routes: { '/': new Receiver() } })
  const body = type === 'application/json' ? `{"v":${sent}}` : sent
  const response = await app.fetch('/', { method: 'POST', body, headers: { 'content-type': type } })
  return response.status === 204 ? got : ((await response.json()) as { errors: unknown }).errors
}

/** Returns a value for one field, and gives the JSON text of it, or the message that the log got. */
export async function give(codec: Codec, value: unknown) {
  let logged = ''
  class Giver extends Resource {
    representation = field.object({ v: codec })
    get() {
      return { v: value }
    }
  }
  const log = {
    name: 'log',
    logError(error) {
      logged = error.message
    },
  }
  const app = createApp({ routes: { '/': new Giver() }, plugins: [log] })
  const texts = new Set<string>()
  // The third answer comes from compiled code.
  for (let call = 0; call < 3; call++) {
    const text = await (await app.fetch('/')).text()
    texts.add(logged.replace('The result of Giver.get is not valid: ', '') || text.slice('{"v":'.length, -1))
  }
  return [...texts].join(' but then ')
}
