import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Loader } from 'esbuild'
import { tsconfigOf } from './tsconfig.js'

const LOADERS: Record<string, Loader> = { '.ts': 'ts', '.mts': 'ts', '.tsx': 'tsx', '.jsx': 'jsx', '.json': 'json' }

/** Turns one file into an ES module that this Node runs, with its source map inline. */
export async function compile(file: string, text: string): Promise<string> {
  const { transform } = await import('esbuild')
  const { code } = await transform(text, {
    loader: LOADERS[extname(file)] ?? 'js',
    sourcefile: pathToFileURL(file).href,
    format: 'esm',
    target: `node${process.versions.node}`,
    tsconfigRaw: tsconfigOf(file),
    keepNames: true,
    sourcemap: 'inline',
    sourcesContent: false,
  })
  return code
}
