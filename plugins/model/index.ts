export { openDatabase, type Violation, violationOf } from '../shared/database.js'
