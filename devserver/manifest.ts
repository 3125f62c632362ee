import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

/** The folder of the devil-rest package that is running. */
export const packageFolder: string = fileURLToPath(new URL('../../', import.meta.url))

export const manifest: { version: string; files: string[]; devDependencies: Record<string, string> } = JSON.parse(
  readFileSync(`${packageFolder}package.json`, 'utf8'),
)
