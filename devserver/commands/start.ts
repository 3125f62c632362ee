import { loadEnv } from '../env.js'
import { findEntry, readFlags } from '../flags.js'
import { loadApp } from '../source/load.js'
import { SERVE_FLAGS, serve } from '../start/serve.js'

export function run(parameters: readonly string[]): Promise<void> {
  const { argument, flags } = readFlags(parameters, SERVE_FLAGS)
  const entry = findEntry(argument)
  loadEnv(entry)
  return serve(flags, () => loadApp(entry))
}
