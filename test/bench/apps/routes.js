import { createApp } from 'devil-rest'
import { ready } from '../peers/data.js'
import { Person } from './resources.js'

const paths = Array.from(
  { length: Number(process.argv[2]) },
  (_, index) => `/things-${String(index).padStart(3, '0')}/:id`,
)
const routes = Object.fromEntries(paths.map((path) => [path, new Person()]))
ready((await createApp({ routes }).listen({ port: 0 })).port)
