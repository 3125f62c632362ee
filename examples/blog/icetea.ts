// The same blog for clients that were written for django-icetea: `devil dev examples/blog/icetea.ts`.
import { icetea } from 'devil-rest/icetea'
import app from './app.js'

export default app.extend({ plugins: [icetea()] })
