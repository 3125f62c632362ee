// Module hooks, through which every command but `devil dev` imports an app.
import { readFile } from 'node:fs/promises'
import type { LoadHook, ResolveHook } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { compile } from './compile.js'
import { isCommonJs } from './format.js'
import { candidatesOf, firstFile, isOwn, isScript, spellings } from './resolve.js'

function ownFile(url: string | undefined): string | undefined {
  const file = url?.startsWith('file:') ? fileURLToPath(url) : undefined
  return file && isOwn(file) ? file : undefined
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const importer = ownFile(context.parentURL)
  const file = importer && firstFile(candidatesOf(specifier, importer))
  if (file) return next(pathToFileURL(file).href + (/\?.*/.exec(specifier)?.[0] ?? ''), context)
  try {
    return await next(specifier, context)
  } catch (error) {
    // A package.json's `imports` and `exports` name the .js that a .ts file would be compiled to.
    const missing = ownFile((error as { url?: string }).url)
    const source = missing && firstFile(spellings(missing))
    if (!source) throw error
    return next(pathToFileURL(source).href, context)
  }
}

export const load: LoadHook = async (url, context, next) => {
  const file = ownFile(url)
  if (!file || !(isScript(file) || file.endsWith('.json'))) return next(url, context)
  const text = await readFile(file, 'utf8')
  if (isCommonJs(file, text)) return { format: 'commonjs', shortCircuit: true }
  return { format: 'module', source: await compile(file, text), shortCircuit: true }
}
