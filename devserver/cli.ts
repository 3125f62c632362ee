#!/usr/bin/env node
import { exitAfter } from './exit.js'
import { UsageError } from './usage-error.js'

const COMMANDS: Record<string, () => Promise<{ run(parameters: readonly string[]): Promise<void> }>> = {
  dev: () => import('./commands/dev.js'),
  start: () => import('./commands/start.js'),
  routes: () => import('./commands/routes.js'),
}

/** Takes `--entry FILE` out of the arguments, wherever it is. */
function takeEntry(parameters: string[]): string | undefined {
  const at = parameters.findIndex((parameter) => /^--entry(=|$)/.test(parameter))
  if (at === -1) return undefined
  const [flag = '', value = flag.slice('--entry='.length)] = parameters.splice(at, parameters[at] === '--entry' ? 2 : 1)
  if (!value) throw new UsageError('--entry needs a value.')
  return value
}

async function main(parameters: string[]): Promise<void> {
  const entry = takeEntry(parameters)
  const [name = 'help', ...rest] = parameters
  const builtIn = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined
  if (name === '--version' || name === '-v') return console.log((await import('./manifest.js')).manifest.version)
  if (name === 'help' || (builtIn ? rest : [name]).some((one) => one === '--help' || one === '-h')) {
    return (await import('./commands/help.js')).showHelp(entry)
  }
  if (builtIn) return (await builtIn()).run(entry === undefined ? rest : [entry, ...rest])
  if (name.startsWith('-')) throw new UsageError(`Name a command before ${name}. See devil --help.`)
  return (await import('./commands/plugin.js')).runPluginCommand(name, rest, entry, Object.keys(COMMANDS))
}

exitAfter(() => main(process.argv.slice(2)))
