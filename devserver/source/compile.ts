import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Loader } from 'esbuild'

const LOADERS: Record<string, Loader> = { '.ts': 'ts', '.mts': 'ts', '.tsx': 'tsx', '.jsx': 'jsx', '.json': 'json' }

export function loaderOf(file: string): Loader {
  return LOADERS[extname(file)] ?? 'js'
}

/** Turns one file into an ES module that this Node runs, with its source map inline. */
export async function compile(file: string, text: string): Promise<string> {
  const { transform } = await import('esbuild')
  const { code } = await transform(text, {
    loader: loaderOf(file),
    sourcefile: pathToFileURL(file).href,
    format: 'esm',
    target: `node${process.versions.node}`,
    keepNames: true,
    sourcemap: 'inline',
    sourcesContent: false,
  })
  return code
}
