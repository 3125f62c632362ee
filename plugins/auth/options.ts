import { SetupError } from '../../core/toolkit.js'

/** Stops start-up at a misspelt option, which could otherwise drop a check without a word. */
export function checkOptionNames<Options extends object>(
  owner: string,
  options: Options,
  names: readonly (keyof Options & string)[],
): void {
  const stray = Object.keys(options ?? {}).find((name) => !(names as readonly string[]).includes(name))
  if (stray === undefined) return
  throw new SetupError('DEVIL_UNKNOWN_SETTING', `${owner}() has no option "${stray}".`, `It takes ${names.join(', ')}.`)
}

/** Stops start-up if an authenticator was given nothing to check credentials with. */
export function requireVerify(owner: string, options: { readonly verify?: unknown } | undefined): void {
  if (typeof options?.verify === 'function') return
  const mend = `Pass ${owner}({ verify }), where verify gives the user or undefined.`
  throw new SetupError('DEVIL_BAD_SETTING', `${owner}() has no verify function.`, mend)
}

/** Checks an option that is a number of seconds. */
export function checkSeconds(owner: string, name: string, value: number, most: number): void {
  if (Number.isInteger(value) && value >= 1 && value <= most) return
  throw new SetupError(
    'DEVIL_BAD_SETTING',
    `${owner}()'s ${name} is ${value}.`,
    `Make it a whole number from 1 to ${most}.`,
  )
}
