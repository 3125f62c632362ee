// `devil build` copies this module and its imports into what it writes, so they import no package.
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import type { App } from '../../core/index.js'
import { loadEnv } from '../env.js'
import { exitAfter } from '../exit.js'
import { readFlags } from '../flags.js'
import { SERVE_FLAGS, serve } from './serve.js'

function isMain(file: string): boolean {
  try {
    // As Node finds it, so that `node dist/app` counts too.
    return realpathSync(createRequire(file).resolve(String(process.argv[1]))) === file
  } catch {
    return false
  }
}

/** What a built entry does: it serves the app when Node runs it, and gives the app when it is imported. */
export async function launch(url: string, importApp: () => Promise<{ default: App }>): Promise<App> {
  const file = fileURLToPath(url)
  const load = async (): Promise<App> => (await importApp()).default
  if (!isMain(file)) return load()
  const main = (): Promise<void> => {
    loadEnv(file)
    process.setSourceMapsEnabled(true)
    return serve(readFlags(process.argv.slice(2), SERVE_FLAGS).flags, load)
  }
  return exitAfter(main, (error) => error)
}
