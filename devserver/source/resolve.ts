import { realpathSync, statSync } from 'node:fs'
import { sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { projectOf } from './tsconfig.js'

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs', '.json']
/** Where the framework's own code is. */
export const FRAMEWORK: string = fileURLToPath(new URL('../../', import.meta.url))

/** Whether a file is the app's own, and not a package's or the framework's. */
export function isOwn(file: string): boolean {
  return !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(FRAMEWORK)
}

/** Whether a file's name is that of a script. */
export function isScript(file: string): boolean {
  return /(?<!\.d)\.[cm]?[jt]sx?$/.test(file)
}

/** Whether a file is one that devil compiles when it is imported. */
export function isModule(file: string): boolean {
  return isScript(file) || file.endsWith('.json')
}

/** The files that an import may mean, in the order that TypeScript tries them. A package is not among them. */
export function candidatesOf(specifier: string, importer: string): string[] {
  if (!/^(\.\.?(\/|$)|\/|file:)/.test(specifier))
    return projectOf(importer).aliases?.(specifier).flatMap(spellings) ?? []
  return spellings(fileURLToPath(new URL(specifier, pathToFileURL(importer))))
}

/** A path as it is, and as it may be on disk: with TypeScript's extension, or with one added. */
export function spellings(path: string): string[] {
  const typed = /\.m?jsx?$/.test(path) ? [path.replace(/js(x?)$/, 'ts$1'), path.replace(/\.js$/, '.tsx')] : []
  return [...typed, path, ...[path, `${path}${sep}index`].flatMap((base) => EXTENSIONS.map((ending) => base + ending))]
}

/** The real path of the first that is a file. */
export function firstFile(candidates: readonly string[]): string | undefined {
  for (const path of candidates) {
    try {
      if (statSync(path, { throwIfNoEntry: false })?.isFile()) return realpathSync.native(path)
    } catch {
      // A part of the path is a file, so there is nothing below it.
    }
  }
  return undefined
}
