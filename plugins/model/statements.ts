import { type RawBuilder, sql } from 'kysely'
import { Conflict } from '../../core/index.js'
import type { Model } from './model.js'
import type { Row, WriteContext } from './types.js'
import { readRow, storedRow, storedValue } from './values.js'

/** Holds for the row with this row's key. */
export function hasKeyOf(model: Model, row: Row): RawBuilder<boolean> {
  const tests = model.key.map((column) => sql`${model.table.ref(column)} = ${storedValue(model, column, row[column])}`)
  return sql`(${sql.join(tests, sql` and `)})`
}

/** A row's key as text, to tell rows apart by. */
export function keyText(model: Model, row: Row): string {
  return JSON.stringify(model.key.map((column) => String(storedValue(model, column, row[column]))))
}

function written(model: Model, row: Row | undefined): Row {
  // A trigger, a conflict clause or a row-level policy has skipped the statement.
  if (!row) throw new Conflict('The database did not take the change.')
  return readRow(model, row)
}

export async function insertRow(model: Model, values: Row, { transaction }: WriteContext): Promise<Row> {
  const stored = storedRow(model, values)
  const insert = transaction.withoutPlugins().insertInto(model.table.name)
  const query = Object.keys(stored).length > 0 ? insert.values(stored) : insert.defaultValues()
  return written(model, await query.returningAll().executeTakeFirst())
}

export async function updateRow(model: Model, row: Row, changes: Row, { transaction }: WriteContext): Promise<Row> {
  const stored = storedRow(model, changes)
  if (Object.keys(stored).length === 0) return row
  const query = transaction.withoutPlugins().updateTable(model.table.name).set(stored).where(hasKeyOf(model, row))
  return written(model, await query.returningAll().executeTakeFirst())
}

export async function deleteRow(model: Model, row: Row, { transaction }: WriteContext): Promise<void> {
  await transaction.withoutPlugins().deleteFrom(model.table.name).where(hasKeyOf(model, row)).execute()
}
