import { dirname } from 'node:path'
import { createPathsMatcher, getTsconfig, type PathsMatcher, type TsConfigJsonResolved } from 'get-tsconfig'

/** What the nearest tsconfig.json says about a file. */
export interface Project {
  readonly compilerOptions: TsConfigJsonResolved['compilerOptions']
  /** Gives the paths that `paths` and `baseUrl` make of an import. */
  readonly aliases: PathsMatcher | null
}

const projects: Map<string, Project> = new Map()

export function projectOf(file: string): Project {
  const folder = dirname(file)
  let project = projects.get(folder)
  if (!project) {
    const found = getTsconfig(folder)
    project = { compilerOptions: found?.config.compilerOptions, aliases: found && createPathsMatcher(found) }
    projects.set(folder, project)
  }
  return project
}

/** The settings that change what a file compiles to, for esbuild. */
export function tsconfigOf(file: string): string {
  const { paths, baseUrl, ...compilerOptions } = projectOf(file).compilerOptions ?? {}
  return JSON.stringify({ compilerOptions })
}

export function forgetProjects(): void {
  projects.clear()
}
