import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { root } from './manual.js'

export const cli = join(root, 'dist/devserver/cli.js')

/** Whatever can run something when it is over, such as a test. */
interface Scope {
  after(cleanUp: () => unknown): void
}

interface RunOptions {
  env?: Record<string, string>
  input?: string
  /** The program and its first arguments. Default: the `devil` of this checkout. */
  program?: string[]
}

/** Asks again and again until the answer is truthy, and gives it. */
export async function until<T>(ask: () => T | Promise<T>, what: () => string = () => String(ask)) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(10)) {
    const answer = await ask()
    if (answer) return answer as NonNullable<T>
  }
  assert.fail(`Gave up waiting for ${what()}`)
}

/** The living processes below one, with their resident memory in kilobytes. */
export function descendants(pid: number) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss=,stat='], { encoding: 'utf8' })
  const rows = table
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/))
  const all = rows.filter((row) => row[3][0] !== 'Z').map((row) => ({ pid: +row[0], parent: +row[1], memory: +row[2] }))
  const below = (parent: number): typeof all =>
    all.filter((one) => one.parent === parent).flatMap((one) => [one, ...below(one.pid)])
  return Object.assign(below(pid), { own: all.find((one) => one.pid === pid) })
}

/** An entry with one resource at /it, whose `get` gives `result`. */
export function appGiving(result: string, before = '') {
  return `import { createApp, Resource } from 'devil-rest'
${before}
class It extends Resource {
  async get(request) {
    return ${result}
  }
}
export default createApp({ routes: { '/it': new It() } })
`
}

/** Makes a project outside the checkout, with devil-rest linked into it unless `linked` is false. */
export function project(scope: Scope, files: Record<string, string>, linked = true) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'devil test ')))
  const running: (() => Promise<unknown>)[] = []
  scope.after(async () => {
    await Promise.all(running.map((stop) => stop()))
    rmSync(folder, { recursive: true, force: true })
  })
  const path = (name: string) => join(folder, name)
  const read = (name: string) => readFileSync(path(name), 'utf8')
  function write(name: string, text: string) {
    mkdirSync(dirname(path(name)), { recursive: true })
    writeFileSync(path(name), text)
  }
  for (const [name, text] of Object.entries(files)) write(name, text)
  if (linked) {
    mkdirSync(path('node_modules'), { recursive: true })
    symlinkSync(root, path('node_modules/devil-rest'))
  }

  function launch(parameters: string[], { env, input, program = [process.execPath, cli] }: RunOptions = {}) {
    const { PORT, HOST, NODE_TEST_CONTEXT, ...inherited } = process.env
    const [command, ...first] = program
    // In a group of its own, as a terminal would start it.
    const child = spawn(command, [...first, ...parameters], {
      cwd: folder,
      env: { ...inherited, ...env },
      detached: true,
    })
    const pid = child.pid as number
    const seen = { stdout: '', output: '', over: false }
    child.stdout.on('data', (chunk) => Object.assign(seen, { stdout: seen.stdout + chunk }))
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => Object.assign(seen, { output: seen.output + chunk }))
    }
    child.stdin.end(input)
    const ended = once(child, 'close').then(([code]) => ({ code, ...Object.assign(seen, { over: true }) }))
    function interrupt() {
      if (!seen.over) process.kill(-pid, 'SIGINT')
      return ended
    }
    running.push(interrupt)
    function printed(pattern: RegExp) {
      const what = () => `${pattern} in:\n${seen.output}`
      return until(
        () => pattern.exec(seen.output) ?? (seen.over ? assert.fail(`It ended without ${what()}`) : null),
        what,
      )
    }
    return { pid, ended, interrupt, printed, output: () => seen.output }
  }

  /** Starts a command that serves, on a free port. */
  async function serve(parameters: string[], options?: RunOptions) {
    const server = launch([...parameters, '--port', '0'], options)
    const [, port] = await server.printed(/http:\/\/\S+:(\d+)\s/)
    const url = `http://127.0.0.1:${port}`
    async function call(target = '/it', init?: RequestInit) {
      const response = await fetch(url + target, init)
      const text = await response.text()
      const { status, headers } = response
      return {
        status,
        headers,
        text,
        body: /json/.test(`${headers.get('content-type')}`) && text ? JSON.parse(text) : text,
      }
    }
    return { ...server, url, port: Number(port), call, get: async (target?: string) => (await call(target)).body }
  }

  const run = (parameters: string[], options?: RunOptions) => launch(parameters, options).ended
  return { folder, path, read, write, launch, run, serve }
}
