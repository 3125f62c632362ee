import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { staticSite } from '../../plugins/docs/site.js'
import { findEntry, outFolder, readFlags } from '../flags.js'
import { shortPath } from '../paint.js'
import { loadApp } from '../source/load.js'

export async function run(parameters: readonly string[]): Promise<void> {
  const { argument, flags } = readFlags(parameters, ['out'])
  const out = outFolder(flags.out ?? 'site')
  const pages = await staticSite(await loadApp(findEntry(argument)))
  mkdirSync(out, { recursive: true })
  for (const [name, text] of pages) writeFileSync(join(out, name), text)
  console.log(`Wrote the documentation. Open ${shortPath(join(out, 'index.html'))}`)
}
