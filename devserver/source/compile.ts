import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Loader, type TransformOptions, transform, transformSync } from 'esbuild'
import { tsconfigOf } from './tsconfig.js'

const LOADERS: Record<string, Loader> = { '.ts': 'ts', '.mts': 'ts', '.tsx': 'tsx', '.jsx': 'jsx', '.json': 'json' }

function optionsFor(file: string): TransformOptions {
  return {
    loader: LOADERS[extname(file)] ?? 'js',
    sourcefile: pathToFileURL(file).href,
    format: 'esm',
    target: `node${process.versions.node}`,
    tsconfigRaw: tsconfigOf(file),
    keepNames: true,
    sourcemap: 'inline',
    sourcesContent: false,
  }
}

/** Turns one file into an ES module that this Node runs, with its source map inline. */
export async function compile(file: string, text: string): Promise<string> {
  return (await transform(text, optionsFor(file))).code
}

export function compileNow(file: string, text: string): string {
  return transformSync(text, optionsFor(file)).code
}
