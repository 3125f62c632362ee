import { createRequire } from 'node:module'
import { FRAMEWORK } from '../source/resolve.js'

const require = createRequire(import.meta.url)

/** The files of the packages that the framework has required on demand. */
export function lazyPackages(): string[] {
  return Object.values(require.cache).flatMap((module) =>
    module?.parent?.filename?.startsWith(FRAMEWORK) ? module.filename : [],
  )
}

export function preload(files: readonly string[]): void {
  for (const file of files) {
    try {
      require(file)
    } catch {
      // It has been uninstalled, and the plugin that needs it will say so.
    }
  }
}
